"""Solves cases side by side on this machine, each job in a process of its own."""

from __future__ import annotations

import contextlib
import queue
import threading
import time
from collections import deque
from collections.abc import Iterable

from mkcs_exact.cli.study.case_process import CaseProcess
from mkcs_exact.cli.study.cases import Case
from mkcs_exact.cli.study.rows import Outcome
from mkcs_exact.model.options import usable_cores

_ECHO_SECONDS = 1.0


class Jobs:
    def __init__(self, cases: Iterable[Case], count: int) -> None:
        self.running: list[Case] = []
        self._waiting = deque(cases)
        self._workers = max(1, usable_cores() // count)
        self._ended: queue.SimpleQueue[tuple[Case, Outcome]] = queue.SimpleQueue()
        self._processes = [CaseProcess() for _ in range(min(count, len(self._waiting)))]
        for process in self._processes:
            threading.Thread(target=self._work, args=(process,), daemon=True).start()

    def next_outcome(self, seconds: float) -> tuple[Case, Outcome] | None:
        try:
            return self._ended.get(timeout=seconds)
        except queue.Empty:
            return None

    def close(self) -> None:
        """Cases that are under way save their checkpoints, unless Ctrl-C comes again."""
        self._waiting.clear()
        try:
            if any(case.arguments.get("checkpoint") for case in self.running.copy()):
                for process in self._processes:
                    process.interrupt()
                self._await_end()
        finally:
            for process in self._processes:
                process.close()

    def _await_end(self) -> None:
        # `timeout` and batch systems send their signal twice in a row.
        deaf_until = time.monotonic() + _ECHO_SECONDS
        while self.running:
            try:
                time.sleep(0.02)
            except KeyboardInterrupt:
                if time.monotonic() > deaf_until:
                    raise

    def _work(self, process: CaseProcess) -> None:
        with contextlib.suppress(IndexError):
            while case := self._waiting.popleft():
                self.running.append(case)
                workers = case.arguments["workers"] or self._workers
                self._ended.put((case, process.solve(case.arguments | {"workers": workers})))
                self.running.remove(case)
