"""Runs one solver in a child process, watches its time and memory, and checks its coloring."""

from __future__ import annotations

import contextlib
import dataclasses
import os
import pickle
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import psutil

from scripts.benchmarks.answer import Answer, Task
from scripts.benchmarks.child import OUTCOME_FILE, STARTED_FILE, TASK_FILE
from scripts.benchmarks.rows import Row

CHECKOUT = Path(__file__).resolve().parents[2]
MEGABYTE = 10**6
WATCH_SECONDS = 0.5
# Enough to compile the kernels from cold.
PREPARE_SECONDS = 900.0
GRACE_SECONDS = 30.0
SHARE_OF_MEMORY = 0.75


def measure(case: str, solver: str, task: Task) -> Row:
    row = Row(case, solver, task.time_limit, task.seed)
    with tempfile.TemporaryDirectory(prefix="mkcs-benchmark-") as name:
        folder = Path(name)
        (folder / TASK_FILE).write_bytes(pickle.dumps(task))
        failure, group_bytes = _run_child(solver, folder, task.time_limit)
        if failure:
            return dataclasses.replace(row, failure=failure, peak_megabytes=group_bytes / MEGABYTE)
        answer, seconds, warm_bytes, peak_bytes = pickle.loads((folder / OUTCOME_FILE).read_bytes())
    return dataclasses.replace(
        with_answer(row, task, answer),
        seconds=round(seconds, 4),
        peak_megabytes=round(max(peak_bytes, group_bytes) / MEGABYTE, 1),
        warm_megabytes=round(warm_bytes / MEGABYTE, 1),
    )


def with_answer(row: Row, task: Task, answer: Answer) -> Row:
    """The value is counted here, from the coloring: no solver's word is taken for it."""
    if not task.graph.is_proper(answer.colors, task.k):
        return dataclasses.replace(row, failure="the coloring is not proper")
    value = task.graph.value(answer.colors)
    return dataclasses.replace(row, value=value, upper_bound=answer.upper_bound, stats=dict(answer.stats))


def _run_child(solver: str, folder: Path, time_limit: float) -> tuple[str, int]:
    """Why the child failed, if it did, and the most memory that it and its own children held at once."""
    # Every solver may use every core, whatever the caller's shell has set.
    environment = {name: text for name, text in os.environ.items() if not name.endswith("_NUM_THREADS")}
    log = folder / "log"
    with log.open("wb") as output:
        child = subprocess.Popen(
            [sys.executable, "-m", "scripts.benchmarks.child", solver, folder],
            cwd=CHECKOUT,
            env=environment,
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=output,
            start_new_session=True,
        )
    try:
        failure, peak_bytes = _watch(child, folder, time_limit)
    finally:
        with contextlib.suppress(ProcessLookupError):
            os.killpg(child.pid, signal.SIGKILL)
        child.wait()
    if not failure and child.returncode != 0:
        last_line = log.read_text(errors="replace").strip().rpartition("\n")[2]
        failure = f"crashed with exit code {child.returncode}: {last_line}"
    return failure, peak_bytes


def _watch(child: subprocess.Popen[bytes], folder: Path, time_limit: float) -> tuple[str, int]:
    deadline = time.monotonic() + PREPARE_SECONDS
    has_started = False
    peak_bytes = 0
    while True:
        with contextlib.suppress(subprocess.TimeoutExpired):
            child.wait(WATCH_SECONDS)
            return "", peak_bytes
        peak_bytes = max(peak_bytes, _resident_bytes(child.pid))
        if not has_started and (folder / STARTED_FILE).exists():
            has_started = True
            deadline = time.monotonic() + time_limit + GRACE_SECONDS
        if time.monotonic() > deadline:
            return "killed, far past the time limit" if has_started else "killed, never ready", peak_bytes
        if peak_bytes > SHARE_OF_MEMORY * psutil.virtual_memory().total:
            return "killed, out of memory", peak_bytes


def _resident_bytes(pid: int) -> int:
    try:
        process = psutil.Process(pid)
        return sum(member.memory_info().rss for member in [process, *process.children(recursive=True)])
    except psutil.NoSuchProcess:  # one of them has just ended
        return 0
