"""Run assignments on Dask distributed. The node manager stays here, so a lost task loses no node."""

from __future__ import annotations

import asyncio
import contextlib
import pickle
import uuid
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from distributed import KilledWorker

from mkcs_exact.solver.run.dask import remote
from mkcs_exact.solver.run.dask.tasks import Census, entry_point, lasting_error, start_on_loop
from mkcs_exact.solver.run.status import log
from mkcs_exact.solver.run.threads import Threads
from mkcs_exact.solver.search.explore import Assignment, Outcome
from mkcs_exact.solver.search.piece import Piece
from mkcs_exact.solver.search.task import SECOND
from mkcs_exact.solver.search.workers import Report
from mkcs_exact.support.version import __version__

# A round trip through the scheduler takes some tens of milliseconds.
SHORTEST_TURN = SECOND // 10
_BYTES_PER_WORK = 10


def capacity_of(threads: int) -> int:
    """Spare tasks hide the time that a result takes to come back."""
    return threads + 1 + threads // 8


def for_sending(assignment: Assignment) -> Assignment:
    """Large nodes get longer turns, so that sending them stays a small part of the time."""
    least = sum(node.nbytes for node in assignment.nodes) // _BYTES_PER_WORK
    return assignment._replace(budget=max(assignment.budget, least))


@dataclass
class _RemoteTask:
    piece: Piece
    future: Any = None


class Cluster:
    """If the scheduler goes away, the run goes on with the `local` threads.

    The coroutines run on the client's event loop, where no reply waits for another.
    """

    def __init__(self, client: Any, local: Threads) -> None:
        self._client = client
        self._local = local
        self._entry_point = entry_point(f"{remote.__name__}:carry_out")
        self._run = uuid.uuid4().hex
        self._problems: dict[str, Any] = {}
        # Whoever removes a task reports on it.
        self._tasks: dict[int, _RemoteTask] = {}
        self._census = Census(client)
        self._has_left = False

    def capacity(self) -> int:
        if self._has_left:
            return self._local.capacity()
        return capacity_of(self._census.threads or 0)

    def shortest_turn(self) -> int:
        return self._local.shortest_turn() if self._has_left else SHORTEST_TURN

    def submit(self, piece: Piece, assignment: Assignment, stop: Callable[[], bool]) -> None:
        if self._has_left:
            self._local.submit(piece, assignment, stop)
            return
        assignment = for_sending(assignment)
        task = self._tasks[assignment.serial] = _RemoteTask(piece)
        order = remote.pack((assignment, piece.incumbent.colors))
        start_on_loop(self._client, self._follow, assignment.serial, task, order)

    def recall(self, piece: Piece) -> None:
        self._problems.pop(piece.key, None)
        for serial, task in self._tasks.copy().items():
            if task.piece is piece:
                self._report(serial, None)

    def next_report(self, seconds: float) -> Report | None:
        if not self._has_left and self._census.has_lost_scheduler():
            self._leave()
        return self._local.next_report(seconds)

    def close(self) -> None:
        self._leave()
        self._local.close()

    def _leave(self) -> None:
        self._has_left = True
        self._census.close()
        for serial in self._tasks.copy():
            self._report(serial, None)
        self._problems.clear()

    def _report(self, serial: int, outcome: Outcome | BaseException | None) -> None:
        task = self._tasks.pop(serial, None)
        if task is not None:
            self._local.reports.put((serial, outcome))
            if task.future is not None:
                # Dask cancels a task once no future refers to it.
                with contextlib.suppress(RuntimeError, AttributeError):  # The client's loop has ended.
                    task.future.release()

    async def _follow(self, serial: int, task: _RemoteTask, order: bytes) -> None:
        piece = task.piece
        arguments = (__version__, f"{self._run}-{piece.key}", order)
        try:
            # Dask keeps a task near its inputs, so a task names the graph only when its worker lacks it.
            reply = await self._call(serial, task, *arguments)
            if isinstance(reply, str):
                problem = self._problem(piece)
                reply = await self._call(
                    serial, task, *arguments, problem, workers=[reply], allow_other_workers=True
                )
            outcome, pools = pickle.loads(reply)
            outcome.stats["cluster_tasks"] += 1
            piece.methods.pools.update(pools)
            self._report(serial, outcome)
        except (Exception, asyncio.CancelledError) as error:
            if serial in self._tasks:
                self._report(serial, self._fatal(error, task))

    async def _call(self, serial: int, task: _RemoteTask, *arguments: Any, **placement: Any) -> Any:
        key = f"mkcs-{uuid.uuid4().hex}"
        task.future = self._client.submit(self._entry_point, *arguments, key=key, **placement)
        if serial not in self._tasks:
            task.future.release()
            raise asyncio.CancelledError
        return await self._client.gather(task.future, asynchronous=True)

    def _problem(self, piece: Piece) -> Any:
        future = self._problems.get(piece.key)
        if future is None or future.status in ("error", "cancelled"):
            key = f"mkcs-graph-{uuid.uuid4().hex}"
            # As a task's result, unlike scattered data, it outlives the worker that holds it.
            packed = remote.pack((piece.problem, piece.methods.settings, dict(piece.methods.pools)))
            future = self._client.submit(bytes, packed, key=key)
            self._problems[piece.key] = future
        return future

    def _fatal(self, error: BaseException, task: _RemoteTask) -> BaseException | None:
        """The error if it would only happen again, or None if the task was merely lost."""
        if isinstance(error, KilledWorker):
            log.warning(
                "several Dask workers died on one task, perhaps for lack of memory; it will run again"
            )
            return None
        return lasting_error(error, task.future, self._client)
