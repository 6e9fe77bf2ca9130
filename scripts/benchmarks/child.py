"""The process that runs one solver on one task. It talks to its parent through files in a folder."""

from __future__ import annotations

import dataclasses
import os
import pickle
import re
import resource
import sys
import time
from pathlib import Path

from scripts.benchmarks.graphs import warm_up_graph
from scripts.benchmarks.solvers import load_solver

TASK_FILE = "task"
STARTED_FILE = "started"
OUTCOME_FILE = "outcome"
WARM_UP_SECONDS = 0.1


def peak_bytes() -> int:
    status = Path("/proc/self/status")
    # On Linux, getrusage would report the parent's size at the fork, if that is larger.
    if status.exists() and (match := re.search(r"VmHWM:\s*(\d+) kB", status.read_text())):
        return int(match[1]) * 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)


def main(solver: str, folder: Path) -> None:
    task = pickle.loads((folder / TASK_FILE).read_bytes())
    prepare = load_solver(solver)
    prepare(dataclasses.replace(task, graph=warm_up_graph(), k=2, time_limit=WARM_UP_SECONDS))()
    warm_bytes = peak_bytes()
    run = prepare(task)
    (folder / STARTED_FILE).touch()
    started = time.perf_counter()
    answer = run()
    seconds = time.perf_counter() - started
    (folder / OUTCOME_FILE).write_bytes(pickle.dumps((answer, seconds, warm_bytes, peak_bytes())))


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]))
    # Threads that are still inside a library must not hold up the next run.
    os._exit(0)
