"""Runs a function in a process of its own, which can be killed where a thread could only be waited for.

On a large matrix one call to LAPACK, or the setup of SCS, takes many seconds and cannot be interrupted.
"""

from __future__ import annotations

import contextlib
import pickle
import queue
import signal
import threading
import time
from collections.abc import Callable
from typing import Any, TypeVar

from mkcs_exact.support.child import Child, ChildEnded, Parent
from mkcs_exact.support.memory import OutOfMemory, plain_memory_errors

T = TypeVar("T")
Stop = Callable[[], bool]

POLL_SECONDS = 0.02
# How long a child that is told to stop may take to answer.
GRACE_SECONDS = 0.5
_PUBLISHED, _RETURNED, _RAISED, _LOST = range(4)


def run_isolated(job: Callable[[Stop, Callable[[T], None]], T], stop: Stop) -> T | None:
    """Call `job(stop, publish)` in a child, which is gone when this returns. `job` must pickle.

    If the child is too slow to stop, the answer is the last value that it published, or None.
    """
    if stop():
        return None
    request, child = pickle.dumps(job, pickle.HIGHEST_PROTOCOL), Child(_serve)
    replies: queue.SimpleQueue[tuple[int, Any]] = queue.SimpleQueue()
    stopping = threading.Event()
    pipes = [
        threading.Thread(target=_send, args=(child, request, stopping), daemon=True),
        threading.Thread(target=_receive, args=(child, replies), daemon=True),
    ]
    try:
        for thread in pipes:
            thread.start()
        return _await_answer(replies, stop, stopping)
    finally:
        child.kill()
        stopping.set()
        for thread in filter(threading.Thread.is_alive, pipes):
            thread.join()
        child.close()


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
            raise OutOfMemory("the SDP solver's process was killed, probably for lack of memory")
    return latest


def _send(child: Child, request: bytes, stopping: threading.Event) -> None:
    with contextlib.suppress(ChildEnded):
        child.send(request)
        stopping.wait()
        child.send("stop")


def _receive(child: Child, replies: queue.SimpleQueue[tuple[int, Any]]) -> None:
    try:
        while True:
            replies.put(child.receive())
    except (ChildEnded, MemoryError):
        replies.put((_LOST, None))


def _serve(parent: Parent) -> None:
    # A batch system sends this to every process, and the parent still wants the answer.
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    stopping = threading.Event()
    try:
        with plain_memory_errors():
            request = parent.receive()
            parent.listen(lambda _: stopping.set())
            answer = pickle.loads(request)(stopping.is_set, lambda value: parent.send((_PUBLISHED, value)))
        parent.send((_RETURNED, answer))
    except Exception as error:
        parent.send((_RAISED, error))
