"""An exact solver for the maximum k-colorable subgraph problem."""

from mkcs_exact.errors import InputError
from mkcs_exact.version import __version__

__all__ = ["InputError", "__version__"]
