"""The walk by ejection, in its two moods, as methods whose roots never close."""

from __future__ import annotations

import numpy as np

from mkcs_exact.algorithms.heuristics import fitting
from mkcs_exact.algorithms.heuristics.ejection import Walk
from mkcs_exact.model.graph import UNCOLORED, Graph
from mkcs_exact.model.node import Node
from mkcs_exact.model.problem import EVERY_CONSTRAINT, Problem
from mkcs_exact.solver.search.method import Method
from mkcs_exact.solver.search.task import Settings, Task

_STEPS_PER_WORK = 400
# The first episode has this many steps for each vertex, arc and color. Each later one is longer.
_FIRST_EPISODE, _GROWTH = 30, 1.5
_LONGEST_SLICE = 20_000 * _STEPS_PER_WORK
_STAGES = 20
# In mean weights.
_FIRST_HEAT, _LAST_HEAT = 0.25, 0.07


class Insisting(Method):
    """Each episode begins at the incumbent, with fresh prices."""

    name = "insisting"
    handles = EVERY_CONSTRAINT
    is_heuristic = replicates = pauses_quickly = True
    _walk: Walk | None = None
    _length = 0

    @staticmethod
    def fits(problem: Problem, settings: Settings) -> bool:
        return settings.heuristics and problem.is_planning

    @staticmethod
    def warm_up() -> None:
        fitting.warm_up()
        Walk(Problem(Graph.from_edges(2, [(0, 1)]), 1), np.full(2, UNCOLORED), [0]).insist(1)

    def expand(self, node: Node, task: Task) -> list[Node]:
        cells = (self.graph.n + len(self.graph.adjacent)) * self.problem.k
        if self._walk is None or self._walk.steps >= self._length:
            self._walk = Walk(
                self.problem, task.incumbent.colors, [self.settings.seed, task.serial, task.work]
            )
            self._length = int(_GROWTH * self._length) or _FIRST_EPISODE * cells
            task.spend(150 + cells / _STEPS_PER_WORK)
        walk, before = self._walk, self._walk.steps
        self._advance(walk, min(_LONGEST_SLICE, self._length // _STAGES + 1, task.budget * _STEPS_PER_WORK))
        task.spend(20 + (walk.steps - before + 4 * self.graph.n) / _STEPS_PER_WORK)
        task.offer(walk.best())
        if walk.is_full:
            task.give_up()
        return [node]

    def _advance(self, walk: Walk, steps: int) -> None:
        walk.insist(steps)


class Cooling(Insisting):
    """Each episode cools evenly, and the next one takes longer over it."""

    name = "cooling"

    def _advance(self, walk: Walk, steps: int) -> None:
        weights = self.graph.weights
        last = _LAST_HEAT * (weights.min() / weights.mean()) ** 0.5
        walk.anneal(_FIRST_HEAT * (last / _FIRST_HEAT) ** (walk.steps / self._length), steps)
