"""The local search by swaps for one color, as a heuristic."""

from __future__ import annotations

import math

import numpy as np

from mkcs_exact.algorithms.heuristics import swaps
from mkcs_exact.algorithms.heuristics.crossover import crossover
from mkcs_exact.algorithms.heuristics.swaps import BEST_VALUE, STEPS, STEPS_PER_WORK, Swaps
from mkcs_exact.model.graph import UNCOLORED, Graph
from mkcs_exact.model.node import Node
from mkcs_exact.model.problem import Problem
from mkcs_exact.solver.search.method import Method, PieceView
from mkcs_exact.solver.search.task import Settings, Task

_SLICE_WORK = 5000
# Runs cool between these temperatures in turn, in mean weights. Meshes need the first kind, and graphs
# that encode formulas the second. A hot walk must get every place right at once, so it suits small graphs.
_TEMPERATURES, _MOST_VERTICES_FOR_HEAT = ((0.22, 0.06), (0.55, 0.3)), 4000
# The first run takes so much work a vertex, and each later one is longer by this factor.
_WORK_PER_VERTEX, _GROWTH = 10, 1.5
_WORK_FACTOR_PER_VERTEX, _MOST_GAP = 4, 20


class SwapSearch(Method):
    name = "swaps"
    is_heuristic = replicates = pauses_quickly = True
    _swaps: Swaps | None = None
    _runs = _run_start = _run_steps = 0

    @staticmethod
    def fits(problem: Problem, settings: Settings) -> bool:
        return problem.k == 1 and settings.heuristics

    @classmethod
    def trial_work(cls, problem: Problem) -> float:
        return 3 * _WORK_PER_VERTEX * problem.graph.n

    @classmethod
    def work_left(cls, view: PieceView) -> float:
        """A bound within a few vertices is often exact, but each one takes several times the work so far."""
        gap = (view.bound - view.value) / view.unit
        return view.work_of(cls.name) * _WORK_FACTOR_PER_VERTEX**gap if gap < _MOST_GAP else math.inf

    @staticmethod
    def warm_up() -> None:
        swaps.advance(swaps.begin(Graph.from_edges(2, [(0, 1)]), np.full(2, UNCOLORED), 0), 1, 0.0)

    def expand(self, node: Node, task: Task) -> list[Node]:
        if self._swaps is None:
            # The serial number keeps copies, and a resumed run, from repeating a walk.
            seed = int(np.random.default_rng([self.settings.seed, task.serial]).integers(1 << 62))
            self._swaps = swaps.begin(self.graph, task.incumbent.colors, seed)
            self._run_steps = _WORK_PER_VERTEX * STEPS_PER_WORK * self.graph.n
        walk, unit = self._swaps, self.graph.total_weight / self.graph.n
        while True:
            before = int(walk.counts[STEPS])
            if before >= self._run_start + self._run_steps:
                self._run_start, self._run_steps = before, int(_GROWTH * self._run_steps)
                self._runs += self.graph.n <= _MOST_VERTICES_FOR_HEAT
                if task.incumbent.value > walk.counts[BEST_VALUE]:
                    swaps.move_to(walk, task.incumbent.colors)
            hot, cold = _TEMPERATURES[self._runs % 2]
            temperature = hot + (cold - hot) * (before - self._run_start) / self._run_steps
            steps = min(STEPS_PER_WORK * min(_SLICE_WORK, task.remaining + 1), self._run_steps // 8)
            swaps.advance(walk, before + steps, unit * temperature)
            task.spend(10 + (walk.counts[STEPS] - before) / STEPS_PER_WORK)
            if task.should_pause():
                break
        # On a large graph, the walk is ahead of the incumbent in some places even while it is behind in all.
        colors = task.incumbent.colors
        for is_inside in (walk.best, walk.is_inside):
            colors = crossover(self.problem, np.where(is_inside, 0, UNCOLORED), colors)
        task.offer(colors)
        task.spend(self.graph.n / 30)
        return [node]
