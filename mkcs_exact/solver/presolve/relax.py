"""Search a problem beside a looser one, without its capacity or else without its separation.

The looser one has more rules and methods. Its bound holds, and its colorings are starts. A separation leaves
a trace in it: a band of colors nearer than the least distance becomes one, as no two neighbors can be in it.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple, Self

import numpy as np

from mkcs_exact.algorithms.heuristics.fitting import trimmed
from mkcs_exact.model.graph import UNCOLORED, Ints
from mkcs_exact.model.node import Arrays
from mkcs_exact.model.problem import EVERY_CONSTRAINT, Problem
from mkcs_exact.proof import steps
from mkcs_exact.proof.steps import Step
from mkcs_exact.solver.presolve.plan import Plan, PlanRecord, Reduce, Reducer, Reduction


class _Loosening(NamedTuple):
    """`problem` is on `vertices`, and has the color `bands[c]` for the color c. Vertex v goes back from its
    color b to `ways_back[v, b]`. If it `is_exact`, that gives a proper coloring every time.
    """

    problem: Problem
    vertices: Ints
    bands: Ints
    ways_back: Ints
    is_exact: bool


class Relax(Reduction):
    name = "relax"
    handles = EVERY_CONSTRAINT

    def __init__(self, problem: Problem, reduce: Reduce, piece: Reduce) -> None:
        self._problem = problem
        self._way = _without_separation(problem) if problem.capacity is None else _without_capacity(problem)
        self._loose = reduce(self._way.problem)
        self._own = None if self._way.is_exact else piece(problem)
        self._lifted_value = 0

    @classmethod
    def apply(cls, problem: Problem, reducer: Reducer) -> Self | None:
        return cls(problem, reducer.reduce, reducer.piece) if problem.is_planning else None

    @classmethod
    def rebuild(cls, problem: Problem, arrays: Arrays, reduce: Reduce) -> Self:
        return cls(problem, reduce, reduce)

    def records(self) -> Iterator[PlanRecord]:
        yield PlanRecord(self.name, {})
        yield from self._loose.records()
        yield from () if self._own is None else self._own.records()

    def bounds(self) -> tuple[int, int]:
        if self._own is None:
            return self._loose.bounds()
        lower, upper = self._own.bounds()
        return lower, min(upper, self._loose.bounds()[1])

    def colors(self) -> Ints:
        return self._lifted() if self._own is None else self._own.colors()

    def proof(self) -> Iterator[Step]:
        if self._own is not None and self._own.bounds()[1] < self._loose.bounds()[1]:
            yield from self._own.proof()
        else:
            yield steps.relax("separation" if self._problem.capacity is None else "capacity")
            yield from self._loose.proof()

    def open_pieces(self) -> Iterator[Plan]:
        if self._own is None:
            yield from self._loose.open_pieces()
            return
        # Here, between turns, and not in `bounds`, which is also asked by the clock.
        if (value := self._loose.bounds()[0]) > max(self._lifted_value, self._own.bounds()[0]):
            self._lifted_value = value
            self._own.offer(trimmed(self._problem, self._lifted()))
        if not self.solved:
            yield from self._own.open_pieces()
        if not self.solved and self._loose.bounds()[0] < self._own.bounds()[1]:
            yield from self._loose.open_pieces()

    def offer(self, colors: Ints) -> None:
        self._loose.offer(np.append(self._way.bands, UNCOLORED)[colors[self._way.vertices]])
        if self._own is not None:
            self._own.offer(colors)

    def _lifted(self) -> Ints:
        loose, colors = self._loose.colors(), np.full(self._problem.graph.n, UNCOLORED)
        vertices = self._way.vertices[loose != UNCOLORED]
        colors[vertices] = self._way.ways_back[vertices, loose[loose != UNCOLORED]]
        return colors


def _without_capacity(problem: Problem) -> _Loosening:
    """A vertex that fits nowhere goes, which may leave the colors interchangeable."""
    choices, same = problem.choices(), np.arange(problem.k)
    vertices = np.flatnonzero(choices.any(axis=1) | problem.required_mask)
    loose = Problem(problem.graph, problem.k, choices, problem.required, None, problem.separation)
    return _Loosening(loose.on(vertices), vertices, same, np.broadcast_to(same, choices.shape), False)


def _without_separation(problem: Problem) -> _Loosening:
    apart, choices, n = problem.separation, problem.choices(), problem.graph.n
    assert apart is not None
    by_rank, ends = np.argsort(apart.positions), apart.windows(int(apart.distances.min()))[1]
    firsts = [0]
    while ends[firsts[-1]] < problem.k:
        firsts.append(int(ends[firsts[-1]]))
    members, bands = np.split(by_rank, firsts[1:]), np.zeros(problem.k, dtype=np.int64)
    for band, colors in enumerate(members):
        bands[colors] = band
    allowed = np.column_stack([choices[:, colors].any(axis=1) for colors in members])
    ways_back = np.column_stack([colors[choices[:, colors].argmax(axis=1)] for colors in members])
    gaps = np.diff(apart.positions[by_rank[firsts]])
    is_exact = (allowed == choices[:, by_rank[firsts]]).all() and (gaps >= apart.distances.max()).all()
    loose = Problem(problem.graph, len(firsts), allowed, problem.required)
    return _Loosening(loose, np.arange(n), bands, ways_back, bool(is_exact))
