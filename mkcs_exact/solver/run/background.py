"""Threads that hold up neither the answer nor, for long, the end of the process."""

from __future__ import annotations

import atexit
import contextlib
import math
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from contextvars import ContextVar, copy_context

from mkcs_exact.support.memory import THREAD_MEGABYTES, need_room, plain_memory_errors

_PREFIX = "mkcs-"
# A stopped thread may be inside an import or a library call.
_RETURN_SECONDS, _EXIT_SECONDS = 3.0, 30.0

_started: ContextVar[list[threading.Thread] | None] = ContextVar("started", default=None)


def start_thread(name: str, target: Callable[[], None]) -> threading.Thread:
    """It has a copy of the caller's context variables."""
    thread = threading.Thread(target=copy_context().run, args=(target,), name=_PREFIX + name, daemon=True)
    need_room(THREAD_MEGABYTES)
    with plain_memory_errors():
        thread.start()
    if (started := _started.get()) is not None:
        started.append(thread)
    return thread


def join_all(threads: Iterable[threading.Thread], seconds: float) -> None:
    deadline = time.monotonic() + seconds
    for thread in threads:
        thread.join(max(0.0, deadline - time.monotonic()))


@contextlib.contextmanager
def own_threads(waits: bool = True, deadline: float = math.inf) -> Iterator[None]:
    """If the outermost such block `waits`, it ends after the threads that were started in it.

    But it waits only briefly, and not beyond the `deadline`.
    """
    if _started.get() is not None:
        yield
        return
    started: list[threading.Thread] = []
    token = _started.set(started)
    try:
        yield
    finally:
        _started.reset(token)
        with contextlib.suppress(KeyboardInterrupt):
            join_all(started, min(_RETURN_SECONDS * waits, deadline - time.monotonic()))


@atexit.register
def _let_threads_finish() -> None:
    # Python ends a daemon thread by unwinding it, which aborts the process if it is inside a C++ library.
    join_all([thread for thread in threading.enumerate() if thread.name.startswith(_PREFIX)], _EXIT_SECONDS)
