"""Peel the vertices that have more colors than neighbors, and split what remains into its components."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Self

import numpy as np
from numpy.typing import NDArray

from mkcs_exact import proof
from mkcs_exact.graph import UNCOLORED, Ints
from mkcs_exact.heuristics.greedy import color_in_order
from mkcs_exact.jit import kernel
from mkcs_exact.node import Arrays
from mkcs_exact.presolve.plan import (
    Plan,
    PlanRecord,
    Reduce,
    Reducer,
    Reduction,
    group_by,
    packed,
    unpacked,
)
from mkcs_exact.problem import Problem
from mkcs_exact.proof import Step

_PEELED, _UNSEEN = -1, -2


@kernel
def _peel_and_label(start: Ints, adjacent: NDArray[np.int32], options: Ints) -> tuple[Ints, Ints]:
    """The peeled vertices in order, and the component of each other vertex."""
    n = len(start) - 1
    degrees, labels, queue = np.empty(n, np.int64), np.empty(n, np.int64), np.empty(n, np.int64)
    head = tail = 0
    for vertex in range(n):
        degrees[vertex] = start[vertex + 1] - start[vertex]
        labels[vertex] = _UNSEEN
        if degrees[vertex] < options[vertex]:
            queue[tail] = vertex
            tail += 1
    while head < tail:
        labels[queue[head]] = _PEELED
        for other in adjacent[start[queue[head]] : start[queue[head] + 1]]:
            degrees[other] -= 1
            if degrees[other] == options[other] - 1:
                queue[tail] = other
                tail += 1
        head += 1
    peeled = tail
    components = 0
    for root in range(n):
        if labels[root] == _UNSEEN:
            labels[root] = components
            queue[tail] = root
            tail += 1
            while head < tail:
                for other in adjacent[start[queue[head]] : start[queue[head] + 1]]:
                    if labels[other] == _UNSEEN:
                        labels[other] = components
                        queue[tail] = other
                        tail += 1
                head += 1
            components += 1
    return queue[:peeled], labels


class Split(Reduction):
    name = "split"

    def __init__(self, problem: Problem, peeled: Ints, parts: list[tuple[Ints, Plan]]) -> None:
        self._problem = problem
        self._peeled = peeled
        self._parts = parts
        self._settled = int(problem.graph.weights[peeled].sum())
        self._unsolved = [plan for _, plan in parts]
        required = problem.required
        self._bound_by_rules = [] if required is None else [p for part, p in parts if required[part].any()]

    @staticmethod
    def holds(problem: Problem) -> bool:
        return True

    @classmethod
    def apply(cls, problem: Problem, reducer: Reducer) -> Self | None:
        graph = problem.graph
        peeled, labels = _peel_and_label(graph.start, graph.adjacent, problem.color_counts())
        if len(peeled) == 0 and labels.max() == 0:
            return None
        components = sorted(group_by(labels), key=len, reverse=True)
        parts = []
        while components:
            # Out of time, the remaining components get one coloring and one bound together.
            if reducer.stop():
                components = [np.sort(np.concatenate(components))]
            vertices = components.pop()
            parts.append((vertices, reducer.reduce(problem.on(vertices))))
        return cls(problem, peeled, parts)

    @classmethod
    def rebuild(cls, problem: Problem, arrays: Arrays, reduce: Reduce) -> Self:
        return cls(problem, arrays["peeled"], [(part, reduce(problem.on(part))) for part in unpacked(arrays)])

    def records(self) -> Iterator[PlanRecord]:
        yield PlanRecord(self.name, {"peeled": self._peeled, **packed([part for part, _ in self._parts])})
        for _, plan in self._parts:
            yield from plan.records()

    def bounds(self) -> tuple[int, int]:
        lower = upper = 0
        unsolved = []
        for plan in self._unsolved:
            low, high = plan.bounds()
            if low == high:
                self._settled += low
            else:
                lower, upper = lower + low, upper + high
                unsolved.append(plan)
        self._unsolved = unsolved
        # One part without a valid coloring leaves the whole without one.
        needed = [plan.bounds() for plan in self._bound_by_rules]
        has_coloring, is_feasible = (all(bounds[side] for bounds in needed) for side in (0, 1))
        return (self._settled + lower) * has_coloring, (self._settled + upper) * is_feasible

    def colors(self) -> Ints:
        colors = np.full(self._problem.graph.n, UNCOLORED)
        for vertices, plan in self._parts:
            colors[vertices] = plan.colors()
        # In reverse, each peeled vertex has fewer colored neighbors than colors.
        color_in_order(self._problem, self._peeled[::-1].copy(), colors)
        return colors

    def proof(self) -> Iterator[Step]:
        yield proof.split(vertices for vertices, _ in self._parts)
        for _, plan in self._parts:
            yield from plan.proof()

    def open_pieces(self) -> Iterator[Plan]:
        for plan in self._unsolved:
            yield from plan.open_pieces()

    def offer(self, colors: Ints) -> None:
        for vertices, plan in self._parts:
            plan.offer(colors[vertices])
