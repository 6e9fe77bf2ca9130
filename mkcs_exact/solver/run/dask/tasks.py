"""What any use of a cluster needs: to count its workers, to start a task, and to tell why one ended."""

from __future__ import annotations

import asyncio
import contextlib
import time
from collections.abc import Callable
from concurrent.futures import CancelledError
from typing import Any

from mkcs_exact.solver.run.status import log
from mkcs_exact.support.errors import InputError
from mkcs_exact.support.version import __version__

_CENSUS_SECONDS = 0.5
# A scheduler that does not answer for this long counts as gone.
_SILENCE_SECONDS = 120.0


class Census:
    """Keeps count of the cluster's `threads`, which are None until the scheduler has answered."""

    def __init__(self, client: Any) -> None:
        self.threads: int | None = None
        self._client = client
        self._heard_at = time.monotonic()
        self._is_closed = self._has_waited = False
        start_on_loop(client, self._count)

    def has_lost_scheduler(self) -> bool:
        """Warns if so, and once if there is no worker."""
        if self._client.status != "running" or time.monotonic() - self._heard_at > _SILENCE_SECONDS:
            log.warning("lost the Dask scheduler; the run goes on here")
            return True
        if self.threads == 0 and not self._has_waited:
            log.warning("the Dask scheduler has no workers; waiting for one")
            self._has_waited = True
        return False

    def close(self) -> None:
        self._is_closed = True

    async def _count(self) -> None:
        while not self._is_closed and self._client.status == "running":
            with contextlib.suppress(Exception):
                self.threads = sum((await self._client.nthreads(asynchronous=True)).values())
                self._heard_at = time.monotonic()
            await asyncio.sleep(_CENSUS_SECONDS)


def start_on_loop(client: Any, coroutine: Callable[..., Any], *arguments: Any) -> None:
    # If the client's loop has ended, the census tells.
    with contextlib.suppress(RuntimeError, AttributeError):
        client.loop.add_callback(coroutine, *arguments)


def entry_point(name: str) -> Callable[..., Any]:
    """The function "module:name" as an inner function, which is sent by value.

    A worker that lacks this package then reports an error. It would die on a function sent by name.
    """

    def call(*arguments: Any) -> Any:
        import pkgutil

        return pkgutil.resolve_name(name)(*arguments)

    return call


def cancellation(version: str) -> Callable[[], bool]:
    """On a worker: a test of whether the current task is no longer wanted. `version` is its sender's."""
    import distributed

    if version != __version__:
        raise InputError(f"a Dask worker has mkcs-exact {__version__}, but this run has {version}")
    worker = distributed.get_worker()
    key = worker.get_current_task()

    def is_cancelled() -> bool:
        task = worker.state.tasks.get(key)
        return task is None or task.state == "cancelled" or worker.status.name in ("closing", "closed")

    return is_cancelled


def lasting_error(error: BaseException, future: Any, client: Any) -> BaseException | None:
    """The error if it would only happen again, or None if the task was merely lost."""
    if client.status != "running":
        return None
    if future is None or future.status != "error":
        return None if isinstance(error, OSError | CancelledError | asyncio.CancelledError) else error
    if isinstance(error, ImportError):
        return InputError(f"a Dask worker needs mkcs-exact {__version__} installed: {error}")
    return error
