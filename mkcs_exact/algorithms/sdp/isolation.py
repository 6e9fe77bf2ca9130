"""Runs a function in a process of its own, which can be killed where a thread could only be waited for.

On a large matrix one call to LAPACK, or the setup of SCS, takes many seconds and cannot be interrupted.
The child is a new interpreter, so the caller's script needs no main guard.
"""

from __future__ import annotations

import contextlib
import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from typing import IO, Any, TypeVar

from mkcs_exact.support.errors import InputError

T = TypeVar("T")
Stop = Callable[[], bool]

POLL_SECONDS = 0.02
# How long a child that is told to stop may take to answer.
GRACE_SECONDS = 0.5
_PUBLISHED, _RETURNED, _RAISED, _LOST = range(4)
_LAUNCH = f"import sys; sys.path[:] = sys.argv[1:]; from {__name__} import _serve; _serve()"


def run_isolated(job: Callable[[Stop, Callable[[T], None]], T], stop: Stop) -> T | None:
    """Call `job(stop, publish)` in a child, which is gone when this returns. `job` must pickle.

    If the child is too slow to stop, the answer is the last value that it published, or None.
    """
    if stop():
        return None
    request = pickle.dumps(job, pickle.HIGHEST_PROTOCOL)
    child = subprocess.Popen(
        [sys.executable, "-c", _LAUNCH, *map(str, sys.path)],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        # The terminal's Ctrl-C is for the parent alone.
        start_new_session=True,
        creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
    )
    assert child.stdin and child.stdout
    replies: queue.SimpleQueue[tuple[int, Any]] = queue.SimpleQueue()
    stopping = threading.Event()
    pipes = [
        threading.Thread(target=_send, args=(child.stdin, request, stopping), daemon=True),
        threading.Thread(target=_receive, args=(child.stdout, replies), daemon=True),
    ]
    try:
        for thread in pipes:
            thread.start()
        return _await_answer(replies, stop, stopping)
    finally:
        child.kill()
        stopping.set()
        child.wait()
        for thread in filter(threading.Thread.is_alive, pipes):
            thread.join()
        for pipe in (child.stdin, child.stdout):
            with contextlib.suppress(OSError):
                pipe.close()


def _await_answer(replies: queue.SimpleQueue[tuple[int, Any]], stop: Stop, stopping: threading.Event) -> Any:
    latest, deadline = None, float("inf")
    while time.monotonic() < deadline:
        if not stopping.is_set() and stop():
            stopping.set()
            deadline = time.monotonic() + GRACE_SECONDS
        try:
            kind, value = replies.get(timeout=POLL_SECONDS)
        except queue.Empty:
            continue
        if kind == _RETURNED:
            return value
        if kind == _RAISED:
            raise value
        if kind == _PUBLISHED:
            latest = value
        elif stop():
            break
        else:
            raise InputError("the SDP solver's process was killed, probably for lack of memory")
    return latest


def _send(pipe: IO[bytes], request: bytes, stopping: threading.Event) -> None:
    with contextlib.suppress(OSError):
        pipe.write(request)
        pipe.flush()
        stopping.wait()
        pipe.write(b"!")
        pipe.flush()


def _receive(pipe: IO[bytes], replies: queue.SimpleQueue[tuple[int, Any]]) -> None:
    try:
        while True:
            replies.put(pickle.load(pipe))
    except (EOFError, OSError, pickle.UnpicklingError):
        replies.put((_LOST, None))


def _serve() -> None:
    # A batch system sends this to every process, and the parent still wants the answer.
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    stopping = threading.Event()

    def reply(kind: int, value: object) -> None:
        replies.write(pickle.dumps((kind, value), pickle.HIGHEST_PROTOCOL))
        replies.flush()

    def listen() -> None:
        while sys.stdin.buffer.read(1):
            stopping.set()
        os._exit(1)  # The parent is gone.

    try:
        job = pickle.load(sys.stdin.buffer)
        threading.Thread(target=listen, daemon=True).start()
        reply(_RETURNED, job(stopping.is_set, lambda value: reply(_PUBLISHED, value)))
    except Exception as error:
        reply(_RAISED, error)
    os._exit(0)
