"""An exact solver for the maximum k-colorable subgraph problem.

The names below are the public API. Everything in the submodules may change between releases.
"""

from typing import TYPE_CHECKING, Any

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

if TYPE_CHECKING:
    from mkcs_exact.inputs import load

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
    "load",
    "max_k_cut_bound",
    "product_coloring",
    "solve",
    "upper_bound",
    "verify",
]


def __getattr__(name: str) -> Any:
    # `load` needs NumPy, which `mkcs --help` must not wait for.
    if name == "load":
        from mkcs_exact.inputs import load

        return load
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
