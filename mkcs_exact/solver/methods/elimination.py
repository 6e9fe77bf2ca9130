"""Dynamic programming over a tree decomposition of the whole graph, where one is narrow enough."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from mkcs_exact.algorithms.ranks.growth import grow
from mkcs_exact.algorithms.width import planning
from mkcs_exact.algorithms.width.bags import MOST_COLORS, WIDEST
from mkcs_exact.algorithms.width.program import Program
from mkcs_exact.model.graph import Graph
from mkcs_exact.model.node import Node, NodeState
from mkcs_exact.model.problem import Constraint, Problem
from mkcs_exact.proof import steps
from mkcs_exact.solver.search.method import Method, PieceView
from mkcs_exact.solver.search.task import Settings, Task

# The search for a better order gets this share of what the best one would cost.
_PLANNING_SHARE = 0.15
# Tables that do not fit are given up when their steps, and the tries to better them, have grown too many.
_LEAST_TRIES, _HOPELESS = 2, 2**38
# A part of this size shows for less that a large graph is too wide.
_SAMPLE_VERTICES = 4000
_SLICE_WORK = 50_000


@dataclass(frozen=True, eq=False)
class _Planned(NodeState):
    work_left: float


class DynamicProgramming(Method):
    """The tables are not in the node, so a resumed run starts them anew."""

    name = "elimination"
    handles = Constraint.ALLOWED | Constraint.REQUIRED
    pauses_quickly = True
    _program: Program | None = None
    _tries = _planning_work = 0
    _is_running = False

    @staticmethod
    def fits(problem: Problem, settings: Settings) -> bool:
        graph = problem.graph
        return problem.k <= MOST_COLORS and graph.edge_count <= graph.n * min(WIDEST, graph.n // 8 + 8)

    @staticmethod
    def setup_work(problem: Problem) -> float:
        return 500 + 2 * problem.graph.edge_count

    @classmethod
    def trial_work(cls, problem: Problem) -> float:
        # One order tells.
        return cls.setup_work(problem)

    @classmethod
    def work_left(cls, view: PieceView) -> float:
        states = [node.state for node in view.nodes_of(cls.name)]
        return min((s.work_left for s in states if isinstance(s, _Planned)), default=view.work_of(cls.name))

    @staticmethod
    def warm_up() -> None:
        planning.warm_up()
        grow(Graph.from_edges(2, [(0, 1)]), np.arange(1), 2, np.ones(2))

    def expand(self, node: Node, task: Task) -> list[Node]:
        if not self._tries:
            self._random = np.random.default_rng([self.settings.seed, task.serial])
        while self._is_running or not self._is_hopeless():
            program = self._program
            if program is None or not (
                self._is_running or self._planning_work > _PLANNING_SHARE * program.cost
            ):
                self._try_an_order(task)
            elif self._run(program, node, task):
                return []
            if task.should_pause():
                break
        else:
            task.give_up()
        node.state = _Planned(self._work_left())
        return [node]

    def _is_hopeless(self) -> bool:
        program = self._program
        if self._tries < _LEAST_TRIES:
            return False
        return program is None or (program.cost == math.inf and program.steps * self._tries**1.5 > _HOPELESS)

    def _work_left(self) -> float:
        if self._is_hopeless() and not self._is_running:
            return math.inf
        if self._program is None:
            return self._planning_work
        if self._is_running:
            # Tables that outlast their estimate may well last several times as long again.
            left = self._program.cost - self._program.work
            return max(left, -10 * left, self._program.work / 10)
        # The first few orders are far from the best.
        return self._program.expected_work * min(1, self._tries / 6)

    def _try_an_order(self, task: Task) -> None:
        if not self._tries and self.graph.n > 3 * _SAMPLE_VERTICES and self._has_a_wide_part(task):
            self._tries = _LEAST_TRIES
            return
        program, work = planning.plan(self.problem, self._tries, self._random)
        self._tries, self._planning_work = self._tries + 1, self._planning_work + work
        task.spend(work)
        if program and (
            not self._program or (program.cost, program.steps) < (self._program.cost, self._program.steps)
        ):
            self._program = program

    def _has_a_wide_part(self, task: Task) -> bool:
        center = np.array([self.graph.degrees.argmax()])
        part = self.problem.on(np.sort(grow(self.graph, center, _SAMPLE_VERTICES, np.ones(self.graph.n))))
        for attempt in range(_LEAST_TRIES):
            program, work = planning.plan(part, attempt, self._random)
            task.spend(work)
            if program and program.steps <= _HOPELESS:
                return False
        return True

    def _run(self, program: Program, node: Node, task: Task) -> bool:
        """Go on with the tables. Return whether the node is closed."""
        before, is_done = program.work, program.run(min(_SLICE_WORK, task.remaining))
        self._is_running = is_done is None
        if is_done:
            optimum, order = program.optimum(), program.order
            if optimum is not None and optimum >= task.target:
                task.offer(program.colors())
            whole = [(order, self.graph.weights[order])]
            task.tighten(node, optimum or 0, lambda: [steps.with_patches(steps.ranks(1, []), whole)])
        task.spend(program.work - before)
        return bool(is_done)
