"""The dynamic program for one problem and one order of elimination: its cost, and its run in slices."""

from __future__ import annotations

import math
from collections.abc import Generator

import numpy as np

from mkcs_exact.algorithms.width.bags import Bags, count_colorings
from mkcs_exact.algorithms.width.ordering import Elimination
from mkcs_exact.algorithms.width.tables import (
    IMPOSSIBLE,
    LOSS,
    NEXT_VERTEX,
    NO_CELLS,
    PAUSED,
    STEPS,
    Tables,
    fill,
    trace_back,
)
from mkcs_exact.model.graph import UNCOLORED, Graph, Ints, Mask
from mkcs_exact.model.problem import Problem
from mkcs_exact.support.jit import kernel

_STEPS_PER_WORK = 90
_MOST_CELLS, _MOST_CHOICES = 60_000_000, 400_000_000
# A table of more colorings would not fit, and could not be stopped for too long.
_MOST_COLORINGS = 20_000_000
_CALL_WORK = 150
# Fresh memory is dearer than the steps that fill it.
_BYTES_PER_WORK = 400


def light_vertices(problem: Problem) -> Mask:
    """With two colors, a vertex of degree 3 or less needs no state "dropped". See checker/tables.py."""
    is_free = (problem.color_counts() == 2) & ~problem.required_mask
    return is_free & (problem.graph.degrees <= 3) & (problem.k == 2)


class Program:
    """`cost` is an estimate of its work, which is infinite if its tables would not fit. Weights may be 0."""

    def __init__(self, problem: Problem, elimination: Elimination) -> None:
        graph, k, n = problem.graph, problem.k, problem.graph.n
        self._problem = problem
        self.order, ends, separators = _in_postorder(*elimination)
        renumbered = Graph.from_edges(n, np.argsort(self.order)[graph.edges()])
        is_light, bits = light_vertices(problem), 2 << np.arange(k)
        options = np.full(n, bits.sum()) if problem.allowed is None else problem.allowed @ bits
        options |= ~is_light
        self._clash_costs = np.where(is_light, graph.weights, -1)
        weights = np.where(problem.required_mask, IMPOSSIBLE, graph.weights)
        by_vertex = weights[self.order], options[self.order], self._clash_costs[self.order]
        named = 0 if problem.colors_are_interchangeable else k
        self._bags = Bags(renumbered.start, renumbered.adjacent, *by_vertex, ends, separators, k, named)
        self.colorings = count_colorings(self._bags)
        children = np.bincount(separators[ends[1:][np.diff(ends) > 0] - 1], minlength=n)
        self.steps = float(self.colorings @ (2 + children))
        fits = self.colorings.max() <= _MOST_COLORINGS and self.colorings.sum() <= _MOST_CHOICES
        self.expected_work = self.steps / _STEPS_PER_WORK + n / 2
        self.cost = self.expected_work if fits else math.inf
        self.work = _CALL_WORK + (graph.edge_count + len(separators)) // 5
        self._tables: Tables | None = None

    def run(self, work: float) -> bool | None:
        """Go on for about `work`. True at the end, and False if the tables have outgrown their room."""
        n = len(self.order)
        if self._tables is None:
            cells = np.empty(min(_MOST_CELLS, int(8 * self.colorings.max()) + 4000), np.int64)
            choices = np.empty(min(_MOST_CHOICES, int(2 * self.colorings.sum())), np.int8)
            ends, stacked, bases = np.zeros((3, n + 2), np.int64)
            self._tables = Tables(cells, choices, ends, stacked, bases, np.zeros(4, np.int64))
        tables = self._tables
        before = int(tables.counters[STEPS])
        while (
            lack := fill(self._bags, tables, before + int(min(1e15, _STEPS_PER_WORK * work)) + 1)
        ) != PAUSED:
            name, most = ("cells", _MOST_CELLS) if lack == NO_CELLS else ("choices", _MOST_CHOICES)
            old = getattr(tables, name)
            if len(old) >= most:
                self._tables, self.cost = None, math.inf
                return False
            larger = np.empty(min(most, 3 * len(old)), old.dtype)
            larger[: len(old)] = old
            self.work += larger.nbytes // _BYTES_PER_WORK
            self._tables = tables = tables._replace(**{name: larger})
        self.work += _CALL_WORK // 5 + (int(tables.counters[STEPS]) - before) // _STEPS_PER_WORK
        return True if tables.counters[NEXT_VERTEX] == n else None

    def run_in_slices(self, work: float) -> Generator[float, None, bool]:
        """Yield the work of each slice. Return False if the tables have outgrown their room."""
        is_done = None
        while is_done is None:
            before, is_done = self.work, self.run(work)
            yield self.work - before
        return is_done

    def optimum(self) -> int | None:
        """At the end: the greatest weight, or None if the required vertices cannot all be colored."""
        assert self._tables is not None
        loss = int(self._tables.counters[LOSS])
        return self._problem.graph.total_weight - loss if loss < IMPOSSIBLE else None

    def colors(self) -> Ints:
        """At the end: a coloring with that weight."""
        assert self._tables is not None
        chosen, colors = np.zeros((2, len(self.order)), np.int64)
        trace_back(self._bags, self._tables, chosen)
        self.work += int(self._tables.counters[STEPS]) // (8 * _STEPS_PER_WORK)
        colors[self.order] = chosen + UNCOLORED
        edges = self._problem.graph.edges()
        clashes = edges[(colors[edges[:, 0]] == colors[edges[:, 1]]) & (colors[edges[:, 0]] != UNCOLORED)]
        costs = self._clash_costs[clashes].astype(np.uint64)
        colors[clashes[np.arange(len(clashes)), costs.argmin(axis=1)]] = UNCOLORED
        return colors


@kernel
def _in_postorder(order: Ints, ends: Ints, separators: Ints) -> tuple[Ints, Ints, Ints]:
    """The same elimination with each subtree in one run. The separators get the new numbers, descending."""
    n = len(order)
    rows = np.zeros((6, n + 1), np.int64)
    step_of, parents, sizes, tops, new_order, new_ends = rows[0], rows[1], rows[2], rows[3], rows[4], rows[5]
    for step in range(n):
        step_of[order[step]] = step
    for step in range(n):
        parents[step] = n
        for other in separators[ends[step] : ends[step + 1]]:
            parents[step] = min(parents[step], step_of[other])
        sizes[step] += 1
        sizes[parents[step]] += sizes[step]
    # A subtree's run ends with its root, and `tops` is where its next child's run ends.
    tops[n] = n - 1
    numbers = np.empty(n, np.int64)
    for step in range(n - 1, -1, -1):
        numbers[step] = tops[parents[step]]
        tops[step], tops[parents[step]] = numbers[step] - 1, numbers[step] - sizes[step]
        new_order[numbers[step]], new_ends[numbers[step] + 1] = order[step], ends[step + 1] - ends[step]
    for number in range(n):
        new_ends[number + 1] += new_ends[number]
    new_separators = np.empty(len(separators), np.int64)
    for step in range(n):
        first = new_ends[numbers[step]]
        for count in range(ends[step + 1] - ends[step]):
            place, member = first + count, numbers[step_of[separators[ends[step] + count]]]
            while place > first and new_separators[place - 1] < member:
                new_separators[place] = new_separators[place - 1]
                place -= 1
            new_separators[place] = member
    return new_order[:n].copy(), new_ends.copy(), new_separators
