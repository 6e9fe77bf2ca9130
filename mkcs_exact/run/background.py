"""Threads that hold up neither the answer nor, for long, the end of the process."""

from __future__ import annotations

import atexit
import threading
import time
from collections.abc import Callable, Iterable
from contextvars import copy_context

_PREFIX = "mkcs-"
_EXIT_SECONDS = 30.0


def start_thread(name: str, target: Callable[[], None]) -> threading.Thread:
    """It has a copy of the caller's context variables."""
    thread = threading.Thread(target=copy_context().run, args=(target,), name=_PREFIX + name, daemon=True)
    thread.start()
    return thread


def join_all(threads: Iterable[threading.Thread], seconds: float) -> None:
    deadline = time.monotonic() + seconds
    for thread in threads:
        thread.join(max(0.0, deadline - time.monotonic()))


@atexit.register
def _let_threads_finish() -> None:
    # Python ends a daemon thread by unwinding it, which aborts the process if it is inside a C++ library.
    join_all([thread for thread in threading.enumerate() if thread.name.startswith(_PREFIX)], _EXIT_SECONDS)
