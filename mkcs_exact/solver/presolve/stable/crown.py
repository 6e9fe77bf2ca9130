"""Take a *crown*: a stable set into which all the weight of its neighbors, the *head*, can be matched.

No stable set of the two together outweighs the crown. With a maximum matching, the crown and the head hold
all vertices that an optimum of the linear relaxation by edges can make whole (Nemhauser and Trotter).
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Self

import numpy as np

from mkcs_exact.model.graph import UNCOLORED, Ints
from mkcs_exact.model.node import Arrays
from mkcs_exact.model.problem import Constraint, Problem
from mkcs_exact.proof import steps
from mkcs_exact.proof.steps import Step
from mkcs_exact.solver.presolve.plan import Plan, PlanRecord, Reduce, Reducer, Reduction
from mkcs_exact.solver.presolve.stable.matching import augment, is_bipartite, opposite_arcs, rank_choices

# Any matching shows a crown, if a smaller one, so the time can be kept linear.
_MOST_PHASES = 100
# A large graph that is dense hardly ever has a crown, unless it is bipartite.
_MOST_ARCS, _MOST_MEAN_DEGREE = 1_000_000, 16


class Crown(Reduction):
    """Its record has the crown, the head, and for each matched edge its ends and twice its amount."""

    name = "crown"
    handles = Constraint.NONE
    is_exhaustive = True

    def __init__(self, problem: Problem, arrays: Arrays, reduce: Reduce) -> None:
        self._n, self._arrays = problem.graph.n, arrays
        is_left = np.ones(self._n, dtype=bool)
        is_left[arrays["crown"]] = is_left[arrays["head"]] = False
        self._taken, self._remaining = np.flatnonzero(~is_left), np.flatnonzero(is_left)
        self._gain, self.removed = int(problem.graph.weights[arrays["crown"]].sum()), len(self._taken)
        self._rest = reduce(problem.on(self._remaining))

    @classmethod
    def apply(cls, problem: Problem, reducer: Reducer) -> Self | None:
        graph = problem.graph
        is_dense = len(graph.adjacent) > max(_MOST_ARCS, _MOST_MEAN_DEGREE * graph.n)
        if problem.k != 1 or (is_dense and not is_bipartite(graph.start, graph.adjacent)):
            return None
        opposite = opposite_arcs(graph.start, graph.adjacent)
        flow, room = np.zeros(len(opposite), np.int64), graph.weights.repeat(2)
        for _ in range(_MOST_PHASES):
            if reducer.stop():
                return None
            if not augment(graph.start, graph.adjacent, opposite, flow, room):
                break
        matched = flow + flow[opposite]
        ranks = rank_choices(graph.start, graph.adjacent, matched, room[::2] + room[1::2] > 0)
        in_crown, in_head = ranks[::2] < ranks[1::2], ranks[::2] > ranks[1::2]
        if not in_crown.any():
            return None
        arcs = np.flatnonzero(in_head[graph.adjacent] & (matched > 0))
        edges = np.column_stack([graph.adjacent[arcs], graph.adjacent[opposite[arcs]], matched[arcs]])
        arrays = {"crown": np.flatnonzero(in_crown), "head": np.flatnonzero(in_head), "edges": edges}
        return cls(problem, arrays, reducer.reduce)

    @classmethod
    def rebuild(cls, problem: Problem, arrays: Arrays, reduce: Reduce) -> Self:
        return cls(problem, arrays, reduce)

    def records(self) -> Iterator[PlanRecord]:
        yield PlanRecord(self.name, self._arrays)
        yield from self._rest.records()

    def bounds(self) -> tuple[int, int]:
        lower, upper = self._rest.bounds()
        return self._gain + lower, self._gain + upper

    def colors(self) -> Ints:
        colors = np.full(self._n, UNCOLORED)
        colors[self._arrays["crown"]], colors[self._remaining] = 0, self._rest.colors()
        return colors

    def proof(self) -> Iterator[Step]:
        edges = self._arrays["edges"]
        pairs = zip(edges[:, 2].tolist(), np.searchsorted(self._taken, edges[:, :2]).tolist(), strict=True)
        yield steps.split([self._taken, self._remaining])
        yield steps.tree(self._gain)
        yield steps.ranks(2, ((amount, 1, ends) for amount, ends in pairs))
        yield from self._rest.proof()

    def open_pieces(self) -> Iterator[Plan]:
        return self._rest.open_pieces()

    def offer(self, colors: Ints) -> None:
        self._rest.offer(colors[self._remaining])
