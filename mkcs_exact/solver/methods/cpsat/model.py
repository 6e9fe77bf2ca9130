"""A node as a CP-SAT model that minimizes the weight left uncolored."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from mkcs_exact.model.capacity import Capacity
from mkcs_exact.model.graph import MAX_TOTAL_WEIGHT, UNCOLORED, Ints
from mkcs_exact.model.node import Node
from mkcs_exact.model.problem import Problem
from mkcs_exact.model.separation import Separation

_NO_VARIABLE = -1
_POLL_EVERY = 500
# Color symmetry is broken along this many vertices.
_ORDERED_VERTICES = 30


class Stopped(Exception):
    """The run was stopped while the model was built."""


def separation_size(problem: Problem) -> int:
    """About how many clauses' worth of literals a separation adds to the model."""
    if (apart := problem.separation) is None:
        return 0
    distinct, counts = np.unique(apart.distances, return_counts=True)
    spans = [int((apart.windows(distance)[1] - np.arange(problem.k)).sum()) for distance in distinct.tolist()]
    return int(counts @ spans) // 2


class NodeModel:
    """Variable v says that vertex v of `graph` is dropped, and `takes[v, c]` that it has the color c.

    `graph` is induced by the node's undecided vertices, and its colors start at the first open one.
    """

    def __init__(self, problem: Problem, node: Node, stop: Callable[[], bool]) -> None:
        from ortools.sat.python import cp_model

        whole, k = problem.graph, problem.k
        self.node = node
        self.vertices = np.flatnonzero(node.undecided)
        self.graph = whole.subgraph(self.vertices)
        self.ceiling = whole.value(node.colors) + self.graph.total_weight
        self.model: Any = cp_model.CpModel()
        self.literal_count = 0
        self._stop = stop
        self._calls = 0
        self._ranked: set[frozenset[int]] = set()
        self._open_count = node.used - node.closed
        self._fresh_count = k - node.used
        self._allowed = np.ones((self.graph.n, k - node.closed), dtype=bool)
        for color, (candidates, _) in enumerate(node.blocks(problem)[: self._open_count]):
            self._allowed[:, color] = np.isin(self.vertices, candidates)
        # Only a root has a capacity or a separation.
        self._capacity, self._separation = problem.capacity, problem.separation
        if problem.is_planning:
            assert node.undecided.all()
            self._allowed &= problem.choices()
            if (problem.earlier_twins[1:] >= 0).all():
                self._open_count, self._fresh_count = 0, k

    def describes(self, node: Node) -> bool:
        own = self.node
        arrays = ((own.colors, node.colors), (own.undecided, node.undecided), (own.required, node.required))
        return (own.closed, own.used) == (node.closed, node.used) and all(np.array_equal(*a) for a in arrays)

    def add_coloring(self, cliques: Sequence[list[int]]) -> None:
        """The variables and all that makes a coloring proper. `cliques` must cover the edges."""
        n = self.graph.n
        self._order = self._symmetry_order(cliques)
        for place, vertex in enumerate(self._order[: self._fresh_count]):
            self._allowed[vertex, self._open_count + place + 1 :] = False
        self.takes = np.full(self._allowed.shape, _NO_VARIABLE)
        self.takes[self._allowed] = n + np.arange(self._allowed.sum())
        for required in self.node.required[self.vertices].tolist():
            self._new_variable(0 if required else 1)
        for _ in range(self._allowed.sum()):
            self._new_variable(1)
        rows = self.takes.tolist()
        for vertex, row in enumerate(rows):
            self._new_constraint([vertex, *row], "exactly_one")
        for clique in cliques:
            for column in zip(*(rows[vertex] for vertex in clique), strict=True):
                self._new_constraint(column, "at_most_one")
        self._order_fresh_colors()
        if self._capacity is not None:
            self._add_capacity(self._capacity)
        if self._separation is not None:
            self._add_separation(self._separation, cliques)

    def add_rank(self, vertices: Sequence[int], rank: int) -> None:
        if (key := frozenset(vertices)) in self._ranked:
            return
        self._ranked.add(key)
        self.literal_count += len(vertices)
        linear = self.model.proto.constraints.add().linear
        linear.vars.extend(vertices)
        linear.coeffs.extend([1] * len(vertices))
        linear.domain.extend([len(vertices) - rank, len(vertices)])

    def aim_at(self, least_value: int, greatest_value: int) -> None:
        self.model.clear_objective()
        objective = self.model.proto.objective
        objective.vars.extend(range(self.graph.n))
        objective.coeffs.extend(self.graph.weights.tolist())
        objective.domain.extend([max(0, self.ceiling - greatest_value), self.ceiling - least_value])

    def hint(self, colors: Ints) -> None:
        """Suggest a coloring for the root, with fresh colors renamed to fit the symmetry breaking."""
        own = colors[self.vertices]
        appearing = [color for color in own[self._order].tolist() if color != UNCOLORED]
        names = np.array(list(dict.fromkeys([*appearing, *range(self._fresh_count)])))
        names = np.arange(self._open_count) if self._open_count else names
        self.model.clear_hints()
        values = np.concatenate([own == UNCOLORED, (own[:, None] == names)[self._allowed]])
        self.model.proto.solution_hint.vars.extend(range(len(values)))
        self.model.proto.solution_hint.values.extend(values.astype(int).tolist())

    def coloring(self, solution: Sequence[int]) -> Ints:
        rows, columns = np.nonzero(self._allowed & (np.array(solution)[self.takes] == 1))
        colors = self.node.colors.copy()
        colors[self.vertices[rows]] = self.node.closed + columns
        return colors

    def _add_capacity(self, capacity: Capacity) -> None:
        for column, limit in zip(self.takes.T, capacity.limits.tolist(), strict=True):
            self._add_at_most(column[column != _NO_VARIABLE], capacity.sizes[column != _NO_VARIABLE], limit)
        # The sum of those rows, which a search without a linear program would not find.
        excess = int(capacity.sizes.sum()) - sum(capacity.limits.tolist())
        if excess > 0:
            self._add_at_most(np.arange(self.graph.n), -capacity.sizes, -excess)

    def _add_at_most(self, variables: Ints, factors: Ints, most: int) -> None:
        self._poll(len(variables))
        linear = self.model.proto.constraints.add().linear
        linear.vars.extend(variables.tolist())
        linear.coeffs.extend(factors.tolist())
        linear.domain.extend([-MAX_TOTAL_WEIGHT, most])

    def _add_separation(self, apart: Separation, cliques: Sequence[list[int]]) -> None:
        """A band of colors that are all too near for a clique holds one of its members at most."""
        takes, distances = self.takes[:, np.argsort(apart.positions)], apart.of_edges(self.graph)
        edges, least = self.graph.edges(), int(distances.min())
        for distance in np.unique(distances).tolist():
            ends = apart.windows(distance)[1]
            bands = [(first, ends[first]) for first in np.flatnonzero(np.diff(ends, prepend=0)).tolist()]
            for clique in cliques if distance == least else edges[distances == distance].tolist():
                own = takes[clique]
                for first, end in bands:
                    if end > first + 1:
                        self._new_constraint(own[:, first:end].ravel().tolist(), "at_most_one")

    def _symmetry_order(self, cliques: Sequence[list[int]]) -> list[int]:
        """A large clique of well-connected vertices, then the vertices of the highest degrees."""
        degrees = self.graph.degrees.tolist()
        largest = max(cliques, key=lambda clique: (len(clique), sum(degrees[v] for v in clique)), default=[])
        by_degree = np.argsort(-self.graph.degrees, kind="stable")[:_ORDERED_VERTICES].tolist()
        first = sorted(largest, key=lambda vertex: -degrees[vertex])
        return list(dict.fromkeys(first + by_degree))[: max(_ORDERED_VERTICES, len(first))]

    def _order_fresh_colors(self) -> None:
        """Along the order, a fresh color appears only after the one before it."""
        fresh = self.takes[self._order, self._open_count :]
        for color in range(1, min(self._fresh_count, len(self._order))):
            for place in range(color, len(self._order)):
                if fresh[place, color] == _NO_VARIABLE:
                    continue
                negated = -int(fresh[place, color]) - 1
                self._new_constraint([negated, *fresh[color - 1 : place, color - 1].tolist()], "bool_or")

    def _new_variable(self, greatest: int) -> None:
        self._poll(1)
        self.model.proto.variables.add().domain.extend([0, greatest])

    def _new_constraint(self, literals: Sequence[int], kind: str) -> None:
        # Variable 0 is never negated, so -1 is free to mean "no variable".
        present = [literal for literal in literals if literal != _NO_VARIABLE]
        self._poll(len(present))
        if len(present) > 1 or kind != "at_most_one":
            getattr(self.model.proto.constraints.add(), kind).literals.extend(present)

    def _poll(self, literal_count: int) -> None:
        self.literal_count += literal_count
        self._calls += 1
        if self._calls % _POLL_EVERY == 0 and self._stop():
            raise Stopped
