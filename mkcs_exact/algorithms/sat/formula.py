"""The clauses of a coloring that may drop vertices. docs/certificate-format.md defines them."""

from __future__ import annotations

import numpy as np

from mkcs_exact.algorithms.ranks.sets import RankSets
from mkcs_exact.algorithms.sat import solver
from mkcs_exact.model.graph import UNCOLORED, Graph, Ints, Mask
from mkcs_exact.model.problem import Problem
from mkcs_exact.support.jit import plain_kernel


class Formula:
    """Each vertex takes an allowed color or is dropped. Required vertices play no part.

    `takes` and `drops` are the variables. A clause with a guard holds only if that variable is true.
    """

    def __init__(self, problem: Problem, with_proof: bool = False) -> None:
        n, k = problem.graph.n, problem.k
        self.solver = solver.Solver(problem.graph, k, with_proof)
        self.takes, self.drops = np.arange(1, n * k + 1).reshape(n, k), np.arange(n * k + 1, n * k + n + 1)
        self.lists = (
            np.ones((n, k), bool) if problem.allowed is None else np.array(problem.allowed, order="C")
        )
        self._earlier_twins = problem.earlier_twins
        if problem.allowed is not None:
            self.state(-self.takes[~self.lists])
        self.solver.add(np.column_stack([self.takes, self.drops, np.zeros(n, np.int64)]).ravel())

    def state(self, literals: Ints) -> None:
        """Make each of them true for good."""
        self.solver.add(np.column_stack([literals, np.zeros(len(literals), np.int64)]).ravel())

    def break_symmetry(
        self, order: Ints, guard: int = 0, possible: Mask | None = None, pinned: int = 0
    ) -> None:
        """Interchangeable colors appear in ascending order along `order`.

        But its first `pinned` vertices, a clique, each take the color of their place or none: then a lemma
        holds whichever of them are dropped. That needs all colors to be interchangeable.
        `possible` may say which colors unit propagation will leave to each vertex, for shorter clauses.
        """
        left, twins = (self.lists if possible is None else possible)[order], self._earlier_twins.copy()
        if pinned:
            barred = self.takes[order[:pinned]][~np.eye(pinned, len(twins), dtype=bool)]
            ends = [np.full(len(barred), literal) for literal in ([-guard, 0] if guard else [0])]
            self.solver.add(np.column_stack([-barred, *ends]).ravel())
            twins[: pinned + 1] = -1
        self.solver.add(_precedence(np.where(left, self.takes[order], 0)[pinned:], twins, guard))

    def use_every_color(self, cliques: RankSets, guards: Ints) -> None:
        """Each color that a member of a clique may take is taken by one. A guard may be 0."""
        self.solver.add(_columns(cliques.members, cliques.ends, guards, self.lists))

    def all_but_one(self, literals: Ints, ends: Ints, guards: Ints) -> None:
        """At most one of `literals[ends[i]:ends[i + 1]]` is false, under guard i."""
        self.solver.add(_pairs(literals, ends, guards))

    def start_near(self, vertices: Ints, colors: Ints) -> None:
        takes = self.takes[vertices]
        self.solver.prefer(np.where(colors[:, None] == np.arange(takes.shape[1]), takes, -takes).ravel())

    def colors(self) -> Ints:
        """After a yes: the coloring."""
        truth = self.solver.model()
        return np.where(truth[self.drops], UNCOLORED, truth[self.takes].argmax(axis=1))


@plain_kernel
def _precedence(takes: Ints, earlier_twins: Ints, guard: int) -> Ints:
    """Row i of `takes` has the variables of the i-th vertex of the order, or 0."""
    places, k = takes.shape
    twins_before, room = np.zeros(k, np.int64), 0
    for color in range(k):
        if earlier_twins[color] >= 0:
            twins_before[color], takers = twins_before[earlier_twins[color]] + 1, 0
            for place in range(places):
                room += takers + 3 if takes[place, color] else 0
                takers += 1 if takes[place, earlier_twins[color]] else 0
    clauses, end = np.zeros(room, np.int64), 0
    for color in range(k):
        for place in range(places if earlier_twins[color] >= 0 else 0):
            if takes[place, color]:
                clauses[end], clauses[end + 1] = -takes[place, color], -guard
                end += 2 if guard else 1
                # The twin before this color needs its own twins before it.
                for earlier in range(twins_before[color] - 1, place):
                    clauses[end] = takes[earlier, earlier_twins[color]]
                    end += 1 if clauses[end] else 0
                end += 1
    return clauses[:end]


@plain_kernel
def _columns(members: Ints, ends: Ints, guards: Ints, lists: Mask) -> Ints:
    k = lists.shape[1]
    clauses, end = np.zeros(k * (len(members) + 2 * len(guards)), np.int64), 0
    for clique in range(len(guards)):
        for color in range(k):
            begin = end
            for vertex in members[ends[clique] : ends[clique + 1]]:
                if lists[vertex, color]:
                    clauses[end] = vertex * k + color + 1
                    end += 1
            if end > begin:
                clauses[end] = -guards[clique]
                end += 2 if guards[clique] else 1
    return clauses[:end]


@plain_kernel
def _pairs(literals: Ints, ends: Ints, guards: Ints) -> Ints:
    room = 0
    for group in range(len(guards)):
        room += 2 * (ends[group + 1] - ends[group]) * (ends[group + 1] - ends[group] - 1)
    clauses, end = np.zeros(room, np.int64), 0
    for group in range(len(guards)):
        for first in range(ends[group], ends[group + 1]):
            for second in range(first + 1, ends[group + 1]):
                clauses[end], clauses[end + 1] = literals[first], literals[second]
                clauses[end + 2] = -guards[group]
                end += 4
    return clauses


def warm_up() -> None:
    formula, both = Formula(Problem(Graph.from_edges(2, [(0, 1)]), 2)), np.arange(2)
    solver.warm_up()
    formula.break_symmetry(both)
    formula.use_every_color(RankSets.of([both], [2]), both[:1])
    formula.all_but_one(formula.drops, 2 * both, both[1:])
