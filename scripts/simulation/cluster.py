"""Workers on a simulated clock. Each task runs here at once, and reports when it would have ended there."""

from __future__ import annotations

import heapq
import pickle
import time
from collections.abc import Callable

from mkcs_exact.solver.run.dask.cluster import SHORTEST_TURN, capacity_of, for_sending
from mkcs_exact.solver.run.dask.remote import pack
from mkcs_exact.solver.search.explore import Assignment, MethodCache
from mkcs_exact.solver.search.piece import Piece
from mkcs_exact.solver.search.task import Incumbent
from mkcs_exact.solver.search.workers import Report


class SimulatedCluster:
    """Each task costs the manager `dispatch` seconds beside its own work, and travels for `latency` in all.

    The `timer` gives processor time, which a busy machine distorts least.
    """

    def __init__(
        self, workers: int, dispatch: float, latency: float, timer: Callable[[], float] = time.process_time
    ) -> None:
        self.clock = self.worker_seconds = self.manager_seconds = 0.0
        self.tasks = 0
        self._dispatch, self._latency, self._timer = dispatch, latency, timer
        self._free_at = [0.0] * workers
        # As on a cluster, a worker has its own caches and hears of a coloring only with its next task.
        self._pieces: list[dict[str, tuple[MethodCache, Incumbent]]] = [{} for _ in range(workers)]
        self._replies: list[tuple[float, int, bytes]] = []
        self._read_at = timer()

    def capacity(self) -> int:
        return capacity_of(len(self._free_at))

    def shortest_turn(self) -> int:
        return SHORTEST_TURN

    def submit(self, piece: Piece, assignment: Assignment, stop: Callable[[], bool]) -> None:
        order = pack(for_sending(assignment))
        self._charge_manager(self._dispatch)
        arrival = self.clock + self._latency / 2
        worker = min(range(len(self._free_at)), key=lambda number: max(arrival, self._free_at[number]))
        reply = self._carry_out(self._pieces[worker], piece, order)
        seconds = self._lap()
        self.tasks += 1
        self.worker_seconds += seconds
        self._free_at[worker] = max(arrival, self._free_at[worker]) + seconds
        heapq.heappush(self._replies, (self._free_at[worker] + self._latency / 2, assignment.serial, reply))

    def recall(self, piece: Piece) -> None:
        """Its tasks have run already."""

    def next_report(self, seconds: float) -> Report | None:
        self._charge_manager()
        if not self._replies or (not seconds and self._replies[0][0] > self.clock):
            return None
        arrival, serial, reply = heapq.heappop(self._replies)
        self.clock = max(self.clock, arrival)
        return serial, pickle.loads(reply)

    def close(self) -> None:
        self._charge_manager()

    @staticmethod
    def _carry_out(known: dict[str, tuple[MethodCache, Incumbent]], piece: Piece, order: bytes) -> bytes:
        colors = piece.incumbent.colors
        if piece.key not in known:
            methods = MethodCache(piece.problem, piece.methods.settings, dict(piece.methods.pools))
            known[piece.key] = methods, Incumbent(piece.problem, colors)
        methods, incumbent = known[piece.key]
        incumbent.offer(colors)
        return pack(methods.carry_out(pickle.loads(order), incumbent, lambda: False))

    def _charge_manager(self, more: float = 0.0) -> None:
        seconds = self._lap() + more
        self.clock += seconds
        self.manager_seconds += seconds

    def _lap(self) -> float:
        before, self._read_at = self._read_at, self._timer()
        return self._read_at - before
