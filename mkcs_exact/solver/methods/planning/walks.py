"""The walk by ejection, in its two moods, as methods whose roots never close."""

from __future__ import annotations

from abc import abstractmethod

import numpy as np

from mkcs_exact.algorithms.heuristics import fitting
from mkcs_exact.algorithms.heuristics.ejection import Walk
from mkcs_exact.model.graph import UNCOLORED, Graph, Ints
from mkcs_exact.model.node import Node
from mkcs_exact.model.problem import EVERY_CONSTRAINT, Problem
from mkcs_exact.solver.search.method import Method
from mkcs_exact.solver.search.task import Settings, Task

_STEPS_PER_WORK = 350
# The first episode has this many steps for each vertex or arc and each color. Each later one is longer.
_FIRST_EPISODE, _GROWTH = 30, 1.25
_STAGES = 20
_LONGEST_SLICE = 5000 * _STEPS_PER_WORK
# In mean weights.
_FIRST_HEAT, _LAST_HEAT = 0.16, 0.1
# How many moves a better coloring is insisted on before a vertex is excused. The episodes take turns.
_PATIENCES = (300, 1000, 3000)


class _Walking(Method):
    """Each episode is a new walk, with fresh prices."""

    handles = EVERY_CONSTRAINT
    is_heuristic = replicates = pauses_quickly = True
    _walk: Walk | None = None
    _length = _episodes = 0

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
            seed = [self.settings.seed, task.serial, self._episodes]
            self._walk = self._begin(task.incumbent.colors, seed)
            self._length, self._episodes = (
                int(_GROWTH * self._length) or _FIRST_EPISODE * cells,
                self._episodes + 1,
            )
            task.spend(150 + cells / _STEPS_PER_WORK)
        walk, before = self._walk, self._walk.steps
        # An offer reads every edge, so a large graph needs a long slice.
        longest = max(4 * cells, _LONGEST_SLICE)
        self._advance(walk, min(self._length // _STAGES + 1, longest))
        task.spend(20 + (walk.steps - before + 4 * self.graph.n + len(self.graph.adjacent)) / _STEPS_PER_WORK)
        task.offer(walk.best())
        if walk.is_full:
            task.give_up()
        return [node]

    @abstractmethod
    def _begin(self, best: Ints, seed: list[int]) -> Walk: ...

    @abstractmethod
    def _advance(self, walk: Walk, steps: int) -> None: ...


class Insisting(_Walking):
    name = "insisting"

    def _begin(self, best: Ints, seed: list[int]) -> Walk:
        walk = Walk(self.problem, best, seed)
        walk.excuse_all()
        return walk

    def _advance(self, walk: Walk, steps: int) -> None:
        end = walk.steps + steps
        while walk.steps < end and not walk.is_full:
            walk.insist(_PATIENCES[self._episodes % len(_PATIENCES)])


class Cooling(_Walking):
    """Each episode cools evenly. Light vertices freeze last."""

    name = "cooling"

    def _begin(self, best: Ints, seed: list[int]) -> Walk:
        """Its heat does not melt the incumbent's layout, so two episodes of three begin with nothing."""
        return Walk(self.problem, np.full(len(best), UNCOLORED) if self._episodes % 3 else best, seed)

    def _advance(self, walk: Walk, steps: int) -> None:
        weights = self.graph.weights
        last = _LAST_HEAT * (weights.min() / weights.mean()) ** 0.5
        walk.anneal(_FIRST_HEAT * (last / _FIRST_HEAT) ** (walk.steps / self._length), steps)
