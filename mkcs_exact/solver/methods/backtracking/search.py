"""Depth-first vertex-color branching with an allowance on the weight that stays uncolored.

A paused search is only its path: rows (vertex, choice), where a choice is a color, or k for "dropped".
Choices are tried in ascending order, so everything to the left of the path is finished.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mkcs_exact.algorithms.bits.rows import flip
from mkcs_exact.algorithms.bits.words import count_ones, lowest_one
from mkcs_exact.model.graph import UNCOLORED, Floats, Ints, Mask
from mkcs_exact.solver.methods.backtracking.conflicts import Packing, unavoidable_loss, urgency
from mkcs_exact.solver.methods.backtracking.domains import (
    STEPS,
    TRAIL_LENGTH,
    Domains,
    may_take,
    restore,
    strike,
)
from mkcs_exact.support.jit import inlined, kernel

# The columns of a level: its vertex and choice, the state before that, and the loss if it is dropped.
_VERTEX, _CHOICE, _TRAIL, _GONE, _LOSS, _USED, _DROP_LOSS = range(7)
_NONE, _AT_THE_NODE = -1, -2
_STEPS_PER_NODE = 10


class _Rest(NamedTuple):
    costs: Ints
    live: Ints  # The bitset of the vertices that still need a decision.
    gone: Ints  # The others, in the order in which they left.
    peeled: Ints  # Whether a vertex left because it can be colored last.
    gone_count: Ints
    twins: Ints  # For each color, an earlier one that is interchangeable with it, or -1.
    opened_at: Ints  # The last level at which a color came into use, or _AT_THE_NODE.


@inlined
def _retire(rest: _Rest, vertex: int, peeled: int) -> None:
    flip(rest.live, vertex)
    rest.gone[rest.gone_count[0]] = vertex
    rest.gone_count[0] += 1
    rest.peeled[vertex] = peeled


@inlined
def _set_up(
    start: Ints, adjacent: NDArray[np.int32], colors: Ints, undecided: Mask, closed: int, allowance: int,
    allowed: Mask, domains: Domains, rest: _Rest,
) -> int:  # fmt: skip
    """Fill the empty tables. Return the cost of the vertices that have no color left."""
    k, loss = len(domains.takers), 0
    for vertex in range(len(colors)):
        if colors[vertex] != UNCOLORED:
            rest.opened_at[colors[vertex]] = _AT_THE_NODE
        if undecided[vertex]:
            for color in range(closed, k):
                if len(allowed) == 0 or allowed[vertex, color]:
                    flip(domains.takers[color], vertex)
                    domains.size[vertex] += 1
            for arc in range(start[vertex], start[vertex + 1]):
                neighbor = np.int64(adjacent[arc])
                flip(domains.neighbors[vertex], neighbor)
                if colors[neighbor] != UNCOLORED and may_take(domains, vertex, colors[neighbor]):
                    flip(domains.takers[colors[neighbor]], vertex)
                    domains.size[vertex] -= 1
            if domains.size[vertex] > 0:
                flip(rest.live, vertex)
            elif loss <= allowance:
                loss += rest.costs[vertex]
    domains.counters[STEPS] += len(adjacent) // 2
    return loss


@inlined
def _decide(domains: Domains, rest: _Rest, vertex: int, choice: int, allowance: int) -> int:
    """Make the choice, and return the cost of the vertices that it loses."""
    _retire(rest, vertex, np.int64(False))
    if choice == len(domains.takers):
        return rest.costs[vertex]
    loss = 0
    before = domains.counters[TRAIL_LENGTH]
    strike(domains, rest.live, vertex, choice)
    for entry in range(before, domains.counters[TRAIL_LENGTH]):
        neighbor = domains.trail[entry, 0]
        if domains.size[neighbor] == 0 and loss <= allowance:
            _retire(rest, neighbor, np.int64(False))
            loss += rest.costs[neighbor]
    return loss


@inlined
def _live_neighbors(domains: Domains, rest: _Rest, vertex: int, among: Ints) -> int:
    count = 0
    for word in range(len(among)):
        count += count_ones(domains.neighbors[vertex, word] & rest.live[word] & among[word])
    domains.counters[STEPS] += 1 + len(among) // 4
    return count


@inlined
def _choose(domains: Domains, rest: _Rest, activity: Floats, allowance: int, peel: bool) -> int:
    """The vertex to branch on. Those that will always find a color are peeled on the way."""
    best, best_score = _NONE, -1.0
    for word in range(len(rest.live)):
        unseen = rest.live[word]
        while unseen:
            bit = lowest_one(unseen)
            unseen ^= 1 << bit
            vertex = 64 * word + bit
            size, cost = domains.size[vertex], min(rest.costs[vertex], allowance + 1)
            if size == 1 and cost > allowance:
                return vertex
            rivals, safe = 0, _live_neighbors(domains, rest, vertex, rest.live) < size
            for color in range(len(domains.takers)):
                if not safe and may_take(domains, vertex, color):
                    for_color = _live_neighbors(domains, rest, vertex, domains.takers[color])
                    rivals, safe = rivals + for_color, for_color == 0
            if safe and peel:
                _retire(rest, vertex, np.int64(True))
                continue
            # Many rivals for each color count for more than few colors do.
            score = rivals / size * np.sqrt(rivals / size) / (size + 3) * cost * urgency(activity, vertex)
            if score > best_score:
                best, best_score = vertex, score
    return best


@inlined
def _is_in_use(rest: _Rest, levels: Ints, depth: int, color: int) -> bool:
    """At the node, or at a level above `depth`."""
    at = rest.opened_at[color]
    return at == _AT_THE_NODE or (at < depth and levels[at, _CHOICE] == color)


@inlined
def _advance(domains: Domains, rest: _Rest, levels: Ints, depth: int, allowance: int) -> int:
    """Move the deepest level that has another choice on to it. Return the depth, or 0 if none has."""
    k = len(domains.takers)
    while depth > 0:
        level = levels[depth - 1]
        restore(domains, level[_TRAIL])
        for place in range(level[_GONE], rest.gone_count[0]):
            flip(rest.live, rest.gone[place])
        rest.gone_count[0] = level[_GONE]
        for choice in range(level[_CHOICE] + 1, min(level[_USED] + 1, k)):
            twin = rest.twins[choice]
            if may_take(domains, level[_VERTEX], choice) and (
                twin < 0 or _is_in_use(rest, levels, depth - 1, twin)
            ):
                if not _is_in_use(rest, levels, depth - 1, choice):
                    rest.opened_at[choice] = depth - 1
                level[_CHOICE] = choice
                return depth
        if level[_CHOICE] < k and level[_DROP_LOSS] <= allowance:
            level[_CHOICE] = k
            return depth
        depth -= 1
    return 0


@kernel
def backtrack(
    start: Ints, adjacent: NDArray[np.int32], costs: Ints, allowed: Mask, twins: Ints,
    colors: Ints, undecided: Mask, closed: int, used: int,
    allowance: int, path: Ints, activity: Floats, step_limit: int, best: Ints,
    use_conflicts: bool, peel: bool,
) -> tuple[Ints, bool, int]:  # fmt: skip
    """Search from `path` for the cheapest way to leave undecided vertices uncolored, up to `allowance`.

    Returns rows that begin with the path to go on from (none if the search has ended), whether it wrote
    a coloring into `best`, and its steps.
    """
    n, k = len(costs), len(twins)
    bitsets = np.zeros((n + k + 2, (n + 63) >> 6), np.int64)
    lists = np.zeros((10, n + 3), np.int64)
    struck_by, trail = np.empty((n, k), np.int64), np.empty((n * k, 2), np.int64)
    levels = np.empty((n + 1, 7), np.int64)
    domains = Domains(bitsets[:n], bitsets[n : n + k], lists[0], struck_by, trail, lists[1])
    rest = _Rest(costs, bitsets[n + k], lists[2], lists[3], lists[1][2:], twins, np.zeros(k, np.int64))
    packing = Packing(
        lists[4], bitsets[n + k + 1], lists[5], lists[6], lists[7], lists[8], lists[9], activity
    )
    loss = _set_up(start, adjacent, colors, undecided, closed, allowance, allowed, domains, rest)
    depth, replayed, improved = np.int64(0), 0, False
    while True:
        level = levels[depth]
        replaying = replayed < len(path) and loss <= allowance
        if replaying:
            vertex, level[_CHOICE] = path[replayed, 0], path[replayed, 1] - 1
            level[_DROP_LOSS] = loss + costs[vertex]
            replayed += 1
        else:
            vertex, level[_CHOICE], replayed = _NONE, -1, len(path)
            domains.counters[STEPS] += _STEPS_PER_NODE
            floor = loss
            if use_conflicts:
                floor += unavoidable_loss(domains, packing, rest.live, costs, allowance - loss)
            if floor <= allowance:
                vertex = _choose(domains, rest, activity, allowance - loss, peel)
                if vertex != _NONE:
                    level[_DROP_LOSS] = max(loss + costs[vertex], floor + packing.unspent[vertex])
                else:
                    _write_coloring(start, adjacent, allowed, colors, closed, levels[:depth], rest, best)
                    domains.counters[STEPS] += len(adjacent) // 2
                    allowance, improved = loss - 1, True
        if vertex != _NONE:
            level[_VERTEX], level[_LOSS], level[_USED] = vertex, loss, used
            level[_TRAIL], level[_GONE] = domains.counters[TRAIL_LENGTH], rest.gone_count[0]
            depth += 1
        before = depth
        depth = _advance(domains, rest, levels, depth, allowance)
        if depth < before:
            replayed = len(path)
        if depth == 0 or (not replaying and domains.counters[STEPS] >= step_limit):
            return levels[:depth], improved, domains.counters[STEPS]
        level = levels[depth - 1]
        choice = level[_CHOICE]
        used = max(level[_USED], choice + 1) if choice < k else level[_USED]
        loss = level[_LOSS] + _decide(domains, rest, level[_VERTEX], choice, allowance)


@inlined
def _first_free_color(start: Ints, adjacent: NDArray[np.int32], colors: Ints, vertex: int, least: int) -> int:
    color, arc = least, start[vertex]
    while arc < start[vertex + 1]:
        if colors[adjacent[arc]] == color:
            color, arc = color + 1, start[vertex]
        else:
            arc += 1
    return color


@inlined
def _write_coloring(
    start: Ints, adjacent: NDArray[np.int32], allowed: Mask, colors: Ints, closed: int, levels: Ints,
    rest: _Rest, best: Ints,
) -> None:  # fmt: skip
    """The node's colors, then the path's, then the peeled vertices', the last one first."""
    for vertex in range(len(best)):
        best[vertex] = colors[vertex]
    for depth in range(len(levels)):
        if levels[depth, _CHOICE] < len(rest.twins):
            best[levels[depth, _VERTEX]] = levels[depth, _CHOICE]
    for place in range(rest.gone_count[0] - 1, -1, -1):
        vertex = rest.gone[place]
        if rest.peeled[vertex]:
            color = _first_free_color(start, adjacent, best, vertex, closed)
            while len(allowed) and not allowed[vertex, color]:
                color = _first_free_color(start, adjacent, best, vertex, color + 1)
            best[vertex] = color
