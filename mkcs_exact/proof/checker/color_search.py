"""Decides whether a graph can be colored after deleting vertices within a budget: exhaustive DSATUR."""

from __future__ import annotations

from typing import Any

import numpy as np

from mkcs_exact.model.graph import Graph, Ints, Mask
from mkcs_exact.proof.checker.compiled import WORK_BETWEEN_PAUSES, compiled, count_bits, subroutine
from mkcs_exact.proof.checker.conflicts import (
    ACTIVITY,
    CONFLICTS,
    COUNTERS,
    DOMAIN,
    HARMLESS,
    UNSPENT,
    WORK,
    least_deletion,
)

# The rows of the state. For each vertex: what it was given, how many colors it may still take, the first
# MASKED_COLORS of them as bits, and its waiting neighbors. For each depth: its vertex, whether deleting that
# is worth a try, and the budget on arrival.
GIVEN, OPTIONS, FREE, DEGREE, VERTEX, DELETABLE, BUDGET = range(7)
MASKED_COLORS = 62
# The last two rows of the blockers. For each color: an earlier one that is interchangeable with it at the
# start, or -1, and how many vertices have it.
TWIN, USES = -2, -1
# What a vertex can be given, besides a color.
WAITING, DELETED, POSTPONED = -1, -2, -3
REFUTED, COLORED, NO_VERTEX = -1, -2, -3


def colorable(graph: Graph, costs: Ints, budget: int, forbidden: Mask, fresh: int) -> bool:
    """Whether deleting vertices that cost `budget` at most leaves a graph that can be colored.

    There is a color for each column of `forbidden`, which flags the vertices that may not take it, and
    there are `fresh` more. The costs are positive. They and the budget are below 2^56.
    """
    n, used = forbidden.shape
    if budget < 0:
        return False
    degrees = graph.degrees
    if fresh > int(degrees.max(initial=-1)):
        return True
    # How many neighbors keep each vertex from each color.
    blockers, latest = np.zeros((n + 2, used + fresh), dtype=np.int32), dict[bytes, int]()
    blockers[:n, :used] = forbidden
    for color, column in enumerate(map(np.ndarray.tobytes, blockers[:n].T)):
        blockers[TWIN, color], latest[column] = latest.get(column, -1), color
    free, masked = blockers[:n] == 0, min(used + fresh, MASKED_COLORS)
    state = np.zeros((7, n + 1), dtype=np.int64)
    state[GIVEN], state[DEGREE, :n] = WAITING, degrees
    state[OPTIONS, :n], state[FREE, :n] = free.sum(axis=1), free[:, :masked] @ (1 << np.arange(masked))
    state[VERTEX, 0], state[BUDGET, 0] = NO_VERTEX, budget
    table, trail = np.zeros((7, n + 4), dtype=np.int64), np.empty((n * masked, 4), dtype=np.int64)
    depth = 0
    while depth >= 0:
        depth = _advance(graph.start, graph.adjacent, costs, blockers, state, table, trail, depth)
    return depth == COLORED


@subroutine
def _tell_neighbors(start: Ints, adjacent: Any, blockers: Any, state: Ints, v: int, sign: int) -> None:
    """Pass on (`sign` = 1) or take back (-1) what v was given."""
    color = state[GIVEN, v]
    mask = 1 << color if 0 <= color < MASKED_COLORS else 0
    if color >= 0:
        blockers[USES, color] += sign
    for arc in range(start[v], start[v + 1]):
        u = adjacent[arc]
        state[DEGREE, u] -= sign
        if color >= 0:
            before = blockers[u, color]
            blockers[u, color] = before + sign
            change = (before + sign == 0) - (before == 0)
            state[OPTIONS, u] += change
            state[FREE, u] += change * mask


@subroutine
def _has_one_branch(costs: Ints, state: Ints, v: int, budget: int) -> bool:
    options = state[OPTIONS, v]
    return state[GIVEN, v] == WAITING and (options + (costs[v] <= budget) <= 1 or options > state[DEGREE, v])


@subroutine
def _obvious_vertex(start: Ints, adjacent: Any, costs: Ints, state: Ints, depth: int) -> int:
    """A vertex with one branch at most. Looking next to the last vertex first keeps long cycles cheap."""
    if depth:
        last = state[VERTEX, depth - 1]
        for arc in range(start[last], start[last + 1]):
            if _has_one_branch(costs, state, adjacent[arc], state[BUDGET, depth]):
                return adjacent[arc]
    for v in range(len(costs)):
        if _has_one_branch(costs, state, v, state[BUDGET, depth]):
            return v
    return NO_VERTEX


@subroutine
def _most_contested(start: Ints, adjacent: Any, costs: Ints, state: Ints, table: Ints, budget: int) -> int:
    """A waiting vertex, or COLORED if there is none. The choice affects only the speed."""
    best, best_score = COLORED, 0
    fading = table[COUNTERS, CONFLICTS] >> 9
    table[COUNTERS, CONFLICTS] &= 511
    for v in range(len(costs)):
        table[ACTIVITY, v] >>= min(fading, 9)
        if state[GIVEN, v] == WAITING:
            rivals, options = 0, state[OPTIONS, v]
            for arc in range(start[v], start[v + 1]):
                u = adjacent[arc]
                rivals += count_bits(state[FREE, u] & state[FREE, v]) * (state[GIVEN, u] == WAITING)
            score = (1 + 64 * rivals // (options * (options + 1))) * (table[ACTIVITY, v] + 8)
            score *= 1 + 64 * min(costs[v], budget + 1) // (budget + 1)
            if best < 0 or score > best_score:
                best, best_score = v, score
    return best


@subroutine
def _choose(
    start: Ints, adjacent: Any, costs: Ints, state: Ints, table: Ints, trail: Ints, depth: int
) -> int:
    """The vertex to branch on; or REFUTED if the budget cannot suffice, or COLORED if none is waiting."""
    budget = state[BUDGET, depth]
    v = _obvious_vertex(start, adjacent, costs, state, depth)
    if v >= 0:
        state[DELETABLE, depth] = costs[v] <= budget
        return v
    for v in range(len(costs)):
        # A vertex with a color beyond the mask stays out of all conflicts.
        takes_part = state[GIVEN, v] == WAITING and state[OPTIONS, v] == count_bits(state[FREE, v])
        table[DOMAIN, v], table[UNSPENT, v], table[HARMLESS, v] = state[FREE, v] * takes_part, costs[v], 0
    spare = budget - least_deletion(start, adjacent, table, trail, budget)
    if spare < 0:
        return REFUTED
    table[COUNTERS, WORK] += len(adjacent)
    v = _most_contested(start, adjacent, costs, state, table, budget)
    # No conflict has counted a vertex's unspent cost, so deleting it costs that much on top of the bound.
    state[DELETABLE, depth] = v >= 0 and table[UNSPENT, v] <= spare
    return v


@compiled
def _advance(
    start: Ints, adjacent: Any, costs: Ints, blockers: Any, state: Ints, table: Ints, trail: Ints, depth: int
) -> int:
    """Search on for a while. Returns the depth to resume at, REFUTED or COLORED."""
    table[COUNTERS, WORK] = 0
    while table[COUNTERS, WORK] < WORK_BETWEEN_PAUSES:
        table[COUNTERS, WORK] += len(costs)
        v = state[VERTEX, depth]
        if v == NO_VERTEX:
            v = state[VERTEX, depth] = _choose(start, adjacent, costs, state, table, trail, depth)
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
                given = DELETED if state[DELETABLE, depth] else WAITING
                for color in range(tried + 1, blockers.shape[1]):
                    # Of unused colors that are interchangeable, only the first is tried.
                    twin = blockers[TWIN, color]
                    if blockers[v, color] == 0 and (twin < 0 or blockers[USES, twin]):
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
        state[VERTEX, depth + 1] = NO_VERTEX
        depth += 1
    return depth
