"""Merge vertices that have the same neighbors: some optimum gives them all one color, or none."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Self

import numpy as np

from mkcs_exact.model.graph import UNCOLORED, Graph, Ints
from mkcs_exact.model.node import Arrays
from mkcs_exact.model.problem import Constraint, Problem
from mkcs_exact.proof import steps
from mkcs_exact.proof.steps import Step
from mkcs_exact.solver.presolve.plan import (
    Plan,
    PlanRecord,
    Reduce,
    Reducer,
    Reduction,
)


class Twins(Reduction):
    name = "twins"
    handles = Constraint.NONE

    def __init__(self, problem: Problem, into: Ints, reduce: Reduce) -> None:
        self._into = into
        self._kept = np.flatnonzero(into == np.arange(len(into)))
        self.removed = len(into) - len(self._kept)
        weights = np.zeros(len(into), dtype=np.int64)
        np.add.at(weights, into, problem.graph.weights)
        self._merged = reduce(problem.on(self._kept, weights[self._kept]))

    @classmethod
    def apply(cls, problem: Problem, reducer: Reducer) -> Self | None:
        into = _first_twins(problem.graph)
        return None if (into == np.arange(len(into))).all() else cls(problem, into, reducer.reduce)

    @classmethod
    def rebuild(cls, problem: Problem, arrays: Arrays, reduce: Reduce) -> Self:
        return cls(problem, arrays["into"], reduce)

    def records(self) -> Iterator[PlanRecord]:
        yield PlanRecord(self.name, {"into": self._into})
        yield from self._merged.records()

    def bounds(self) -> tuple[int, int]:
        return self._merged.bounds()

    def colors(self) -> Ints:
        return self._merged.colors()[np.searchsorted(self._kept, self._into)]

    def proof(self) -> Iterator[Step]:
        yield steps.twins(self._into)
        yield from self._merged.proof()

    def open_pieces(self) -> Iterator[Plan]:
        return self._merged.open_pieces()

    def offer(self, colors: Ints) -> None:
        merged = np.full(len(colors), UNCOLORED)
        np.maximum.at(merged, self._into, colors)
        self._merged.offer(merged[self._kept])


def _first_twins(graph: Graph) -> Ints:
    vertices = np.arange(graph.n)
    codes = (vertices + 1) * 0x2545F4914F6CDD1D
    codes = (codes ^ (codes >> 29)) * 0x369DEA0F31A53F85
    running = np.zeros(len(graph.adjacent) + 1, dtype=np.int64)
    np.cumsum((codes ^ (codes >> 32))[graph.adjacent], out=running[1:])
    _, firsts, kinds = np.unique(np.diff(running[graph.start]), return_index=True, return_inverse=True)
    into = firsts[kinds]
    # Equal hashes only suggest twins.
    for vertex in np.flatnonzero(into != vertices).tolist():
        if graph.neighbors(vertex).tobytes() != graph.neighbors(into[vertex]).tobytes():
            into[vertex] = vertex
    return into
