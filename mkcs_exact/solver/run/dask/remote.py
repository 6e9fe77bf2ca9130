"""What runs on a Dask worker.

Arguments and replies travel as bytes: Dask would walk through every node, and would deliver read-only
arrays, for which Numba compiles its kernels anew.
"""

from __future__ import annotations

import pickle
import threading
from collections import OrderedDict

import distributed

from mkcs_exact.model.graph import Ints
from mkcs_exact.solver.run.dask.tasks import cancellation
from mkcs_exact.solver.search.explore import MethodCache
from mkcs_exact.solver.search.task import Incumbent
from mkcs_exact.support.blas import one_blas_thread

_MOST_CACHED_PIECES = 32
# Now and then a reply brings the pools home, for the checkpoint.
_POOLS_EVERY = 8

# The methods and the incumbent of the pieces that this process saw last.
_pieces: OrderedDict[str, tuple[MethodCache, Incumbent]] = OrderedDict()
_lock = threading.Lock()


def pack(item: object) -> bytes:
    # Protocol 5 would keep an array read-only.
    return pickle.dumps(item, protocol=4)


def carry_out(version: str, key: str, order: bytes, problem: bytes | None = None) -> bytes | str:
    """Return the packed outcome and pools, or this worker's address if it needs the problem first."""
    cancelled = cancellation(version)
    assignment, colors = pickle.loads(order)
    piece = _cached_piece(key, problem, colors)
    if piece is None:
        return str(distributed.get_worker().address)
    methods, incumbent = piece
    incumbent.offer(colors)
    with one_blas_thread():
        outcome = methods.carry_out(assignment, incumbent, cancelled)
    return pack((outcome, dict(methods.pools) if assignment.serial % _POOLS_EVERY == 0 else {}))


def _cached_piece(key: str, packed: bytes | None, colors: Ints) -> tuple[MethodCache, Incumbent] | None:
    with _lock:
        if key not in _pieces:
            if packed is None:
                return None
            problem, settings, pools = pickle.loads(packed)
            _pieces[key] = MethodCache(problem, settings, pools), Incumbent(problem, colors)
        _pieces.move_to_end(key)
        if len(_pieces) > _MOST_CACHED_PIECES:
            _pieces.popitem(last=False)
        return _pieces[key]
