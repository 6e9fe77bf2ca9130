"""The node of a search tree at which the checker stands."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np

from mkcs_exact.model.graph import Ints, Mask
from mkcs_exact.model.problem import Problem
from mkcs_exact.proof.checker.steps import require, vertex_set

UNDECIDED, DROPPED = -2, -1

# That a vertex is kept or dropped, or that an inequality is tight: a word, then numbers.
Condition = tuple[Any, ...]


class Inequality(NamedTuple):
    """At most `rank` of `members`, repeats counted, are kept. If so many are, all but one of `parts` hold."""

    name: Condition
    members: tuple[int, ...]
    rank: int
    parts: list[Condition]
    support: list[int]


class Position:
    """Changed on the way down the tree and restored on the way up, so depth costs no copies.

    Colors below `closed` are closed, those from there up to `used` are open, and the rest are fresh.
    With allowed colors, all are open from the start.
    A flag in `required` counts only while its vertex is undecided.
    """

    def __init__(self, problem: Problem, target: int) -> None:
        self.problem, self.graph, self.k, self.target = problem, problem.graph, problem.k, target
        self.colors = np.full(self.graph.n, UNDECIDED, dtype=np.int64)
        self.required = problem.required_mask.copy()
        self.closed, self.used = 0, 0 if problem.allowed is None else self.k
        # The lowest rank that has been confirmed for each set of vertices.
        self.known_ranks: dict[tuple[int, ...], int] = {}
        # And that `core` steps have derived. These are never forgotten.
        self.derived_ranks: dict[tuple[int, ...], int] = {}
        self.cuts: dict[Condition, Inequality] = {}

    @property
    def fresh(self) -> int:
        return self.k - self.used

    def undecided(self) -> Ints:
        return np.flatnonzero(self.colors == UNDECIDED)

    def free_vertices(self, value: Any, name: str) -> Ints:
        """A step's list of vertices that are undecided and not required."""
        vertices = vertex_set(value, name, self.graph.n)
        is_free = (self.colors[vertices] == UNDECIDED) & ~self.required[vertices]
        require(is_free.all(), f"{name} must hold vertices that are undecided and not required")
        return vertices

    def missing(self) -> int:
        """The weight that the undecided vertices must add to reach the target."""
        return self.target - int(self.graph.weights[self.colors >= 0].sum())

    def forbidden(self) -> Mask:
        """For each vertex and open color, whether it is not allowed, or a neighbor has it."""
        allowed = self.problem.allowed
        flags = np.zeros((self.graph.n, self.used - self.closed), dtype=bool) if allowed is None else ~allowed
        for vertex in np.flatnonzero(self.colors >= self.closed).tolist():
            flags[self.graph.neighbors(vertex), self.colors[vertex] - self.closed] = True
        return flags

    def lists(self, vertices: Ints) -> Mask:
        """For each of `vertices` and each open or fresh color, whether it may take that color."""
        return np.hstack([~self.forbidden()[vertices], np.ones((len(vertices), self.fresh), dtype=bool)])

    def choices(self, vertex: int) -> list[int]:
        """The colors that `vertex` may take. Of unused colors that are interchangeable, only the first."""
        taken, allowed = set(self.colors[self.graph.neighbors(vertex)].tolist()), self.problem.allowed
        if allowed is None:
            return [color for color in range(self.closed, min(self.used + 1, self.k)) if color not in taken]
        in_use, first = set(self.colors.tolist()), dict[int | bytes, int]()
        for color in np.flatnonzero(allowed[vertex]).tolist():
            first.setdefault(color if color in in_use else allowed[:, color].tobytes(), color)
        return [color for color in first.values() if color not in taken]

    @contextmanager
    def requiring(self, vertices: Ints) -> Iterator[None]:
        before, self.required[vertices] = self.required[vertices], True
        yield
        self.required[vertices] = before

    @contextmanager
    def deciding(self, vertices: int | Ints, color: int, close: bool = False) -> Iterator[None]:
        """Give undecided `vertices` a color, or DROPPED."""
        before = self.closed, self.used
        self.colors[vertices] = color
        self.used = max(self.used, color + 1)
        if close:
            self.closed = self.used
        yield
        self.colors[vertices] = UNDECIDED
        self.closed, self.used = before
