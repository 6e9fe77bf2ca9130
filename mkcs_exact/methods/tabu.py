"""The heuristics, as a method whose root never closes."""

from __future__ import annotations

import numpy as np

from mkcs_exact.graph import UNCOLORED, Graph
from mkcs_exact.heuristics.annealing import anneal
from mkcs_exact.heuristics.episodes import Episodes
from mkcs_exact.node import Node
from mkcs_exact.problem import Problem
from mkcs_exact.search.method import Method, Standing
from mkcs_exact.search.task import Settings, Task


class TabuSearch(Method):
    name = "tabu"
    is_heuristic = pauses_quickly = True
    _episodes: Episodes | None = None

    @staticmethod
    def supports(problem: Problem, settings: Settings) -> bool:
        return settings.heuristics and not problem.has_rules

    @classmethod
    def share(cls, standing: Standing, earned: float, proof_in_sight: bool) -> float:
        """Large while the incumbent is improving."""
        n = standing.problem.graph.n
        patience = min(2 * standing.improved_at, 5000 * n) + 100 * n
        least = 0.3 if standing.nearly_colorable or not proof_in_sight else 0.05
        return max(least, patience / (patience + 2 * (standing.work - standing.improved_at)))

    @staticmethod
    def warm_up() -> None:
        edge = Graph.from_edges(2, [(0, 1)])
        episodes = Episodes(edge, 1, 0)
        colors = episodes.improve(episodes.run(np.full(2, UNCOLORED))[0], 1)
        next(anneal(edge, 1, np.random.default_rng(0), lambda: colors))

    def expand(self, node: Node, task: Task) -> list[Node]:
        if self._episodes is None:
            # The serial number keeps a resumed run from repeating its walks.
            self._episodes = Episodes(self.graph, self.problem.k, [self.settings.seed, task.serial])
        colors, work = self._episodes.run(task.incumbent.colors)
        task.offer(colors)
        task.spend(work)
        task.stats["tabu_episodes"] += 1
        return [node]
