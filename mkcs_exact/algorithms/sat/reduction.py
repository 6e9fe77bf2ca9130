"""Vertices that find a color after all the others, so that k colors suffice if they do for the rest."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from mkcs_exact.model.graph import Graph, Ints, Mask
from mkcs_exact.support.jit import plain_on_small_graphs, subroutine

# Neighborhoods are compared for this many steps for each arc, which keeps the time linear.
_STEPS_PER_ARC = 100


@subroutine
def _is_dominated(start: Ints, adjacent: NDArray[np.int32], live: Mask, vertex: int, steps: Ints) -> bool:
    """Whether another vertex has all of its neighbors. Such a one is a neighbor of each of them."""
    rarest = -1
    for other in adjacent[start[vertex] : start[vertex + 1]]:
        if live[other] and (
            rarest < 0 or start[other + 1] - start[other] < start[rarest + 1] - start[rarest]
        ):
            rarest = other
    steps[0] -= start[vertex + 1] - start[vertex] + start[rarest + 1] - start[rarest]
    for rival in adjacent[start[rarest] : start[rarest + 1]]:
        if live[rival] and rival != vertex:
            arc, at = start[vertex], start[rival]
            while arc < start[vertex + 1]:
                while at < start[rival + 1] and adjacent[at] < adjacent[arc]:
                    at += 1
                if live[adjacent[arc]] and (at == start[rival + 1] or adjacent[at] != adjacent[arc]):
                    break
                arc += 1
            steps[0] -= arc - start[vertex] + at - start[rival]
            if arc == start[vertex + 1]:
                return True
    return False


@plain_on_small_graphs
def _removals(start: Ints, adjacent: NDArray[np.int32], k: int, steps: Ints) -> Ints:
    n = len(start) - 1
    live, degrees, queue = np.ones(n, np.bool_), np.empty(n, np.int64), np.empty(n, np.int64)
    head = tail = 0
    for vertex in range(n):
        degrees[vertex] = start[vertex + 1] - start[vertex]
        if degrees[vertex] < k:
            queue[tail] = vertex
            tail += 1
    # The scan for dominated vertices goes round until a whole lap has found none.
    vertex = fruitless = 0
    while head < tail or (fruitless < n and steps[0] > 0):
        if head < tail:
            live[queue[head]] = False
            for other in adjacent[start[queue[head]] : start[queue[head] + 1]]:
                degrees[other] -= 1
                if live[other] and degrees[other] == k - 1:
                    queue[tail] = other
                    tail += 1
            head += 1
        else:
            vertex, fruitless = (vertex + 1) % n, fruitless + 1
            steps[0] -= 1
            if live[vertex] and _is_dominated(start, adjacent, live, vertex, steps):
                queue[tail], fruitless = vertex, 0
                tail += 1
    return queue[:tail]


def colored_last(graph: Graph, k: int) -> Ints:
    """Each has fewer than k ≥ 1 neighbors, or can copy a color, among the rest and those before it."""
    steps = np.array([_STEPS_PER_ARC * len(graph.adjacent)])
    return _removals(graph.start, graph.adjacent, k, steps)[::-1].copy()
