"""Run assignments in threads. The kernels and the libraries release the GIL."""

from __future__ import annotations

import queue
import threading
from collections.abc import Callable
from typing import Protocol

from mkcs_exact.search.explore import Assignment, Outcome
from mkcs_exact.search.piece import Piece

# An assignment's serial number, and its outcome, its error, or None if it was lost.
Report = tuple[int, Outcome | BaseException | None]
Reports = queue.SimpleQueue[Report]


class Workers(Protocol):
    def capacity(self) -> int:
        """How many assignments should be under way at once."""
        ...

    def submit(self, piece: Piece, assignment: Assignment, stop: Callable[[], bool]) -> None: ...

    def close(self) -> None: ...


class Threads:
    """Daemon threads, so that a library call that cannot be stopped does not hold up the answer."""

    def __init__(self, count: int, reports: Reports) -> None:
        self._count = count
        self._reports = reports
        self._jobs: queue.SimpleQueue[tuple[Piece, Assignment, Callable[[], bool]] | None] = queue.SimpleQueue()
        self._started = 0
        self._idle = threading.Semaphore(0)

    def capacity(self) -> int:
        return self._count

    def submit(self, piece: Piece, assignment: Assignment, stop: Callable[[], bool]) -> None:
        if not self._idle.acquire(blocking=False):
            self._started += 1
            threading.Thread(target=self._serve, name="mkcs-worker", daemon=True).start()
        self._jobs.put((piece, assignment, stop))

    def close(self) -> None:
        for _ in range(self._started):
            self._jobs.put(None)

    def _serve(self) -> None:
        while job := self._jobs.get():
            piece, assignment, stop = job
            outcome: Outcome | BaseException
            try:
                outcome = piece.toolbox.carry_out(assignment, piece.incumbent, stop)
            except BaseException as error:
                outcome = error
            self._idle.release()
            self._reports.put((assignment.serial, outcome))
