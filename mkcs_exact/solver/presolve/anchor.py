"""Trade allowed colors for a required clique of k *anchors*: anchor c is joined to all that may not take c.

The colors are then interchangeable, as class branching needs. But the anchors tie the whole graph together,
and the methods for allowed colors no longer apply, so this is for the pieces that suit class branching.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Self

import numpy as np

from mkcs_exact.model.graph import MAX_TOTAL_WEIGHT, UNCOLORED, Graph, Ints
from mkcs_exact.model.node import Arrays
from mkcs_exact.model.problem import Constraint, Problem
from mkcs_exact.proof import steps
from mkcs_exact.proof.steps import Step
from mkcs_exact.solver.presolve.plan import Plan, PlanRecord, Reduce, Reducer, Reduction

# Backtracking is quicker on fewer vertices.
_LEAST_VERTICES, _SMALL, _MEDIUM, _FEW_COLORS = 30, 150, 500, 10


class Anchor(Reduction):
    name = "anchor"
    handles = Constraint.ALLOWED | Constraint.REQUIRED

    def __init__(self, problem: Problem, reduce: Reduce) -> None:
        assert problem.allowed is not None
        graph, n, k = problem.graph, problem.graph.n, problem.k
        forbidden, clique = np.argwhere(~problem.allowed) + [0, n], np.transpose(np.triu_indices(k, 1)) + n
        weights = np.concatenate([graph.weights, np.full(k, graph.weights.min())])
        anchored = Graph.from_edges(n + k, np.concatenate([graph.edges(), forbidden, clique]), weights)
        self._n, self._k, self._added = n, k, int(weights[n:].sum())
        self._floor = problem.required_weight + self._added
        required = np.concatenate([problem.required_mask, np.ones(k, dtype=bool)])
        self._anchored = reduce(Problem(anchored, k, required=required))

    @classmethod
    def apply(cls, problem: Problem, reducer: Reducer) -> Self | None:
        if problem.allowed is None:
            return None
        graph, k = problem.graph, problem.k
        fits = k <= graph.n and graph.total_weight + k * int(graph.weights.min()) <= MAX_TOTAL_WEIGHT
        return cls(problem, reducer.reduce) if fits and _suits_class_branching(problem) else None

    @classmethod
    def rebuild(cls, problem: Problem, arrays: Arrays, reduce: Reduce) -> Self:
        return cls(problem, reduce)

    def records(self) -> Iterator[PlanRecord]:
        yield PlanRecord(self.name, {})
        yield from self._anchored.records()

    def bounds(self) -> tuple[int, int]:
        lower, upper = (b - self._added if b >= self._floor else 0 for b in self._anchored.bounds())
        return lower, upper

    def colors(self) -> Ints:
        if self._anchored.bounds()[0] < self._floor:
            return np.full(self._n, UNCOLORED)
        colors, anchors = np.split(self._anchored.colors(), [self._n])
        return np.where(colors == UNCOLORED, UNCOLORED, np.argsort(anchors)[colors])

    def proof(self) -> Iterator[Step]:
        yield steps.anchor()
        yield from self._anchored.proof()

    def open_pieces(self) -> Iterator[Plan]:
        return self._anchored.open_pieces()

    def offer(self, colors: Ints) -> None:
        self._anchored.offer(np.concatenate([colors, np.arange(self._k)]))


def _suits_class_branching(problem: Problem) -> bool:
    """Short lists on a sparse graph leave little to branch on, and the anchors would only widen it."""
    n, k = problem.graph.n, problem.k
    density, allowed_part = 2 * problem.graph.edge_count / n**2, problem.color_counts().mean() / k
    if _LEAST_VERTICES <= n <= _SMALL:
        return density >= 0.13 or allowed_part >= 0.8
    # The larger the graph, the denser it must be for its classes to stay small.
    return _SMALL < n <= _MEDIUM and k <= _FEW_COLORS and density >= n / 1100
