"""Waiting for kernels in a way that can be stopped."""

from __future__ import annotations

import contextlib
import os
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING

from mkcs_exact.support.jit import store
from mkcs_exact.support.jit.supply import FIRST_USE_NOTE, WAIT_VARIABLE, PoolSupplier, Supplier, log, supplier

if TYPE_CHECKING:
    from mkcs_exact.support.jit.pool import Pool


def waits_for_kernels() -> bool:
    return bool(os.environ.get(WAIT_VARIABLE))


@contextlib.contextmanager
def compiling_until(stop: Callable[[], bool]) -> Iterator[None]:
    """For work that has to wait for its kernels: once `stop` holds, the wait raises NoLongerWanted."""
    if waits_for_kernels() or type(supplier.get()) is not Supplier:
        yield
        return
    started: list[Pool] = []

    def pool() -> Pool:
        if not started:
            from mkcs_exact.support.jit.pool import Pool

            log.info(FIRST_USE_NOTE)
            started.append(Pool(1))
        return started[0]

    token = supplier.set(PoolSupplier(pool, stop))
    try:
        yield
    finally:
        supplier.reset(token)
        for own in started:
            own.close(spare_retries=stop())
            if own.unwritten is not None:
                store.warn_unwritten(own.unwritten)
