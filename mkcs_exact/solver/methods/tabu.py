"""Tabu search, as a method whose root never closes."""

from __future__ import annotations

import numpy as np

from mkcs_exact.algorithms.heuristics.episodes import Episodes
from mkcs_exact.model.graph import UNCOLORED, Graph
from mkcs_exact.model.node import Node
from mkcs_exact.model.problem import Constraint, Problem
from mkcs_exact.solver.search.method import Method
from mkcs_exact.solver.search.task import Settings, Task


class TabuSearch(Method):
    name = "tabu"
    handles = Constraint.ALLOWED | Constraint.REQUIRED
    is_heuristic = replicates = pauses_quickly = True
    _episodes: Episodes | None = None

    @staticmethod
    def fits(problem: Problem, settings: Settings) -> bool:
        return settings.heuristics

    @staticmethod
    def warm_up() -> None:
        edge = Graph.from_edges(2, [(0, 1)])
        episodes = Episodes(Problem(edge, 1), 0)
        episodes.improve(episodes.run(np.full(2, UNCOLORED))[0], 1)

    def expand(self, node: Node, task: Task) -> list[Node]:
        if self._episodes is None:
            # The serial number keeps a resumed run from repeating its walks.
            self._episodes = Episodes(self.problem, [self.settings.seed, task.serial])
        colors, work = self._episodes.run(task.incumbent.colors)
        task.offer(colors)
        task.spend(work)
        task.stats["tabu_episodes"] += 1
        return [node]
