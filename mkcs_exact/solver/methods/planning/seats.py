"""Vertex-color branching under capacities. Its bound pours the vertices into all the free seats together."""

from __future__ import annotations

from functools import cached_property
from typing import NamedTuple

import numpy as np

from mkcs_exact.algorithms.heuristics.fitting import seating, spacing
from mkcs_exact.algorithms.sat.separated import separated_fits
from mkcs_exact.model.graph import UNCOLORED, Ints, Mask
from mkcs_exact.model.node import Arrays, Node
from mkcs_exact.model.problem import EVERY_CONSTRAINT, Problem
from mkcs_exact.proof import steps
from mkcs_exact.solver.search.method import Method, PieceView
from mkcs_exact.solver.search.task import Settings, Task

# The root counts the vertices from this many sizes up.
_THRESHOLDS = 16


class _Pouring(NamedTuple):
    """The weight that the undecided vertices can add, or None if the required ones do not fit."""

    gain: int | None
    least: int
    price: tuple[int, int]


class SeatBranching(Method):
    """It is also the last resort for separations whose formula would be too large."""

    name = "seats"
    handles = EVERY_CONSTRAINT
    pauses_quickly = True
    RULES = ("sizes", "counts")

    def __init__(self, problem: Problem, settings: Settings, pools: Arrays) -> None:
        super().__init__(problem, settings, pools)
        self._apart, (self._sizes, self._limits) = spacing(problem), seating(problem)
        self._choices, self._by_size = problem.choices(), np.argsort(self._sizes, kind="stable")
        self._tails = np.repeat(np.arange(self.graph.n), self.graph.degrees)
        self._line = np.sort(self._apart.positions)
        self._ranks = np.searchsorted(self._line, self._apart.positions)

    @staticmethod
    def fits(problem: Problem, settings: Settings) -> bool:
        return problem.capacity is not None or (problem.is_planning and not separated_fits(problem))

    @classmethod
    def work_left(cls, view: PieceView) -> float:
        """Each open node may cost as much as the search has so far."""
        open_nodes = len(view.nodes_of(cls.name))
        return max(view.work_left_by_trend(cls.name), view.work_of(cls.name) * open_nodes)

    def expand(self, node: Node, task: Task) -> list[Node]:
        graph, k = self.graph, self.problem.k
        room = self._limits - (
            0 if self.problem.capacity is None else self.problem.capacity.loads(node.colors)
        )
        options = (
            self._choices & node.undecided[:, None] & (self._sizes[:, None] <= room) & ~self._blocked(node)
        )
        counts = options.sum(axis=1)
        thresholds = self._thresholds if node.undecided.all() else self._thresholds[:2]
        pourings = [self._pour(node, options, room, least) for least in thresholds]
        best = min(pourings, key=lambda pouring: -1 if pouring.gain is None else pouring.gain)
        task.spend(40 + len(graph.adjacent) / 100 + len(pourings) * (40 + graph.n * (15 + k) / 100))
        task.offer(node.colors)
        bound = 0 if best.gain is None else graph.value(node.colors) + best.gain
        task.tighten(node, bound, lambda: [steps.seats(best.least, best.price)])
        if node.bound < task.target:
            return []
        live = np.flatnonzero(counts)
        urgency = (-graph.degrees[live], -self._sizes[live], -graph.weights[live] / counts[live])
        vertex = int(live[np.lexsort((*urgency, ~node.required[live]))[0]])
        colors = np.flatnonzero(options[vertex] & self._may_open(node)).tolist()
        children = [node.assign(vertex, color) for color in colors]
        children += [] if node.required[vertex] else [node.drop(vertex)]
        task.branch(node, steps.place(vertex), children)
        return children[::-1]

    @cached_property
    def _thresholds(self) -> list[int]:
        """0 stands for the sizes themselves."""
        sizes = np.unique(self._sizes[self._sizes > 0]) if self.settings.uses("counts") else self._sizes[:0]
        return [0, *sizes[:: 1 + len(sizes) // _THRESHOLDS].tolist()]

    def _may_open(self, node: Node) -> Mask:
        """Colors that can trade places come into use in ascending order."""
        in_use = np.ones(self.problem.k + 1, dtype=bool)
        in_use[:-1] = np.bincount(node.colors[node.colors != UNCOLORED], minlength=self.problem.k)
        return in_use[self.problem.earlier_twins]

    def _blocked(self, node: Node) -> Mask:
        """For each vertex and color, whether a neighbor's color is too near."""
        n, k, heads = self.graph.n, self.problem.k, self.graph.adjacent
        arcs = np.flatnonzero((node.colors[self._tails] != UNCOLORED) & node.undecided[heads])
        spots, distances = self._apart.positions[node.colors[self._tails[arcs]]], self._apart.distances[arcs]
        rows = heads[arcs].astype(np.int64) * (k + 1)
        begins = np.bincount(
            rows + self._line.searchsorted(spots - distances, "right"), minlength=n * (k + 1)
        )
        ends = np.bincount(rows + self._line.searchsorted(spots + distances), minlength=n * (k + 1))
        return (begins - ends).reshape(n, k + 1).cumsum(axis=1)[:, self._ranks] > 0

    def _pour(self, node: Node, options: Mask, room: Ints, least: int) -> _Pouring:
        """A knapsack with fractions. With `least`, vertices of that size up take one seat, others none."""
        is_live = options.any(axis=1)
        if (node.required & node.undecided & ~is_live).any():
            return _Pouring(None, 0, (0, 1))
        if least:
            large = self._by_size[self._sizes[self._by_size] >= least]
            piled = np.cumsum(options[large] * self._sizes[large, None], axis=0)
            needs, seats = (
                (self._sizes >= least).astype(np.int64),
                int((options[large] & (piled <= room)).sum()),
            )
        else:
            needs, grain = self._sizes, int(np.gcd.reduce(self._sizes[is_live])) or 1
            seats = sum((np.minimum(room, needs @ options) // grain * grain).tolist())
        must, weights = is_live & (node.required | (needs == 0)), self.graph.weights
        if (left := seats - int(needs[must].sum())) < 0:
            return _Pouring(None, least, (0, 1))
        free = np.flatnonzero(is_live & ~must)
        free = free[np.argsort(-weights[free] / needs[free], kind="stable")]
        overflow = free[np.cumsum(needs[free]) > left]
        if not len(overflow) or not (least or self.settings.uses("sizes")):
            return _Pouring(int(weights[is_live].sum()), least, (0, 1))
        # Any price for a seat gives a bound, so an error of the floats above only weakens it.
        price, per = int(weights[overflow[0]]), int(needs[overflow[0]])
        pairs = zip(weights[free].tolist(), needs[free].tolist(), strict=True)
        scaled = price * left + sum(max(0, per * weight - price * need) for weight, need in pairs)
        return _Pouring(int(weights[must].sum()) + scaled // per, least, (price, per))
