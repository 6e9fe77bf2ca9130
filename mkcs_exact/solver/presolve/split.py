"""Peel the vertices that have more colors than neighbors, and split what remains into its components."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Self

import numpy as np

from mkcs_exact.algorithms.heuristics.fitting import peel_separated
from mkcs_exact.algorithms.heuristics.greedy import color_in_order
from mkcs_exact.algorithms.heuristics.peeling import peel_and_label
from mkcs_exact.model.graph import UNCOLORED, Ints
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
    group_by,
    packed,
    unpacked,
)


class Split(Reduction):
    name = "split"
    handles = Constraint.ALLOWED | Constraint.REQUIRED | Constraint.SEPARATION

    def __init__(self, problem: Problem, peeled: Ints, parts: list[tuple[Ints, Plan]]) -> None:
        self._problem = problem
        self._peeled, self.removed = peeled, len(peeled)
        self._parts = parts
        self._settled = int(problem.graph.weights[peeled].sum())
        self._unsolved = [plan for _, plan in parts]
        required = problem.required
        self._with_required = [] if required is None else [p for part, p in parts if required[part].any()]

    @classmethod
    def apply(cls, problem: Problem, reducer: Reducer) -> Self | None:
        graph = problem.graph
        if problem.separation is None:
            peeled, labels = peel_and_label(graph.start, graph.adjacent, problem.color_counts())
        else:
            peeled, labels = peel_separated(problem)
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
        needed = [plan.bounds() for plan in self._with_required]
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
        yield steps.split(vertices for vertices, _ in self._parts)
        for _, plan in self._parts:
            yield from plan.proof()

    def open_pieces(self) -> Iterator[Plan]:
        for plan in self._unsolved:
            yield from plan.open_pieces()

    def offer(self, colors: Ints) -> None:
        for vertices, plan in self._parts:
            plan.offer(colors[vertices])
