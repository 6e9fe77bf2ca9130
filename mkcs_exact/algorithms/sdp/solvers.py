"""The SDP solvers by name: what each has to load, and how large a program it may solve in this process."""

from __future__ import annotations

import contextlib
import importlib
from collections.abc import Iterable

CVXPY = "cvxpy:"
# Up to one matrix of this order, a solver stops within about half a second of being told to.
_LARGEST_PROMPT_ORDER = {"admm": 800, "scs": 400, "cvxpy": 24}


def needs_own_process(solver: str, orders: Iterable[int]) -> bool:
    return sum(order**2 for order in orders) > _LARGEST_PROMPT_ORDER[solver.partition(":")[0]] ** 2


def on_one_thread(solver: str) -> contextlib.AbstractContextManager[None]:
    """Each copy of BLAS has a pool of spinning threads, and taking turns between them is slow."""
    from mkcs_exact.support.blas import one_blas_thread

    # The limit covers only the copies that are loaded.
    importlib.import_module("scipy.linalg")
    if solver == "scs":
        importlib.import_module("scs")
    return one_blas_thread()
