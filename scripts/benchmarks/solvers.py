"""The solvers by name. A solver's module is imported only in the process that runs it."""

from __future__ import annotations

import functools
import importlib
from collections.abc import Callable
from typing import Any

from scripts.benchmarks.answer import Run, Task

# name: (module, function, settings)
SOLVERS: dict[str, tuple[str, str, dict[str, Any]]] = {
    "mkcs": ("ours", "prepare", {}),
    "mkcs-1": ("ours", "prepare", {"workers": 1}),
    "mkcs-2": ("ours", "prepare", {"workers": 2}),
    "mkcs-dask-2": ("ours", "prepare_on_dask", {"workers": 2}),
    "mkcs-classes": ("ours", "prepare", {"strategy": "classes"}),
    "mkcs-sdp": ("ours", "prepare", {"strategy": "sdp"}),
    "mkcs-cpsat": ("ours", "prepare", {"strategy": "cpsat"}),
    "mkcs-heuristic": ("ours", "prepare_heuristic", {}),
    "cpsat": ("peer_cpsat", "prepare", {}),
    "highs": ("peer_highs", "prepare", {}),
    "scip": ("peer_scip", "prepare", {}),
    "gcol": ("peer_gcol", "prepare", {}),
}


def load_solver(name: str) -> Callable[[Task], Run]:
    module, function, settings = SOLVERS[name]
    prepare = getattr(importlib.import_module(f"scripts.benchmarks.{module}"), function)
    return functools.partial(prepare, **settings)
