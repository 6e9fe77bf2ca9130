"""Decides whether a graph can be colored after deleting vertices within a budget: exhaustive DSATUR."""

from __future__ import annotations

from typing import Any

import numpy as np

from mkcs_exact.checker.compiled import WORK_BETWEEN_PAUSES, compiled, inlined
from mkcs_exact.graph import Graph, Ints, Mask

# The rows of the state. For each vertex: what it was given, the colors that it may still take, and its
# waiting neighbors. For each depth: its vertex, and the budget and the colors in use on arrival.
GIVEN, OPTIONS, DEGREE, VERTEX, BUDGET, USED = range(6)
# What a vertex can be given, besides a color.
WAITING, DELETED, POSTPONED = -1, -2, -3
REFUTED, COLORED = -1, -2


def colorable(graph: Graph, costs: Ints, budget: int, forbidden: Mask, fresh: int) -> bool:
    """Whether deleting vertices that cost `budget` at most leaves a graph that can be colored.

    There is a color for each column of `forbidden`, which flags the vertices that may not take it, and
    there are `fresh` more. The costs and the budget are below 2^62.
    """
    n, used = forbidden.shape
    if budget < 0:
        return False
    degrees = graph.degrees
    if fresh > int(degrees.max(initial=-1)):
        return True
    # How many neighbors keep each vertex from each color.
    blockers = np.zeros((n, used + fresh), dtype=np.int32)
    blockers[:, :used] = forbidden
    state = np.zeros((6, n + 1), dtype=np.int64)
    state[GIVEN], state[DEGREE, :n] = WAITING, degrees
    state[OPTIONS, :n] = used + fresh - forbidden.sum(axis=1)
    state[VERTEX, 0], state[BUDGET, 0], state[USED, 0] = -1, budget, used
    depth = 0
    while depth >= 0:
        depth = _advance(graph.start, graph.adjacent, costs, blockers, state, depth)
    return depth == COLORED


@inlined
def _tell_neighbors(start: Ints, adjacent: Any, blockers: Any, state: Ints, v: int, sign: int) -> None:
    """Pass on (`sign` = 1) or take back (-1) what v was given."""
    color = state[GIVEN, v]
    for arc in range(start[v], start[v + 1]):
        u = adjacent[arc]
        state[DEGREE, u] -= sign
        if color >= 0:
            before = blockers[u, color]
            blockers[u, color] = before + sign
            state[OPTIONS, u] += (before + sign == 0) - (before == 0)


@inlined
def _choose(start: Ints, adjacent: Any, costs: Ints, state: Ints, depth: int) -> int:
    """The vertex to branch on; or REFUTED if the budget cannot suffice, or COLORED if none is waiting."""
    budget, n = state[BUDGET, depth], len(costs)
    if depth:
        # A forced move next to the last one spares the scan of all vertices, so long cycles are cheap.
        last, forced = state[VERTEX, depth - 1], -1
        for arc in range(start[last], start[last + 1]):
            u = adjacent[arc]
            if state[GIVEN, u] == WAITING and state[OPTIONS, u] <= 1 and costs[u] > budget:
                if state[OPTIONS, u] == 0:
                    return REFUTED
                if forced < 0 or state[DEGREE, u] > state[DEGREE, forced]:
                    forced = u
        if forced >= 0:
            return forced
    best, best_rank, lost = COLORED, 1 << 62, 0
    for v in range(n):
        if state[GIVEN, v] == WAITING:
            options = state[OPTIONS, v]
            if options == 0:
                lost += costs[v]
                if lost > budget:
                    return REFUTED
            branches = 1 if options > state[DEGREE, v] else options + (costs[v] <= budget)
            rank = branches * n - state[DEGREE, v]
            if rank < best_rank:
                best, best_rank = v, rank
    return best


@compiled
def _advance(start: Ints, adjacent: Any, costs: Ints, blockers: Any, state: Ints, depth: int) -> int:
    """Search on for a while. Returns the depth to resume at, REFUTED or COLORED."""
    for _ in range(WORK_BETWEEN_PAUSES // (len(costs) + 1) + 1):
        v = state[VERTEX, depth]
        if v < 0:
            v = state[VERTEX, depth] = _choose(start, adjacent, costs, state, depth)
            if v == COLORED:
                return COLORED
        given = WAITING
        if v != REFUTED:
            tried = state[GIVEN, v]
            if tried != WAITING:
                _tell_neighbors(start, adjacent, blockers, state, v, -1)
            if tried == WAITING and state[OPTIONS, v] > state[DEGREE, v]:
                given = POSTPONED  # Whatever its neighbors take, a color is left for it.
            elif tried >= WAITING:
                given = DELETED if costs[v] <= state[BUDGET, depth] else WAITING
                # Unused colors are interchangeable, so only the first of them is tried.
                for color in range(tried + 1, min(state[USED, depth] + 1, blockers.shape[1])):
                    if blockers[v, color] == 0:
                        given = color
                        break
            state[GIVEN, v] = given
        if given == WAITING:
            depth -= 1
            if depth < 0:
                return REFUTED
            continue
        _tell_neighbors(start, adjacent, blockers, state, v, 1)
        state[BUDGET, depth + 1] = state[BUDGET, depth] - (costs[v] if given == DELETED else 0)
        state[USED, depth + 1] = max(state[USED, depth], given + 1)
        state[VERTEX, depth + 1] = -1
        depth += 1
    return depth
