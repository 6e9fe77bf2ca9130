"""Depth-first vertex-color branching with an allowance on the weight that stays uncolored.

A paused search is only its path: rows (vertex, choice), where a choice is a color, or k for "dropped".
Choices are tried in ascending order, so everything to the left of the path is finished.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mkcs_exact.graph import UNCOLORED, Ints, Mask
from mkcs_exact.jit import kernel, subroutine
from mkcs_exact.sparse.conflicts import Packing, unavoidable_loss
from mkcs_exact.sparse.domains import (
    STEPS,
    TRAIL_LENGTH,
    Domains,
    count_ones,
    lowest_one,
    may_take,
    restore,
    strike,
    toggle,
)

# The columns of a level. All but the first two describe the state before its choice.
_VERTEX, _CHOICE, _TRAIL, _GONE, _LOSS, _USED, _FLOOR = range(7)
_NONE = -1


class _Rest(NamedTuple):
    live: Ints  # The bitset of the vertices that still need a decision.
    gone: Ints  # The others, in the order in which they left.
    peeled: Ints  # Whether a vertex left because it can be colored last.
    gone_count: Ints


@subroutine
def _retire(rest: _Rest, vertex: int, peeled: int) -> None:
    toggle(rest.live, vertex)
    rest.gone[rest.gone_count[0]] = vertex
    rest.gone_count[0] += 1
    rest.peeled[vertex] = peeled


@subroutine
def _decide(domains: Domains, rest: _Rest, costs: Ints, vertex: int, choice: int, allowance: int) -> int:
    """Make the choice, and return the cost of the vertices that it loses."""
    _retire(rest, vertex, 0)
    if choice == len(domains.takers):
        return costs[vertex]
    loss = 0
    before = domains.counters[TRAIL_LENGTH]
    strike(domains, rest.live, vertex, choice)
    for entry in range(before, domains.counters[TRAIL_LENGTH]):
        neighbor = domains.trail[entry, 0]
        if domains.size[neighbor] == 0 and loss <= allowance:
            _retire(rest, neighbor, 0)
            loss += costs[neighbor]
    return loss


@subroutine
def _choose(domains: Domains, rest: _Rest, costs: Ints, allowance: int) -> int:
    """The vertex to branch on. Those that will always find a color are peeled on the way."""
    best, best_score = _NONE, 0.0
    words, k = len(rest.live), len(domains.takers)
    for word in range(words):
        unseen = rest.live[word]
        while unseen:
            bit = lowest_one(unseen)
            unseen ^= 1 << bit
            vertex = 64 * word + bit
            size = domains.size[vertex]
            if size == 1 and costs[vertex] > allowance:
                return vertex
            degree = 0
            for other in range(words):
                degree += count_ones(domains.neighbors[vertex, other] & rest.live[other])
            domains.counters[STEPS] += words
            rivals, safe = 0, degree < size
            for color in range(k):
                if not safe and may_take(domains, vertex, color):
                    before = rivals
                    for other in range(words):
                        takers = domains.takers[color, other] & rest.live[other]
                        rivals += count_ones(domains.neighbors[vertex, other] & takers)
                    safe = rivals == before
                    domains.counters[STEPS] += words
            if safe:
                _retire(rest, vertex, 1)
                continue
            score = rivals / (size * (size + 1)) * costs[vertex]
            if score > best_score:
                best, best_score = vertex, score
    return best


@subroutine
def _complete(start: Ints, adjacent: NDArray[np.int32], rest: _Rest, closed: int, colors: Ints) -> None:
    """Color the peeled vertices, the last one first."""
    for place in range(rest.gone_count[0] - 1, -1, -1):
        vertex = rest.gone[place]
        if rest.peeled[vertex]:
            color, arc = closed, start[vertex]
            while arc < start[vertex + 1]:
                if colors[adjacent[arc]] == color:
                    color, arc = color + 1, start[vertex]
                else:
                    arc += 1
            colors[vertex] = color


@subroutine
def _advance(domains: Domains, rest: _Rest, costs: Ints, levels: Ints, depth: int, allowance: int) -> int:
    """Move the deepest level that has another choice on to it. Return the depth, or 0 if none has."""
    k = len(domains.takers)
    while depth > 0:
        level = levels[depth - 1]
        restore(domains, level[_TRAIL])
        for place in range(level[_GONE], rest.gone_count[0]):
            toggle(rest.live, rest.gone[place])
        rest.gone_count[0] = level[_GONE]
        vertex = level[_VERTEX]
        for choice in range(level[_CHOICE] + 1, min(level[_USED] + 1, k)):
            if may_take(domains, vertex, choice):
                level[_CHOICE] = choice
                return depth
        if level[_CHOICE] < k and max(level[_FLOOR], level[_LOSS] + costs[vertex]) <= allowance:
            level[_CHOICE] = k
            return depth
        depth -= 1
    return 0


@kernel
def backtrack(
    start: Ints,
    adjacent: NDArray[np.int32],
    costs: Ints,
    k: int,
    colors: Ints,
    undecided: Mask,
    closed: int,
    used: int,
    allowance: int,
    path: Ints,
    step_limit: int,
    best: Ints,
) -> tuple[bool, Ints, bool, int]:
    """Search from `path` for the cheapest way to leave undecided vertices uncolored, up to `allowance`.

    Returns whether the search ended, the path to go on from, whether it wrote a coloring into `best`,
    and its steps. `closed` must be below k.
    """
    n = len(costs)
    words = (n + 63) >> 6
    tables = np.zeros((n + k + 2, words), np.int64)
    lists = np.zeros((10, n + 2), np.int64)
    domains = Domains(
        tables[:n],
        tables[n : n + k],
        lists[0],
        np.empty((n, k), np.int64),
        np.empty((n * k, 2), np.int64),
        lists[1],
    )
    rest = _Rest(tables[n + k], lists[2], lists[3], lists[1, 2:])
    packing = Packing(lists[4], tables[n + k + 1], lists[5], lists[6], lists[7], lists[8], lists[9])
    levels = np.empty((n + 1, 7), np.int64)
    loss, cheapest = _set_up(start, adjacent, costs, colors, undecided, closed, allowance, domains, rest)
    depth, improved, ended = 0, False, False
    replayed, visited = 0, False
    while True:
        level = levels[depth]
        level[_FLOOR] = 0
        if replayed < len(path) and loss <= allowance:
            vertex, level[_CHOICE] = path[replayed, 0], path[replayed, 1] - 1
            replayed += 1
        else:
            replayed = len(path)
            vertex, level[_CHOICE] = _NONE, -1
            floor = loss
            if loss + cheapest <= allowance:
                floor += unavoidable_loss(domains, packing, rest.live, costs, allowance - loss)
            if floor <= allowance:
                vertex = _choose(domains, rest, costs, allowance - loss)
                if vertex == _NONE:
                    for other in range(n):
                        best[other] = colors[other]
                    for above in range(depth):
                        choice = levels[above, _CHOICE]
                        best[levels[above, _VERTEX]] = choice if choice < k else UNCOLORED
                    _complete(start, adjacent, rest, closed, best)
                    domains.counters[STEPS] += len(adjacent)
                    allowance, improved = loss - 1, True
                elif loss + cheapest <= allowance:
                    level[_FLOOR] = floor + packing.unspent[vertex]
            domains.counters[STEPS] += 10
            visited = True
        if vertex != _NONE:
            level[_VERTEX], level[_LOSS], level[_USED] = vertex, loss, used
            level[_TRAIL], level[_GONE] = domains.counters[TRAIL_LENGTH], rest.gone_count[0]
            depth += 1
        depth = _advance(domains, rest, costs, levels, depth, allowance)
        ended = depth == 0
        if ended or (visited and domains.counters[STEPS] >= step_limit):
            break
        level = levels[depth - 1]
        choice = level[_CHOICE]
        used = max(level[_USED], choice + 1) if choice < k else level[_USED]
        loss = level[_LOSS] + _decide(domains, rest, costs, level[_VERTEX], choice, allowance)
    return ended, levels[:depth], improved, domains.counters[STEPS]


@subroutine
def _set_up(
    start: Ints,
    adjacent: NDArray[np.int32],
    costs: Ints,
    colors: Ints,
    undecided: Mask,
    closed: int,
    allowance: int,
    domains: Domains,
    rest: _Rest,
) -> tuple[int, int]:
    """Fill the empty tables. Return the cost of the vertices with no color left, and the least cost."""
    k = len(domains.takers)
    loss, cheapest = 0, allowance + 1
    for vertex in range(len(costs)):
        if undecided[vertex]:
            for color in range(closed, k):
                toggle(domains.takers[color], vertex)
            domains.size[vertex] = k - closed
            for arc in range(start[vertex], start[vertex + 1]):
                neighbor = np.int64(adjacent[arc])
                toggle(domains.neighbors[vertex], neighbor)
                if colors[neighbor] != UNCOLORED and may_take(domains, vertex, colors[neighbor]):
                    toggle(domains.takers[colors[neighbor]], vertex)
                    domains.size[vertex] -= 1
            if domains.size[vertex] > 0:
                toggle(rest.live, vertex)
                cheapest = min(cheapest, costs[vertex])
            elif loss <= allowance:
                loss += costs[vertex]
    domains.counters[STEPS] += len(adjacent)
    return loss, cheapest
