"""A reduction that rewrites the graph in many small moves, which it keeps in a log."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterator
from typing import Any, Self

import numpy as np

from mkcs_exact.model.graph import UNCOLORED, Graph, Ints
from mkcs_exact.model.node import Arrays
from mkcs_exact.model.problem import Problem
from mkcs_exact.proof import steps
from mkcs_exact.proof.steps import Step
from mkcs_exact.solver.presolve.draft import Rewritten
from mkcs_exact.solver.presolve.plan import Plan, PlanRecord, Reduce, Reduction
from mkcs_exact.support.jit import inlined


class Rewriting(Reduction):
    is_exhaustive = True

    def __init__(self, problem: Problem, rewritten: Rewritten, reduce: Reduce) -> None:
        self._n, self._k, self._total = problem.graph.n, problem.k, problem.graph.total_weight
        self._rewritten, self.removed = rewritten, self._n - rewritten.graph.n
        self._rest = reduce(Problem(rewritten.graph, problem.k))

    @abstractmethod
    def _replay(self, log: Ints, colors: Ints, backward: bool) -> None:
        """Carry a coloring through the moves, at no loss."""

    @staticmethod
    @abstractmethod
    def moves(log: Ints) -> Iterator[list[Any]]:
        """The log as a certificate has it."""

    @classmethod
    def rebuild(cls, problem: Problem, arrays: Arrays, reduce: Reduce) -> Self:
        graph = Graph(arrays["start"], arrays["adjacent"], arrays["weights"])
        numbered, gain = arrays["numbered_and_gain"].tolist()
        return cls(problem, Rewritten(graph, arrays["kept"], numbered, gain, arrays["log"]), reduce)

    def records(self) -> Iterator[PlanRecord]:
        graph, kept, numbered, gain, log = self._rewritten
        lists: Arrays = {"start": graph.start, "adjacent": graph.adjacent, "weights": graph.weights}
        way_back = {"kept": kept, "log": log, "numbered_and_gain": np.array([numbered, gain])}
        yield PlanRecord(self.name, lists | way_back)
        yield from self._rest.records()

    def bounds(self) -> tuple[int, int]:
        lower, upper = self._rest.bounds()
        return self._rewritten.gain + lower, min(self._rewritten.gain + upper, self._total)

    def colors(self) -> Ints:
        colors = np.full(self._rewritten.numbered, UNCOLORED)
        colors[self._rewritten.kept] = self._rest.colors()
        self._replay(self._rewritten.log, colors, backward=True)
        return colors[: self._n]

    def proof(self) -> Iterator[Step]:
        yield steps.rewrite(self.moves(self._rewritten.log))
        yield from self._rest.proof()

    def open_pieces(self) -> Iterator[Plan]:
        return self._rest.open_pieces()

    def offer(self, colors: Ints) -> None:
        carried = np.full(self._rewritten.numbered, UNCOLORED)
        carried[: self._n] = colors
        self._replay(self._rewritten.log, carried, backward=False)
        self._rest.offer(carried[self._rewritten.kept])


def records_of(log: Ints) -> Iterator[list[int]]:
    """Each record of a log, without the length that it ends with."""
    numbers, ends = log.tolist(), [len(log)]
    while ends[-1]:
        ends.append(ends[-1] - numbers[ends[-1] - 1])
    for place in range(len(ends) - 1, 0, -1):
        yield numbers[ends[place] : ends[place - 1] - 1]


@inlined
def record_ends(log: Ints, ends: Ints) -> int:
    """Write where each record ends, from the last to the first, and then 0. Return how many there are."""
    count, ends[0] = 0, len(log)
    while ends[count]:
        ends[count + 1] = ends[count] - log[ends[count] - 1]
        count += 1
    return count
