"""An exact solver for the maximum k-colorable subgraph problem.

The names below are the public API. Everything in the submodules may change between releases.
"""

import sys

# Each name loads on first use. Until this file has run, the command cannot catch Ctrl-C.
TYPE_CHECKING = False
if TYPE_CHECKING:
    from types import ModuleType

    from mkcs_exact.errors import InputError
    from mkcs_exact.inputs import load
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
    from mkcs_exact.result import ChromaticResult, Result
    from mkcs_exact.solve import all_optima, chromatic_number, solve
    from mkcs_exact.verify import Verification, verify
    from mkcs_exact.version import __version__
else:
    ModuleType = type(sys)

__all__ = [
    "Bound",
    "ChromaticResult",
    "InputError",
    "Progress",
    "Result",
    "Verification",
    "__version__",
    "all_optima",
    "chromatic_bound",
    "chromatic_number",
    "color_product",
    "equipartition_bound",
    "load",
    "max_k_cut_bound",
    "product_coloring",
    "solve",
    "upper_bound",
    "verify",
]

_NAMES_BY_MODULE = {
    "errors": "InputError",
    "inputs": "load",
    "progress": "Progress",
    "relax": "Bound chromatic_bound color_product equipartition_bound max_k_cut_bound product_coloring "
    "upper_bound",
    "result": "ChromaticResult Result",
    "solve": "all_optima chromatic_number solve",
    "verify": "Verification verify",
    "version": "__version__",
}


class _LazyPackage(ModuleType):
    def __getattr__(self, name: str) -> object:
        from importlib import import_module

        for module, names in _NAMES_BY_MODULE.items():
            if name in names.split():
                setattr(self, name, getattr(import_module(f"{__name__}.{module}"), name))
                return getattr(self, name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __setattr__(self, name: str, value: object) -> None:
        # Importing the submodule `solve` must not hide the function `solve`.
        if name not in __all__ or not isinstance(value, ModuleType):
            super().__setattr__(name, value)

    def __dir__(self) -> list[str]:
        return sorted({*super().__dir__(), *__all__})


sys.modules[__name__].__class__ = _LazyPackage
