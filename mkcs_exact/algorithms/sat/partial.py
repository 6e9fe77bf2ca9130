"""Colorings that may drop vertices, under conditions on which vertices are kept.

docs/certificates.md defines the formula, at the step `core`.
"""

from __future__ import annotations

import itertools

import numpy as np

from mkcs_exact.algorithms.sat.solver import Solver
from mkcs_exact.model.graph import UNCOLORED, Ints
from mkcs_exact.model.problem import Problem


def all_but_one(literals: list[int]) -> list[list[int]]:
    return [list(pair) for pair in itertools.combinations(literals, 2)]


class PartialColoring:
    """Required vertices play no part."""

    def __init__(self, problem: Problem, with_proof: bool = False) -> None:
        n, k = problem.graph.n, problem.k
        self.solver = solver = Solver(with_proof)
        self._takes = np.arange(1, n * k + 1).reshape(n, k)
        # The variable that says that a vertex is dropped.
        self.drops = np.arange(n * k + 1, n * k + n + 1)
        self._last_variable = n * k + n
        if problem.allowed is not None:
            solver.add((-self._takes[~problem.allowed])[:, None].tolist())
            self._takes[~problem.allowed] = 0
        options = np.column_stack([self._takes, self.drops])
        solver.add([*filter(None, row)] for row in options.tolist())
        first, second = np.triu_indices(k + 1, 1)
        solver.exclude(options[:, first].ravel(), options[:, second].ravel())
        tails, heads = problem.graph.edges().T
        solver.exclude(self._takes[tails].ravel(), self._takes[heads].ravel())
        self._earlier_twins = problem.earlier_twins.tolist()

    def precedence(self, order: Ints) -> list[list[int]]:
        """Clauses that let interchangeable colors appear in ascending order along `order`."""
        clauses = []
        for color, before in enumerate(self._earlier_twins):
            if before >= 0:
                own, earlier = self._takes[order, color].tolist(), self._takes[order, before].tolist()
                clauses += [[-own[at], *filter(None, earlier[:at])] for at in range(len(own)) if own[at]]
        return clauses

    def tight(self, members: Ints, rank: int, is_clique: bool) -> list[list[int]]:
        """Clauses that hold if `rank` of the members are kept. A clique's rank is its number of colors."""
        clauses = []
        if is_clique:
            clauses += [[*filter(None, column)] for column in self._takes[members].T.tolist() if any(column)]
        if rank == len(members) - 1:
            clauses += all_but_one((-self.drops[members]).tolist())
        return clauses

    def selector(self, clauses: list[list[int]]) -> int:
        """A new variable that implies the clauses."""
        self._last_variable += 1
        self.solver.add([-self._last_variable, *clause] for clause in clauses)
        return self._last_variable

    def colors(self) -> Ints:
        """The coloring in the solver's model."""
        truth = self.solver.model(self._last_variable)
        return np.where(truth[self.drops], UNCOLORED, truth[self._takes].argmax(axis=1))
