"""What runs on a Dask worker.

Arguments and replies travel as bytes: Dask would walk through every node, and would deliver read-only
arrays, for which Numba compiles its kernels anew.
"""

from __future__ import annotations

import pickle
import threading
from collections import OrderedDict
from collections.abc import Callable
from typing import Any

import distributed

from mkcs_exact.errors import InputError
from mkcs_exact.graph import Ints
from mkcs_exact.search.explore import Toolbox
from mkcs_exact.search.task import Incumbent
from mkcs_exact.search.workers import on_one_core
from mkcs_exact.version import __version__

_MOST_CACHED_PIECES = 32
# Now and then a reply brings the newest columns home, for the checkpoint.
_COLUMNS_EVERY, _COLUMNS_SENT = 8, 200

# The toolbox and the incumbent of the pieces that this process saw last.
_workbenches: OrderedDict[str, tuple[Toolbox, Incumbent]] = OrderedDict()
_lock = threading.Lock()


def pack(item: object) -> bytes:
    # Protocol 5 would keep an array read-only.
    return pickle.dumps(item, protocol=4)


def entry_point() -> Callable[..., bytes | str]:
    """`carry_out` as an inner function, which is sent by value.

    A worker that lacks this package then reports an error. It would die on a function sent by name.
    """

    def call(*arguments: Any) -> bytes | str:
        from mkcs_exact.search import remote

        return remote.carry_out(*arguments)

    return call


def carry_out(version: str, key: str, order: bytes, problem: bytes | None = None) -> bytes | str:
    """Return the packed outcome and columns, or this worker's address if it needs the problem first."""
    if version != __version__:
        raise InputError(f"a Dask worker has mkcs-exact {__version__}, but this run has {version}")
    worker = distributed.get_worker()
    task_key = worker.get_current_task()

    def cancelled() -> bool:
        task = worker.state.tasks.get(task_key)
        return task is None or task.state == "cancelled" or worker.status.name in ("closing", "closed")

    assignment, colors = pickle.loads(order)
    workbench = _workbench(key, problem, colors)
    if workbench is None:
        return str(worker.address)
    toolbox, incumbent = workbench
    incumbent.offer(colors)
    with on_one_core(toolbox.problem):
        outcome = toolbox.carry_out(assignment, incumbent, cancelled)
    columns = toolbox.problem.pool.columns if assignment.serial % _COLUMNS_EVERY == 0 else None
    return pack((outcome, None if columns is None else columns[:_COLUMNS_SENT]))


def _workbench(key: str, packed: bytes | None, colors: Ints) -> tuple[Toolbox, Incumbent] | None:
    with _lock:
        if key not in _workbenches:
            if packed is None:
                return None
            problem = pickle.loads(packed)
            _workbenches[key] = Toolbox(problem), Incumbent(problem, colors)
        _workbenches.move_to_end(key)
        if len(_workbenches) > _MOST_CACHED_PIECES:
            _workbenches.popitem(last=False)
        return _workbenches[key]
