"""Keep BLAS to one thread for each worker. The setting is global, so the last worker out restores it."""

from __future__ import annotations

import contextlib
import importlib
import threading
from collections.abc import Iterator
from typing import Any


class _Limit:
    """One thread sets and lifts it: threadpoolctl lets no other change it while that one lives."""

    def __init__(self) -> None:
        from concurrent.futures import ThreadPoolExecutor

        self.users = 0
        self._keeper = ThreadPoolExecutor(1, "blas")
        self._restore = contextlib.ExitStack()
        self._modules: set[str] = set()
        self._controller: Any = None

    def cover(self, modules: tuple[str, ...]) -> Any:
        from threadpoolctl import ThreadpoolController

        if self._controller is None or not self._modules.issuperset(modules):
            self._modules.update(modules)
            self._controller = ThreadpoolController()
            self._restore.enter_context(self._keeper.submit(self._controller.limit, limits=1).result())
        return self._controller

    def lift(self) -> None:
        # While Python shuts down, the keeper takes no more work.
        with self._keeper, contextlib.suppress(RuntimeError):
            self._keeper.submit(self._restore.close).result()


_lock = threading.Lock()
_limit: _Limit | None = None


@contextlib.contextmanager
def one_blas_thread(*modules: str) -> Iterator[None]:
    """Limit the copies of BLAS that are loaded, and those that importing `modules` loads."""
    global _limit
    for module in modules:
        importlib.import_module(module)
    with _lock:
        limit = _limit = _limit or _Limit()
        limit.users += 1
    try:
        with _lock:
            controller = limit.cover(modules)
        # Some builds of BLAS have a limit for each calling thread.
        with controller.limit(limits=1):
            yield
    finally:
        with _lock:
            limit.users -= 1
            if limit.users == 0:
                _limit = None
                limit.lift()
