"""Colorings in one pass."""

from __future__ import annotations

import heapq

import numpy as np
from numpy.typing import NDArray

from mkcs_exact.algorithms.heuristics.fitting import fit_in_order
from mkcs_exact.model.graph import UNCOLORED, Ints, Mask
from mkcs_exact.model.problem import Problem
from mkcs_exact.support.jit import plain_kernel, plain_on_small_graphs


@plain_kernel
def _first_fit(
    start: Ints, adjacent: NDArray[np.int32], allowed: Mask, order: Ints, k: int, colors: Ints
) -> None:
    blocked_for = np.full(k + 1, -1)
    for vertex in order:
        if colors[vertex] == UNCOLORED:
            for other in adjacent[start[vertex] : start[vertex + 1]]:
                blocked_for[colors[other] + 1] = vertex
            for color in range(len(blocked_for) - 1):
                if blocked_for[color + 1] != vertex and (len(allowed) == 0 or allowed[vertex, color]):
                    colors[vertex] = color
                    break


def color_in_order(problem: Problem, order: Ints, colors: Ints) -> None:
    """Give each uncolored vertex of `order` its lowest free color, if it has one."""
    if problem.is_planning:
        fit_in_order(problem, order, colors)
        return
    graph = problem.graph
    k = min(problem.k, graph.n) if problem.colors_are_interchangeable else problem.k
    _first_fit(graph.start, graph.adjacent, problem.allowed_table(), order, k, colors)


def peel_stable_sets(problem: Problem, colors: NDArray[np.signedinteger] | None = None) -> Ints:
    """Extend `colors`. Each class in turn takes the vertices that weigh most for their degree."""
    graph = problem.graph
    extended = np.full(graph.n, UNCOLORED) if colors is None else colors.astype(np.int64)
    crowding = (graph.degrees + 1) / graph.weights
    order = np.argsort(crowding, kind="stable")
    if problem.has_constraints:
        # Required vertices first, and the most constrained of them; a short list counts as a low degree.
        counts, required = problem.color_counts(), problem.required_mask
        order = np.lexsort((-graph.degrees, np.where(required, counts, crowding * counts), ~required))
    color_in_order(problem, order, extended)
    return extended


@plain_on_small_graphs
def _most_saturated_first(start: Ints, adjacent: NDArray[np.int32], by_rank: Ints, blocked: Mask) -> Ints:
    n = len(by_rank)
    colors = np.full(n, UNCOLORED)
    # A key is the number of free colors times n, plus the rank.
    keys = np.empty(n, np.int64)
    for rank in range(n):
        keys[by_rank[rank]] = rank
        for is_blocked in blocked[by_rank[rank]]:
            keys[by_rank[rank]] += 0 if is_blocked else n
    heap = [keys[by_rank[rank]] for rank in range(n)]
    heapq.heapify(heap)
    while heap:
        key = heapq.heappop(heap)
        vertex = by_rank[key % n]
        if key != keys[vertex] or key < n:
            continue
        color = 0
        while blocked[vertex, color]:
            color += 1
        colors[vertex] = color
        for other in adjacent[start[vertex] : start[vertex + 1]]:
            if colors[other] == UNCOLORED and not blocked[other, color]:
                blocked[other, color] = True
                keys[other] -= n
                heapq.heappush(heap, keys[other])
    return colors


def dsatur(problem: Problem) -> Ints:
    """DSATUR, leaving out each vertex that has no free color. It suits nearly k-colorable graphs."""
    graph, allowed = problem.graph, problem.allowed
    blocked = np.zeros((graph.n, problem.k), dtype=bool) if allowed is None else ~problem.allowed_table()
    by_rank = np.argsort(-graph.degrees * graph.weights.astype(np.float64), kind="stable")
    return _most_saturated_first(graph.start, graph.adjacent, by_rank, blocked)
