"""The heuristics, as a method whose root never closes."""

from __future__ import annotations

from mkcs_exact.heuristics.episodes import Episodes
from mkcs_exact.node import Node
from mkcs_exact.search.task import Problem, Task


class TabuSearch:
    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._episodes: Episodes | None = None

    @staticmethod
    def suits(problem: Problem) -> bool:
        return problem.heuristics

    def expand(self, node: Node, task: Task) -> list[Node]:
        problem = self._problem
        if self._episodes is None:
            # The serial number keeps a resumed run from repeating its walks.
            self._episodes = Episodes(problem.graph, problem.k, [problem.seed, task.serial])
        colors, work = self._episodes.run(task.incumbent.colors)
        task.offer(colors)
        task.spend(work)
        task.stats["tabu_episodes"] += 1
        return [node]
