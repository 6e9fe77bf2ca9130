"""An exact solver for the maximum k-colorable subgraph problem.

The names below are the public API. Everything in the submodules may change between releases.
"""

# Each name loads on first use: until this file has run, the command cannot catch Ctrl-C.
# Editors read the same names in __init__.pyi.
_MODULES = {
    "Bound": "relax",
    "ChromaticResult": "model.result",
    "Explanation": "model.explanation",
    "InputError": "support.errors",
    "Progress": "model.progress",
    "Result": "model.result",
    "Verification": "api.verifying",
    "__version__": "support.version",
    "all_optima": "api.solving",
    "chromatic_bound": "relax",
    "chromatic_number": "api.solving",
    "color_product": "relax",
    "equipartition_bound": "relax",
    "explain": "api.explaining",
    "load": "inputs.loading",
    "max_k_cut_bound": "relax",
    "product_coloring": "relax",
    "solve": "api.solving",
    "upper_bound": "relax",
    "verify": "api.verifying",
}
__all__ = list(_MODULES)


def __getattr__(name: str) -> object:
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from importlib import import_module

    globals()[name] = getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)
    return globals()[name]


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
