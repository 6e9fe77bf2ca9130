"""Run assignments in threads. The kernels and the libraries release the GIL."""

from __future__ import annotations

import contextlib
import queue
import threading
from collections.abc import Callable

from mkcs_exact.solver.run.background import join_all, start_thread
from mkcs_exact.solver.search.explore import Assignment, Outcome
from mkcs_exact.solver.search.piece import Piece
from mkcs_exact.solver.search.workers import Report
from mkcs_exact.support.blas import one_blas_thread
from mkcs_exact.support.jit import attempt
from mkcs_exact.support.memory import need_room, plain_memory_errors

Job = tuple[Piece, Assignment, Callable[[], bool]]

_CLOSE_SECONDS = 0.05


class Threads:
    """They start only when there is work for them."""

    def __init__(self, count: int) -> None:
        self.reports: queue.SimpleQueue[Report] = queue.SimpleQueue()
        self._count = count
        self._jobs: queue.SimpleQueue[Job | None] = queue.SimpleQueue()
        self._threads: list[threading.Thread] = []
        self._idle = threading.Semaphore(0)

    def capacity(self) -> int:
        return self._count

    def shortest_turn(self) -> int:
        return 0

    def submit(self, piece: Piece, assignment: Assignment, stop: Callable[[], bool]) -> None:
        if not self._idle.acquire(blocking=False):
            try:
                self._threads.append(start_thread("worker", self._serve))
            except MemoryError:
                if not self._threads:
                    raise
                self._count = len(self._threads)
        self._jobs.put((piece, assignment, stop))

    def recall(self, piece: Piece) -> None:
        """A thread sees that for itself, through its `stop`."""

    def next_report(self, seconds: float) -> Report | None:
        try:
            return self.reports.get(timeout=seconds)
        except queue.Empty:
            return None

    def close(self) -> None:
        for _ in self._threads:
            self._jobs.put(None)
        join_all(self._threads, _CLOSE_SECONDS)

    def _serve(self) -> None:
        with contextlib.ExitStack() as held:
            is_new = True
            while job := self._jobs.get():
                piece, assignment, stop = job
                outcome: Outcome | BaseException
                try:
                    with plain_memory_errors():
                        need_room()
                        if is_new:
                            held.enter_context(one_blas_thread())
                            is_new = False
                        outcome = attempt(piece.methods.carry_out, assignment, piece.incumbent, stop)
                except MemoryError:
                    outcome = MemoryError()  # Without the traceback, which keeps the method's memory.
                except BaseException as error:
                    outcome = error
                self._idle.release()
                self.reports.put((assignment.serial, outcome))
