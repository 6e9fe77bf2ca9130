"""Drop a vertex whose place another can always take, in turn with peeling.

A neighbor u is a *substitute* for v if it weighs as much as v and all its neighbors outside N[v] together,
and may take all of v's colors. Where v is colored, one of k adjacent substitutes is not, and can replace v.
A required neighbor counts as one, since it is never the one that is uncolored.
With one color, a vertex whose neighbors are a clique is peeled too, and its weight is taken from theirs.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Self

import numpy as np

from mkcs_exact.algorithms.heuristics.greedy import color_in_order
from mkcs_exact.model.graph import UNCOLORED, Ints
from mkcs_exact.model.node import Arrays
from mkcs_exact.model.problem import Constraint, Problem
from mkcs_exact.proof import steps
from mkcs_exact.proof.steps import Step
from mkcs_exact.solver.presolve.plan import Plan, PlanRecord, Reduce, Reducer, Reduction
from mkcs_exact.solver.presolve.substitutes import DROPPED, PEELED, TRANSFERRED, find_moves


class Exchange(Reduction):
    name = "exchange"
    handles = Constraint.ALLOWED | Constraint.REQUIRED

    def __init__(self, problem: Problem, arrays: Arrays, reduce: Reduce) -> None:
        self._problem = problem
        self._arrays = arrays
        moves, weights = arrays["moves"], arrays["weights"]
        self._remaining, self.removed = np.flatnonzero(weights), len(moves)
        rest = problem.on(self._remaining, weights[self._remaining])
        self._rest, self._rest_has_required = reduce(rest), rest.required is not None
        self._way_back = moves[moves[:, 1] != DROPPED, 0][::-1].copy()
        # Whatever colors the rest takes, the way back adds the same weight.
        colors = np.full(len(weights), UNCOLORED)
        color_in_order(problem, self._way_back, colors)
        self._gain = problem.graph.value(colors)

    @classmethod
    def apply(cls, problem: Problem, reducer: Reducer) -> Self | None:
        arrays = find_moves(problem, reducer.stop)
        return cls(problem, arrays, reducer.reduce) if (arrays["moves"][:, 1] != PEELED).any() else None

    @classmethod
    def rebuild(cls, problem: Problem, arrays: Arrays, reduce: Reduce) -> Self:
        return cls(problem, arrays, reduce)

    def records(self) -> Iterator[PlanRecord]:
        yield PlanRecord(self.name, self._arrays)
        yield from self._rest.records()

    def bounds(self) -> tuple[int, int]:
        lower, upper = (
            b + self._gain if b or not self._rest_has_required else 0 for b in self._rest.bounds()
        )
        return lower, upper

    def colors(self) -> Ints:
        colors = np.full(self._problem.graph.n, UNCOLORED)
        colors[self._remaining] = self._rest.colors()
        color_in_order(self._problem, self._way_back, colors)
        return colors

    def proof(self) -> Iterator[Step]:
        yield steps.exchange(
            steps.dropped(vertex, substitutes)
            if move == DROPPED
            else steps.peeled(vertex, transfers=move == TRANSFERRED)
            for vertex, move, substitutes in self._moves()
        )
        yield from self._rest.proof()

    def open_pieces(self) -> Iterator[Plan]:
        return self._rest.open_pieces()

    def offer(self, colors: Ints) -> None:
        colors, graph, allowed = colors.copy(), self._problem.graph, self._problem.allowed
        for vertex, _, substitutes in self._moves():
            if colors[vertex] != UNCOLORED:
                for other in [other for other in substitutes if colors[other] == UNCOLORED][:1]:
                    color, neighbors = colors[vertex], graph.neighbors(other)
                    colors[neighbors[colors[neighbors] == color]] = UNCOLORED
                    # Only a required vertex, which a start may lack, is not sure to be allowed the color.
                    colors[other] = color if allowed is None or allowed[other, color] else UNCOLORED
        self._rest.offer(colors[self._remaining])

    def _moves(self) -> Iterator[tuple[int, int, list[int]]]:
        """Each vertex, how it went, and its substitutes."""
        cliques = iter(self._arrays["substitutes"].reshape(-1, self._problem.k).tolist())
        has_colors = self._problem.color_counts() > 0
        for vertex, move in self._arrays["moves"].tolist():
            yield vertex, move, next(cliques) if move == DROPPED and has_colors[vertex] else []
