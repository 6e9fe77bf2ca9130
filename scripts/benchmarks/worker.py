"""The process that runs one solver on task after task. It runs under earlier releases too."""

from __future__ import annotations

import contextlib
import os
import re
import resource
import sys
import threading
import time
from dataclasses import dataclass
from multiprocessing.connection import Connection
from pathlib import Path

from scripts.benchmarks.answer import Answer, warm_up_task
from scripts.benchmarks.solvers import SOLVERS

WARM_UP_SECONDS = 0.1
STARTED = "started"


@dataclass(frozen=True)
class Outcome:
    """`warm_bytes` is the process's size before its first task."""

    answer: Answer
    seconds: float
    warm_bytes: int
    peak_bytes: int
    left_threads: bool


def serve(name: str, connection: Connection) -> None:
    solver = SOLVERS[name]
    prepare = solver.load()
    if solver.warms_up:
        prepare(warm_up_task(WARM_UP_SECONDS))()
    warm_bytes, warm_threads = _peak_bytes(), threading.active_count()
    while True:
        try:
            run = prepare(connection.recv())
        except EOFError:
            # Threads that are still inside a library must not keep the process alive.
            os._exit(0)
        _forget_peak()
        connection.send(STARTED)
        started = time.perf_counter()
        answer = run()
        seconds = time.perf_counter() - started if answer.seconds is None else answer.seconds
        left_threads = threading.active_count() > warm_threads
        connection.send(Outcome(answer, seconds, warm_bytes, _peak_bytes(), left_threads))


def _peak_bytes() -> int:
    status = Path("/proc/self/status")
    # On Linux, getrusage would report the parent's size at the fork, if that is larger.
    if status.exists() and (match := re.search(r"VmHWM:\s*(\d+) kB", status.read_text())):
        return int(match[1]) * 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)


def _forget_peak() -> None:
    """Only Linux can. Elsewhere the peak is that of the process's runs so far."""
    with contextlib.suppress(OSError):
        Path("/proc/self/clear_refs").write_text("5")


def main() -> None:
    serve(sys.argv[1], Connection(int(sys.argv[2])))
