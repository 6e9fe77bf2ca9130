"""Bounds from the automorphisms: the reduced θ³, averages over subgraphs, and branching on orbits."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from mkcs_exact.algorithms.heuristics.greedy import peel_stable_sets
from mkcs_exact.algorithms.symmetry.jobs import Job, complete
from mkcs_exact.model.graph import UNCOLORED, Graph, Ints, Mask
from mkcs_exact.model.node import Node
from mkcs_exact.model.problem import EVERY_CONSTRAINT
from mkcs_exact.proof import steps
from mkcs_exact.solver.methods.symmetric.base import SymmetricMethod
from mkcs_exact.solver.search.method import PieceView

if TYPE_CHECKING:
    from mkcs_exact.algorithms.symmetry.claims import Claim


class OrbitBranching(SymmetricMethod):
    """It bounds the problem without its constraints."""

    name = "orbits"
    handles = EVERY_CONSTRAINT
    _claim: Claim | None = None
    _offered: Mask | None = None

    @classmethod
    def work_left(cls, view: PieceView) -> float:
        """The root's bounds end many runs, and have no trend. Those of a circulant take longest."""
        problem, work = view.problem, view.work_of(cls.name)
        is_at_the_root = view.forecast_of(cls.name) is None
        if is_at_the_root and work < 2 * cls.trial_work(problem) + 400 * problem.graph.n:
            return cls.trial_work(problem)
        return super().work_left(view)

    @staticmethod
    def warm_up() -> None:
        from mkcs_exact.algorithms.symmetry.claims import Claim

        square = Graph.from_edges(4, [(0, 1), (1, 2), (2, 3), (3, 0)])
        complete(Claim(square, 1, np.random.default_rng(0), lambda rule: rule == "plain_search").descend(int))

    def _use(self, generators: Ints, random: np.random.Generator) -> Job[None]:
        from mkcs_exact.algorithms.symmetry.claims import Claim

        claim = self._claim = Claim(self.graph, self.problem.k, random, self.settings.uses, generators)
        self._offered = claim.heaviest
        yield from claim.root_bounds
        # If a class meets its own bound, few cases are heavy enough, and the first step decides.
        if claim.k * (self.graph.weights @ claim.heaviest) >= claim.bound:
            yield from claim.lower(claim.bound - 1)
        self._task.forecast = claim.bound
        yield from claim.descend(lambda: self._task.target - 1)

    def _report(self, node: Node) -> bool:
        if claim := self._claim:
            self._task.tighten(node, claim.bound, lambda: [steps.symmetry(claim.bound), *claim.proof()])
            if claim.heaviest is not self._offered and not self.problem.has_constraints:
                self._task.offer(peel_stable_sets(self.problem, np.where(claim.heaviest, 0, UNCOLORED)))
            if (members := self._new_class()) is not None:
                claim.meet(members)
            self._offered = claim.heaviest
        return super()._report(node)
