"""An exact solver for the maximum k-colorable subgraph problem.

The names below are the public API. Everything in the submodules may change between releases.
"""

from mkcs_exact.errors import InputError
from mkcs_exact.progress import Progress
from mkcs_exact.relax import (
    Bound,
    chromatic_bound,
    color_product,
    equipartition_bound,
    max_k_cut_bound,
    product_coloring,
    upper_bound,
)
from mkcs_exact.result import Result
from mkcs_exact.solve import solve
from mkcs_exact.verify import Verification, verify
from mkcs_exact.version import __version__

__all__ = [
    "Bound",
    "InputError",
    "Progress",
    "Result",
    "Verification",
    "__version__",
    "chromatic_bound",
    "color_product",
    "equipartition_bound",
    "max_k_cut_bound",
    "product_coloring",
    "solve",
    "upper_bound",
    "verify",
]
