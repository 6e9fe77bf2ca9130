"""Runs a solver in a process of its own, watches its time and memory, and checks its coloring."""

from __future__ import annotations

import contextlib
import dataclasses
import multiprocessing
import os
import signal
import subprocess
import tempfile
import time

import numpy as np
import psutil

from mkcs_exact.model.graph import UNCOLORED
from scripts.benchmarks.answer import Answer, Task
from scripts.benchmarks.installs import CHECKOUT, Install
from scripts.benchmarks.rows import Row
from scripts.benchmarks.solvers import SOLVERS
from scripts.benchmarks.worker import STARTED, Outcome

MEGABYTE = 10**6
WATCH_SECONDS = 0.5
# Enough to compile the kernels from cold.
PREPARE_SECONDS = 900.0
GRACE_SECONDS = 30.0
SHARE_OF_MEMORY = 0.75
# A process that keeps more than this from its runs is replaced.
MOST_KEPT_BYTES = 250 * MEGABYTE
# The checkout comes last, so that it gives `scripts` but does not hide an installed release.
_LAUNCH = (
    f"import sys; sys.path.append({str(CHECKOUT)!r}); from scripts.benchmarks import old_layout;"
    " old_layout.alias_modules(); from scripts.benchmarks import worker; worker.main()"
)


class _Failure(Exception):
    pass


class Runner:
    """One solver's process. It serves many tasks, since starting one takes longer than most of them."""

    def __init__(self, solver: str, install: Install) -> None:
        self._solver, self._install = solver, install
        self._process: subprocess.Popen[bytes] | None = None
        self._group_bytes = 0

    def measure(self, case: str, task: Task) -> Row:
        row = Row(case, self._solver, task.time_limit, task.seed, vertices=task.graph.n)
        try:
            outcome = self._run(task)
        except _Failure as failure:
            self.close()
            return dataclasses.replace(row, failure=str(failure), peak_megabytes=self._group_bytes / MEGABYTE)
        if outcome.left_threads or self._resident_bytes() > outcome.warm_bytes + MOST_KEPT_BYTES:
            self.close()
        return dataclasses.replace(
            with_answer(row, task, outcome.answer),
            seconds=round(outcome.seconds, 4),
            peak_megabytes=round(max(outcome.peak_bytes, self._group_bytes) / MEGABYTE, 1),
            warm_megabytes=round(outcome.warm_bytes / MEGABYTE, 1),
        )

    def close(self) -> None:
        if self._process is not None:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(self._process.pid, signal.SIGKILL)
            self._process.wait()
            self._connection.close()
            self._log.close()
            self._process = None

    def _start(self) -> subprocess.Popen[bytes]:
        self._connection, theirs = multiprocessing.Pipe()
        self._log = tempfile.TemporaryFile()  # noqa: SIM115
        with theirs:
            return subprocess.Popen(
                [self._install.python, "-P", "-c", _LAUNCH, self._solver, str(theirs.fileno())],
                env=self._install.environment(),
                pass_fds=[theirs.fileno()],
                stdin=subprocess.DEVNULL,
                stdout=self._log,
                stderr=self._log,
                start_new_session=True,
            )

    def _run(self, task: Task) -> Outcome:
        process = self._process = self._process or self._start()
        try:
            self._connection.send(task)
            self._wait(PREPARE_SECONDS, "killed, never ready")
            assert self._connection.recv() == STARTED
            allowed_seconds = SOLVERS[self._solver].stages * task.time_limit + GRACE_SECONDS
            self._wait(allowed_seconds, "killed, far past the time limit")
            return self._connection.recv()
        except (EOFError, ConnectionError):
            with contextlib.suppress(subprocess.TimeoutExpired):
                process.wait(GRACE_SECONDS)
            self._log.seek(0)
            last_line = self._log.read().decode(errors="replace").strip().rpartition("\n")[2]
            raise _Failure(f"crashed with exit code {process.returncode}: {last_line}") from None

    def _wait(self, seconds: float, if_late: str) -> None:
        deadline = time.monotonic() + seconds
        self._group_bytes = 0
        while not self._connection.poll(WATCH_SECONDS):
            self._group_bytes = max(self._group_bytes, self._resident_bytes())
            if time.monotonic() > deadline:
                raise _Failure(if_late)
            if self._group_bytes > SHARE_OF_MEMORY * psutil.virtual_memory().total:
                raise _Failure("killed, out of memory")

    def _resident_bytes(self) -> int:
        """Of the process and its children."""
        assert self._process is not None
        try:
            process = psutil.Process(self._process.pid)
            return sum(member.memory_info().rss for member in [process, *process.children(recursive=True)])
        except psutil.NoSuchProcess:  # one of them has just ended
            return 0


def with_answer(row: Row, task: Task, answer: Answer) -> Row:
    """The coloring's side of the interval is counted here: no solver's word is taken for it."""
    colors = answer.colors
    if not task.graph.is_proper(colors, task.k):
        return dataclasses.replace(row, failure="the coloring is not proper")
    colored = np.flatnonzero(colors != UNCOLORED)
    if task.allowed is not None and not task.allowed[colored, colors[colored]].all():
        return dataclasses.replace(row, failure="a vertex has a color that is not on its list")
    if task.planning is not None and not task.planning.is_kept_by(colors):
        return dataclasses.replace(row, failure="the coloring breaks a capacity or a separation")
    row = dataclasses.replace(row, stats=dict(answer.stats))
    if not task.is_chromatic:
        return dataclasses.replace(row, value=task.graph.value(colors), upper_bound=answer.bound)
    if len(colored) < task.graph.n:
        return dataclasses.replace(row, failure="a vertex has no color")
    return dataclasses.replace(row, value=answer.bound, upper_bound=len(np.unique(colors)))
