"""Split a join. No color serves two of its parts, so dynamic programming shares the colors out."""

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
    Unsolved,
    group_by,
    packed,
    unpacked,
)

# A part is solved once for each number of colors, which pays only if it is clearly smaller.
_LARGEST_PART = 0.8
_MOST_VERTEX_COPIES = 30_000


def _share_out(tables: list[list[int]], k: int) -> tuple[int, list[int]]:
    """The best total and the colors of each part, if part i gains `tables[i][j]` from j colors."""
    best = np.zeros(k + 1, dtype=np.int64)
    choices = []
    for table in tables:
        options = np.full((len(table), k + 1), -1, dtype=np.int64)
        for count, gain in enumerate(table):
            options[count, count:] = best[: k + 1 - count] + gain
        choices.append(options.argmax(axis=0))
        best = options.max(axis=0)
    counts = []
    for choice in reversed(choices):
        counts.append(int(choice[k]))
        k -= counts[-1]
    return int(best[-1]), counts[::-1]


class Join(Reduction):
    """`plans[i][j - 1]` is part i with j colors. A list shorter than k ends with a full coloring."""

    name = "join"
    handles = Constraint.NONE
    repeats = 2

    def __init__(self, n: int, k: int, parts: list[Ints], plans: list[list[Plan]]) -> None:
        self._n = n
        self._k = k
        self._parts = parts
        self._plans = plans

    @classmethod
    def apply(cls, problem: Problem, reducer: Reducer) -> Self | None:
        graph, k = problem.graph, problem.k
        # The smallest part of a join is adjacent to at least half of the vertices.
        if 2 * graph.degrees.max() < graph.n:
            return None
        parts = group_by(_complement_components(graph))
        copies = sum(len(vertices) * min(k, len(vertices)) for vertices in parts)
        if max(map(len, parts)) > _LARGEST_PART * graph.n or copies > _MOST_VERTEX_COPIES:
            return None
        all_plans = []
        for part in map(graph.subgraph, parts):
            plans = [reducer.reduce(Problem(part, 1))]
            while len(plans) < k and plans[-1].bounds()[0] < part.total_weight:
                plans.append(reducer.reduce(Problem(part, len(plans) + 1)))
            all_plans.append(plans)
        return cls(graph.n, k, parts, all_plans)

    @classmethod
    def rebuild(cls, problem: Problem, arrays: Arrays, reduce: Reduce) -> Self:
        graph, parts = problem.graph, unpacked(arrays)
        all_plans = []
        for part, count in zip(map(graph.subgraph, parts), arrays["counts"].tolist(), strict=True):
            all_plans.append([reduce(Problem(part, k)) for k in range(1, count + 1)])
            if count < problem.k and all_plans[-1][-1].bounds()[0] < part.total_weight:
                raise Unsolved
        return cls(graph.n, problem.k, parts, all_plans)

    def records(self) -> Iterator[PlanRecord]:
        yield PlanRecord(self.name, {"counts": np.array([*map(len, self._plans)]), **packed(self._parts)})
        for plans in self._plans:
            for plan in plans:
                yield from plan.records()

    def _best(self, side: int) -> tuple[int, list[int]]:
        return _share_out([[0, *(plan.bounds()[side] for plan in plans)] for plans in self._plans], self._k)

    def bounds(self) -> tuple[int, int]:
        return self._best(0)[0], self._best(1)[0]

    def colors(self) -> Ints:
        colors = np.full(self._n, UNCOLORED)
        offset = 0
        for vertices, plans, count in zip(self._parts, self._plans, self._best(0)[1], strict=True):
            if count:
                own = plans[count - 1].colors()
                colors[vertices] = np.where(own == UNCOLORED, UNCOLORED, own + offset)
                offset += count
        return colors

    def proof(self) -> Iterator[Step]:
        yield steps.join(self._parts, [len(plans) for plans in self._plans])
        for plans in self._plans:
            for plan in plans:
                yield from plan.proof()

    def open_pieces(self) -> Iterator[Plan]:
        """Only the sharing that sets the upper bound needs work."""
        if not self.solved:
            for plans, count in zip(self._plans, self._best(1)[1], strict=True):
                if count:
                    yield from plans[count - 1].open_pieces()

    def offer(self, colors: Ints) -> None:
        for vertices, plans in zip(self._parts, self._plans, strict=True):
            own = colors[vertices]
            used = np.unique(own[own != UNCOLORED])
            if 0 < len(used) <= len(plans):
                plans[len(used) - 1].offer(np.where(own == UNCOLORED, UNCOLORED, np.searchsorted(used, own)))


def _complement_components(graph: Graph) -> Ints:
    labels = np.empty(graph.n, dtype=np.int64)
    unseen = np.arange(graph.n)
    adjacent_to = np.full(graph.n, -1)
    while len(unseen):
        root, unseen = int(unseen[0]), unseen[1:]
        queue = [root]
        for vertex in queue:
            if len(unseen) == 0:
                break
            adjacent_to[graph.neighbors(vertex)] = vertex
            stays = adjacent_to[unseen] == vertex
            queue += unseen[~stays].tolist()
            unseen = unseen[stays]
        labels[queue] = root
    return labels
