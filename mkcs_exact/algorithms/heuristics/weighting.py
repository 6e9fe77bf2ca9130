"""Local search with edge weighting, after NuMVC (Cai, Su, Luo and Sattar, 2013) for k = 1.

The walk drops less weight than the best coloring does, colors all the rest, and repairs the edges that
clash. An edge's penalty grows for as long as it clashes, which drives the walk out of local optima.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mkcs_exact.model.graph import UNCOLORED, Ints, Mask
from mkcs_exact.support.jit import inlined, kernel

Small = NDArray[np.int32]

# The cost of a color that a vertex may not take. Penalties are scaled down long before they add up to it.
BANNED = 1 << 30
_MOST_PENALTY = 1 << 28
STEPS_PER_WORK = 550
# How many dropped vertices are compared for the one to color.
_SAMPLE = 30
# The places in `Walk.counts`.
CLASHES, DROPPED, LOSS, GOAL, BEST_LOSS, GAIN, MOVES, PENALTIES, RANDOM, STEPS, COUNTS = range(11)


class Walk(NamedTuple):
    start: Ints
    adjacent: Small
    weights: Ints
    required: Mask
    colors: Small
    best: Small
    # At [vertex, color], the penalties of its edges to that color.
    costs: Small
    # At [vertex, color], the move from which it may take that color again. The last column is for none.
    free_from: Ints
    # For each arc: the opposite one, the edge's penalty, and its place in `clashing`.
    opposite: Small
    penalty: Small
    place: Small
    clashing: Small
    dropped: Small
    counts: Ints


def empty_walk(vertices: int, arcs: int, k: int, seed: int) -> Walk:
    """Room for a walk on a graph of up to this size."""
    by_vertex, by_arc = np.zeros((3, vertices), np.int32), np.zeros((5, arcs), np.int32)
    counts = np.zeros(COUNTS, np.int64)
    counts[RANDOM] = seed
    return Walk(
        np.zeros(vertices + 1, np.int64),
        by_arc[0],
        np.zeros(vertices, np.int64),
        np.zeros(vertices, bool),
        by_vertex[0],
        by_vertex[1],
        np.zeros((vertices, k), np.int32),
        np.zeros((vertices, k + 1), np.int64),
        by_arc[1],
        by_arc[2],
        by_arc[3],
        by_arc[4],
        by_vertex[2],
        counts,
    )


@inlined
def _random_below(counts: Ints, limit: int) -> int:
    counts[RANDOM] = counts[RANDOM] * 6364136223846793005 + 1442695040888963407
    return ((counts[RANDOM] >> 33 & 0x7FFFFFFF) * limit) >> 31


@inlined
def _recolor(walk: Walk, vertex: int, color: int) -> None:
    old, counts = walk.colors[vertex], walk.counts
    walk.colors[vertex] = color
    # Unsigned, so that Numba does not test for a negative index.
    first, end = np.uint64(walk.start[vertex]), np.uint64(walk.start[vertex + 1])
    if old == UNCOLORED:
        counts[LOSS] -= walk.weights[vertex]
    else:
        for arc in range(first, end):
            other = np.uint32(walk.adjacent[arc])
            walk.costs[other, np.uint32(old)] -= walk.penalty[arc]
            if walk.colors[other] == old:
                counts[CLASHES] -= 1
                last, place = walk.clashing[counts[CLASHES]], walk.place[arc]
                walk.clashing[place] = last
                walk.place[last] = walk.place[walk.opposite[last]] = place
    if color == UNCOLORED:
        counts[LOSS] += walk.weights[vertex]
        walk.dropped[counts[DROPPED]] = vertex
        counts[DROPPED] += 1
    else:
        for arc in range(first, end):
            other = np.uint32(walk.adjacent[arc])
            walk.costs[other, np.uint32(color)] += walk.penalty[arc]
            if walk.colors[other] == color:
                walk.clashing[counts[CLASHES]] = arc
                walk.place[arc] = walk.place[walk.opposite[arc]] = counts[CLASHES]
                counts[CLASHES] += 1
    counts[STEPS] += 30 + 2 * np.int64(end - first)


@inlined
def _cheapest_color(walk: Walk, vertex: int) -> int:
    k = walk.costs.shape[1]
    color = choice = _random_below(walk.counts, k)
    for _ in range(k - 1):
        color = color + 1 if color + 1 < k else 0
        if walk.costs[vertex, color] < walk.costs[vertex, choice]:
            choice = color
    return choice


@inlined
def _cheapest_dropped(walk: Walk) -> tuple[int, float]:
    """The place of the dropped vertex that costs the least penalty for its weight, and that price."""
    counts, k = walk.counts, walk.costs.shape[1]
    choice, price, age = -1, 1e30, 0
    looks, place = min(counts[DROPPED], _SAMPLE), _random_below(counts, counts[DROPPED])
    for _ in range(looks):
        place = place + 1 if place + 1 < counts[DROPPED] else 0
        vertex = np.uint32(walk.dropped[np.uint64(place)])
        least = walk.costs[vertex, 0]
        for color in range(1, k):
            least = min(least, walk.costs[vertex, np.uint64(color)])
        own, since = least / walk.weights[vertex], walk.free_from[vertex, k]
        if own <= price and least < BANNED and (since <= counts[MOVES] or looks < 4):  # noqa: SIM102 (speed)
            if own < price or since < age:
                choice, price, age = place, own, since
    counts[STEPS] += looks * (4 + k // 2)
    return choice, price


@inlined
def _repair(walk: Walk, price: float, looks: int) -> tuple[int, int, float]:
    """The best move for the ends of some clashing edges: a vertex, its color, and the change in penalty."""
    counts, k = walk.counts, walk.costs.shape[1]
    choice: Any = -1
    new, least, age = UNCOLORED, 0.5 * BANNED, 0
    place = _random_below(counts, counts[CLASHES])
    for _ in range(min(looks, counts[CLASHES])):
        place = place + 1 if place + 1 < counts[CLASHES] else 0
        arc = walk.clashing[place]
        for _ in range(2):
            vertex, arc = np.uint32(walk.adjacent[arc]), walk.opposite[arc]
            own, weight = walk.colors[vertex], walk.weights[vertex]
            now = walk.costs[vertex, own]
            for color in range(k):
                change, since = walk.costs[vertex, np.uint64(color)] - now, walk.free_from[vertex, color]
                if change <= least and color != own and since <= counts[MOVES]:  # noqa: SIM102 (speed)
                    if change < least or since < age:
                        choice, new, least, age = np.int64(vertex), color, change, since
            since = walk.free_from[vertex, k]
            if since <= counts[MOVES] and weight <= counts[GOAL] and not walk.required[vertex]:
                # Past the goal, as much weight must come back.
                trade = (price * weight if counts[LOSS] + weight > counts[GOAL] else 0.0) - now
                if trade < least or (trade == least and since < age):
                    choice, new, least, age = np.int64(vertex), UNCOLORED, trade, since
        counts[STEPS] += 20 + 3 * k
    return choice, new, least


@inlined
def _add_penalty(walk: Walk, arc: int, amount: int) -> None:
    for _ in range(2):
        head = walk.adjacent[arc]
        walk.penalty[arc] += amount
        arc = walk.opposite[arc]
        if walk.colors[head] != UNCOLORED:
            walk.costs[walk.adjacent[arc], walk.colors[head]] += amount
    walk.counts[PENALTIES] += amount


@inlined
def _punish_clashes(walk: Walk, arcs: int) -> None:
    for place in range(walk.counts[CLASHES]):
        _add_penalty(walk, np.int64(walk.clashing[place]), np.int64(1))
    walk.counts[STEPS] += 12 * walk.counts[CLASHES]
    if walk.counts[PENALTIES] > min(_MOST_PENALTY, 500 * arcs):
        for arc in range(arcs):
            if arc < walk.opposite[arc]:
                _add_penalty(walk, arc, -2 * (walk.penalty[arc] // 3))


@kernel
def begin(walk: Walk, n: int) -> None:
    """Start from `best`, on the graph in the first n places. `costs` has to hold 0 or BANNED."""
    counts = walk.counts
    counts[CLASHES] = counts[DROPPED] = counts[LOSS] = counts[PENALTIES] = 0
    for vertex in range(n):
        walk.colors[vertex], walk.dropped[vertex] = UNCOLORED, walk.start[vertex]
        counts[LOSS] += walk.weights[vertex]
    # Each list of neighbors ascends, so the opposite arcs come up in order.
    for arc in range(walk.start[n]):
        walk.opposite[arc], walk.penalty[arc] = walk.dropped[walk.adjacent[arc]], 1
        walk.dropped[walk.adjacent[arc]] += 1
    is_valid = True
    for vertex in range(n):
        color = np.int64(walk.best[vertex])
        if color == UNCOLORED and walk.required[vertex]:
            cheapest = _cheapest_color(walk, vertex)
            if walk.costs[vertex, cheapest] < BANNED:
                color, is_valid = cheapest, False
        if color == UNCOLORED:
            walk.dropped[counts[DROPPED]] = vertex
            counts[DROPPED] += 1
        else:
            _recolor(walk, vertex, color)
    counts[BEST_LOSS] = counts[LOSS] if is_valid else 1 << 62
    counts[GOAL] = counts[BEST_LOSS] - 1


@kernel
def advance(walk: Walk, n: int, steps: int, looks: int) -> bool:
    """Walk on until a coloring loses no more than the goal, and return whether one did. It becomes `best`.

    With one look, each move repairs a random clash. With more, it takes the best of that many.
    """
    counts, k = walk.counts, walk.costs.shape[1]
    place, price = _cheapest_dropped(walk)
    while counts[STEPS] < steps:
        counts[MOVES] += 1
        counts[STEPS] += 10
        must_add = counts[LOSS] > counts[GOAL]
        if must_add or counts[CLASHES] == 0 or counts[MOVES] % 4 == 0:
            place, price = _cheapest_dropped(walk)
            must_add |= price == 0
        if must_add:
            if place < 0:
                continue
            vertex: Any = np.int64(walk.dropped[place])
            counts[DROPPED] -= 1
            walk.dropped[place] = walk.dropped[counts[DROPPED]]
            color = _cheapest_color(walk, vertex)
        elif counts[CLASHES] == 0:
            for vertex in range(n):
                walk.best[vertex] = walk.colors[vertex]
            counts[BEST_LOSS], counts[GOAL] = counts[LOSS], counts[LOSS] - 1
            counts[STEPS] += n // 8
            return True
        else:
            vertex, color, change = _repair(walk, price, looks)
            if change >= 0 or looks == 1:
                _punish_clashes(walk, walk.start[n])
            if vertex < 0:
                continue
            walk.free_from[vertex, walk.colors[vertex]] = counts[MOVES] + 2 + _random_below(counts, 3)
        if must_add or color == UNCOLORED:
            walk.free_from[vertex, k] = counts[MOVES] + 3 - must_add + _random_below(counts, 3)
        _recolor(walk, vertex, color)
    return False
