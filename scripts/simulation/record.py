"""Measure the tasks of a real run. It has one worker, but divides its tree as a large cluster would."""

from __future__ import annotations

import pickle
import time
from collections import defaultdict
from collections.abc import Callable
from typing import NamedTuple, cast
from unittest import mock

from mkcs_exact.instance import Instance
from mkcs_exact.options import Options
from mkcs_exact.result import Result
from mkcs_exact.run.dask.cluster import SHORTEST_TURN
from mkcs_exact.run.dask.remote import pack
from mkcs_exact.search import manager
from mkcs_exact.search.explore import Assignment, MethodCache, Outcome
from mkcs_exact.search.gathering import Part, is_parked
from mkcs_exact.search.task import Incumbent
from mkcs_exact.search.turns import Turn, shape_turn
from mkcs_exact.solve import solve_instance
from scripts.simulation.replay import Measured


class Recording(NamedTuple):
    """`tasks` are those that the proof needed. `all_seconds` includes the methods that lost the race."""

    result: Result
    tasks: list[Measured]
    all_seconds: float
    manager_seconds: float


class _Recorder:
    def __init__(self) -> None:
        self.tasks: dict[int, Measured] = {}
        self.methods: dict[int, str] = {}
        self.improvers: set[int] = set()
        self.manager_seconds = 0.0
        self.work = 0
        self._carry_out = MethodCache.carry_out
        # For each open node, the tasks that it waits for.
        self._holders: defaultdict[int, set[int]] = defaultdict(set)
        self._last_improver: dict[Incumbent, int] = {}
        self._process_seconds: float | None = None

    def carry_out(
        self, methods: MethodCache, assignment: Assignment, incumbent: Incumbent, stop: Callable[[], bool]
    ) -> Outcome:
        # Processor time, which a busy machine distorts least. Between two tasks, only the manager works.
        started, value, serial = time.process_time(), incumbent.value, assignment.serial
        if self._process_seconds is not None:
            self.manager_seconds += started - self._process_seconds
        outcome = self._carry_out(methods, assignment, incumbent, stop)
        seconds = time.process_time() - started

        parents = {parent for node in assignment.nodes for parent in self._holders.pop(node.id, ())}
        if incumbent in self._last_improver:
            parents.add(self._last_improver[incumbent])
        if incumbent.value > value:
            self._last_improver[incumbent] = serial
            self.improvers.add(serial)
        for node in outcome.nodes:
            self._holders[cast(Part, node.state).whole if is_parked(node) else node.id].add(serial)
        self.tasks[serial] = Measured(serial, seconds, tuple(sorted(parents)))
        self.work += outcome.work
        self.methods[serial] = assignment.method.name

        # On a cluster, the manager also packs each assignment and unpacks its outcome.
        reply = pack(outcome)
        self._process_seconds = time.process_time()
        pack(assignment)
        pickle.loads(reply)
        return outcome

    def needed(self, provers: set[str]) -> list[Measured]:
        serials = self.improvers | {serial for serial, method in self.methods.items() if method in provers}
        for task in reversed(self.tasks.values()):
            if task.serial in serials:
                serials.update(task.parents)
        return [task for task in self.tasks.values() if task.serial in serials]


def record(instance: Instance, k: int, strategy: str, workers: int, turn: int = SHORTEST_TURN) -> Recording:
    """Solve with the turns that `workers` would get while nodes are scarce."""
    recorder = _Recorder()

    def as_on_a_cluster(waiting: int, budget: int, capacity: int, shortest: int) -> Turn:
        if recorder.work < manager.INLINE_WORK:
            return shape_turn(waiting, budget, capacity, shortest)
        return shape_turn(1, budget, workers, shortest)._replace(budget=turn)

    with (
        mock.patch.object(MethodCache, "carry_out", lambda *arguments: recorder.carry_out(*arguments)),
        mock.patch.object(manager, "shape_turn", as_on_a_cluster),
    ):
        result = solve_instance(instance, k, Options(strategy=strategy, workers=1))
    provers = {name.removeprefix("proved_by_") for name in result.stats if name.startswith("proved_by_")}
    all_seconds = sum(task.seconds for task in recorder.tasks.values())
    return Recording(
        result, recorder.needed(provers), all_seconds, recorder.manager_seconds / max(1, len(recorder.tasks))
    )
