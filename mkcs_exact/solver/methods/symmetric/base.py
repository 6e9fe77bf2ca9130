"""What the two methods share: the group, and a search that is one long job."""

from __future__ import annotations

from abc import abstractmethod

import numpy as np

from mkcs_exact.algorithms.heuristics.greedy import peel_stable_sets
from mkcs_exact.algorithms.symmetry.jobs import Job
from mkcs_exact.algorithms.symmetry.screening import MOST_VERTICES, large_group
from mkcs_exact.model.graph import UNCOLORED, Ints, Mask
from mkcs_exact.model.node import Node
from mkcs_exact.model.problem import Problem
from mkcs_exact.solver.search.method import Method, PieceView
from mkcs_exact.solver.search.task import Settings, Task

# Smaller graphs are soon solved without their symmetry.
LEAST_VERTICES = 40
GROUP = "automorphisms"


class SymmetricMethod(Method):
    """Its whole search is one node, which starts anew on another worker. It needs a large group."""

    _job: Job[None] | None = None
    _known: Ints | None = None

    @staticmethod
    def fits(problem: Problem, settings: Settings) -> bool:
        return LEAST_VERTICES <= problem.graph.n <= MOST_VERTICES

    @staticmethod
    def setup_work(problem: Problem) -> float:
        return 1000 + problem.graph.edge_count / 100

    @classmethod
    def trial_work(cls, problem: Problem) -> float:
        return 30_000 + problem.graph.edge_count / 8 + problem.graph.n**2 / 100

    @classmethod
    def can_help(cls, view: PieceView) -> bool:
        return GROUP not in view.pools or len(view.pools[GROUP]) > 0

    def expand(self, node: Node, task: Task) -> list[Node]:
        self._task = task
        self._job = self._job or self._run(np.random.default_rng([self.settings.seed, task.serial]))
        for work in self._job:
            task.spend(work)
            if self._report(node) or task.should_pause():
                return [node]
        self._report(node)
        task.give_up()
        return [node]

    def _run(self, random: np.random.Generator) -> Job[None]:
        search = self._find_group()
        # The other method may find it first.
        while GROUP not in self.pools:
            yield next(search, 0)
        if len(self.pools[GROUP]):
            yield from self._use(self.pools[GROUP].astype(np.int64), random)

    def _find_group(self) -> Job[None]:
        self.pools[GROUP] = yield from large_group(self.graph)

    @abstractmethod
    def _use(self, generators: Ints, random: np.random.Generator) -> Job[None]:
        """It imports what it needs, since most runs never get here."""

    def _new_class(self) -> Mask | None:
        """If the incumbent is new, its heaviest class, made maximal."""
        if (colors := self._task.incumbent.colors) is self._known:
            return None
        self._known = colors
        heaviest = np.bincount(colors - UNCOLORED, self.graph.weights, 2)[1:].argmax()
        self._task.spend(self.graph.n / 10 + self.graph.edge_count / 300)
        return peel_stable_sets(Problem(self.graph, 1), np.where(colors == heaviest, 0, UNCOLORED)) == 0

    def _report(self, node: Node) -> bool:
        """Pass on what the job has found, and return whether that closes the node."""
        return node.bound < self._task.target
