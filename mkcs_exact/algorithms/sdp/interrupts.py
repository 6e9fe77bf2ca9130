"""Undoes what SCS does on Ctrl-C: it takes the signal for itself, and prints although told not to."""

from __future__ import annotations

import _thread
import contextlib
import signal
import sys
import threading
from collections.abc import Iterator
from typing import Any


def pass_on_interrupt() -> None:
    """Hand the main thread the Ctrl-C that SCS's own signal handler took."""
    main = threading.main_thread().ident
    if hasattr(signal, "pthread_kill") and main is not None:
        signal.pthread_kill(main, signal.SIGINT)
    else:
        _thread.interrupt_main()


class _DeafToOneThread:
    def __init__(self, stream: Any) -> None:
        self._stream = stream
        self.thread: int | None = threading.get_ident()

    def write(self, text: str) -> int:
        return len(text) if threading.get_ident() == self.thread else self._stream.write(text)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)


@contextlib.contextmanager
def silenced() -> Iterator[None]:
    """Drop what this thread prints. Other threads may be printing the answer meanwhile."""
    stream = sys.stdout
    if stream is None:
        yield
        return
    deaf = _DeafToOneThread(stream)
    sys.stdout = deaf
    try:
        yield
    finally:
        deaf.thread = None
        if sys.stdout is deaf:
            sys.stdout = stream
