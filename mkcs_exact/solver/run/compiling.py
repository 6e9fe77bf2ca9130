"""Fill the cache of kernels: beside the first runs, or all at once."""

from __future__ import annotations

import contextlib
import math
import threading
import time
from collections.abc import Callable, Iterator
from contextvars import ContextVar
from typing import TYPE_CHECKING, Any

from mkcs_exact.model.options import usable_cores
from mkcs_exact.support.errors import InputError
from mkcs_exact.support.jit import keys, store
from mkcs_exact.support.jit.supply import PoolSupplier, Supplier, log, supplier
from mkcs_exact.support.jit.waiting import waits_for_kernels
from mkcs_exact.support.version import __version__

if TYPE_CHECKING:
    from mkcs_exact.solver.run.status import Status
    from mkcs_exact.support.jit.pool import Pool

FIRST_ANSWER = "mkcs_exact.api.warm_ups:first_answer"
PRESOLVE = "mkcs_exact.solver.presolve.registry:warm_up"
_WARM_UPS = ("chromatic", "relaxations", "checker", "color_search", "stable_search")
# What the run is waiting for has lower ranks.
_FIRST_ANSWER_RANK, _FILLING_RANK = 1, 2000
_MOST_CHILDREN = 4
_BEGUN, _FULL = "begun", "full"
# A run that ends sooner than this stays until then, so that short runs fill the cache too.
_LEAST_SECONDS = 5.0
# But the very first runs of a process leave at once.
_NEWCOMER_SECONDS = 10.0

_session: ContextVar[Session | None] = ContextVar("session", default=None)
_newcomer_until = 0.0


def warm_up_of(method: Any) -> str:
    return f"{method.__module__}:{method.__qualname__}.warm_up"


def _state_name() -> str:
    """The note on how far the cache is filled. It is only a hint: each kernel is looked up by itself."""
    return f"{keys.digest((keys.toolchain(), __version__))}.state"


def _read_state() -> list[str]:
    """The state's word, and then the warm-ups that short runs need not repeat."""
    return (store.read(_state_name()) or b"").decode().split()


def _write_state(*words: str) -> bool:
    return store.write(_state_name(), "\n".join(words).encode()) is None


def all_warm_ups() -> list[str]:
    """The names of functions that together call every kernel, the most needed first."""
    from mkcs_exact.solver.methods.registry import METHODS

    others = [f"mkcs_exact.api.warm_ups:{name}" for name in _WARM_UPS]
    return [FIRST_ANSWER, PRESOLVE, *map(warm_up_of, METHODS), *others]


class Session:
    """The compilers of one command, or of one call of `solve`. They start when a kernel is missing."""

    def __init__(self) -> None:
        self._workers: int | None = None
        self._deadline = math.inf
        self.was_interrupted = False
        self._has_served = self._has_looked = False
        self._pool: Pool | None = None
        self._is_filling = False
        self._noted: list[str] = []
        self._starting = threading.Lock()

    @property
    def has_started(self) -> bool:
        return self._pool is not None

    def serve(self, status: Status, workers: int | None, has_ended: Callable[[], bool]) -> None:
        """Supply the kernels of the run in this thread, and in the threads that it starts."""
        self._workers, self._deadline = workers, status.deadline
        if not waits_for_kernels():
            self._has_served = True
            supplier.set(PoolSupplier(self.pool, has_ended))
        elif type(supplier.get()) is Supplier:
            supplier.set(Supplier(status.compiling))

    def pool(self) -> Pool:
        with self._starting:
            if self._pool is None:
                from mkcs_exact.support.jit.pool import Pool

                self._pool = Pool(min(_MOST_CHILDREN, self._workers or usable_cores()))
                self._pool.add(FIRST_ANSWER, _FIRST_ANSWER_RANK)
                self._begin_filling(self._pool)
            return self._pool

    def _begin_filling(self, pool: Pool) -> None:
        global _newcomer_until
        self._noted = _read_state()
        if _BEGUN not in self._noted:
            _newcomer_until, self._noted = time.monotonic() + _NEWCOMER_SECONDS, [_BEGUN]
        if _write_state(*self._noted):
            for warm_up in all_warm_ups():
                if warm_up not in self._noted:
                    pool.add(warm_up, _FILLING_RANK)
            self._is_filling = True

    def tend(self) -> None:
        """Go on filling the cache even if this run lacks nothing, and note when it is full."""
        if self._pool is None:
            is_first_look, self._has_looked = not self._has_looked, True
            is_unfinished = is_first_look and self._has_served and _BEGUN in _read_state()
            if is_unfinished and store.writable_folder() is not None:
                self.pool()
        elif self._pool.unwritten is not None:
            self._is_filling = False
            store.warn_unwritten(self._pool.unwritten)
        elif self._is_filling and self._pool.all_done():
            self._is_filling = False
            _write_state(_FULL)
        elif self._is_filling and (done := set(filter(self._pool.is_done, all_warm_ups())) - {*self._noted}):
            self._noted += done
            _write_state(*self._noted)

    def close(self) -> None:
        if not self._has_served:
            return
        stays = not self.was_interrupted and time.monotonic() > _newcomer_until
        try:
            if stays:
                self._stay()
        except KeyboardInterrupt:
            stays, self.was_interrupted = False, True
        finally:
            if self._pool is not None:
                # Runs whose time limits are all too short for some kernel would never get it otherwise.
                self._pool.close(spare_retries=stays and self._is_filling)
                self.tend()

    def _stay(self) -> None:
        self.tend()
        pool = self._pool
        if pool is None or not self._is_filling or time.monotonic() > self._deadline:
            return
        has_done_its_part = pool.compiled > 0 and time.monotonic() > pool.started + _LEAST_SECONDS
        if pool.is_retrying or not has_done_its_part:
            log.info(
                "compiling kernels for later runs; Ctrl-C skips this, and `mkcs compile` does all at once"
            )
            pool.is_in_a_hurry = True
            pool.wait(pool.all_done, min(self._deadline, pool.started + _LEAST_SECONDS))
            pool.wind_down(self._deadline)


@contextlib.contextmanager
def session() -> Iterator[Session]:
    """The session that is open, or else a new one that ends with the block."""
    if (current := _session.get()) is not None:
        yield current
        return
    current = Session()
    token = _session.set(current)
    try:
        yield current
    except BaseException:
        current.was_interrupted = True
        raise
    finally:
        _session.reset(token)
        current.close()


def compile_all(children: int, report: Callable[[int], None]) -> None:
    """Fill the cache. `report` is told now and then how many kernels have been compiled."""
    from mkcs_exact.support.jit.pool import Pool

    pool = Pool(children, is_in_a_hurry=True)
    try:
        for warm_up in all_warm_ups():
            pool.add(warm_up, _FILLING_RANK)
        while not pool.wait(lambda: pool.all_done() or pool.unwritten is not None, time.monotonic() + 0.5):
            report(pool.compiled)
        report(pool.compiled)
    finally:
        pool.close()
    if pool.unwritten is not None:
        raise InputError(f"{pool.unwritten}; set {store.FOLDER_VARIABLE} to another folder")
    if pool.failures:
        raise InputError(f"cannot compile the kernels: {pool.failures[0].splitlines()[0]}")
    _write_state(_FULL)
