"""Peel the vertices of degree below k, and split what remains into its components."""

from __future__ import annotations

from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import NDArray

from mkcs_exact.graph import UNCOLORED, Graph, Ints
from mkcs_exact.heuristics.greedy import first_fit
from mkcs_exact.jit import kernel
from mkcs_exact.presolve.plan import Plan, Reduce, Step, group_by

_PEELED, _UNSEEN = -1, -2


@kernel
def _peel_and_label(start: Ints, adjacent: NDArray[np.int32], k: int) -> tuple[Ints, Ints]:
    """The peeled vertices in order, and the component of each other vertex."""
    n = len(start) - 1
    degrees, labels, queue = np.empty(n, np.int64), np.empty(n, np.int64), np.empty(n, np.int64)
    head = tail = 0
    for vertex in range(n):
        degrees[vertex] = start[vertex + 1] - start[vertex]
        labels[vertex] = _UNSEEN
        if degrees[vertex] < k:
            queue[tail] = vertex
            tail += 1
    while head < tail:
        labels[queue[head]] = _PEELED
        for other in adjacent[start[queue[head]] : start[queue[head] + 1]]:
            degrees[other] -= 1
            if degrees[other] == k - 1:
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


class Split(Plan):
    def __init__(self, graph: Graph, k: int, peeled: Ints, parts: list[tuple[Ints, Plan]]) -> None:
        self._graph = graph
        self._k = k
        self._peeled = peeled
        self._parts = parts
        self._settled = int(graph.weights[peeled].sum())
        self._unsolved = [plan for _, plan in parts]

    def bounds(self) -> tuple[int, int]:
        gaps, unsolved = [], []
        for plan in self._unsolved:
            lower, upper = plan.bounds()
            if lower == upper:
                self._settled += lower
            else:
                gaps.append((lower, upper))
                unsolved.append(plan)
        self._unsolved = unsolved
        return self._settled + sum(gap[0] for gap in gaps), self._settled + sum(gap[1] for gap in gaps)

    def colors(self) -> Ints:
        colors = np.full(self._graph.n, UNCOLORED)
        for vertices, plan in self._parts:
            colors[vertices] = plan.colors()
        # In reverse, each peeled vertex has fewer than k colored neighbors.
        first_fit(self._graph.start, self._graph.adjacent, self._peeled[::-1].copy(), self._k, colors)
        return colors

    def proof(self) -> Iterator[Step]:
        yield {"step": "split", "parts": [vertices.tolist() for vertices, _ in self._parts]}
        for _, plan in self._parts:
            yield from plan.proof()

    def open_pieces(self) -> Iterator[Plan]:
        for plan in self._unsolved:
            yield from plan.open_pieces()

    def offer(self, colors: Ints) -> None:
        for vertices, plan in self._parts:
            plan.offer(colors[vertices])


def split(graph: Graph, k: int, reduce: Reduce, stop: Callable[[], bool]) -> Plan | None:
    peeled, labels = _peel_and_label(graph.start, graph.adjacent, k)
    if len(peeled) == 0 and labels.max() == 0:
        return None
    components = sorted(group_by(labels), key=len, reverse=True)
    parts = []
    while components:
        # Out of time, the remaining components get one coloring and one bound together.
        if stop():
            components = [np.sort(np.concatenate(components))]
        vertices = components.pop()
        parts.append((vertices, reduce(graph.subgraph(vertices), k)))
    return Split(graph, k, peeled, parts)
