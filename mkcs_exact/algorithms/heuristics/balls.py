"""Large-neighborhood search: free a ball of vertices, keep the colors around it, and search it anew."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mkcs_exact.algorithms.heuristics.weighting import (
    BANNED,
    BEST_LOSS,
    GAIN,
    GOAL,
    LOSS,
    STEPS,
    Walk,
    advance,
    begin,
)
from mkcs_exact.model.graph import UNCOLORED, Ints, Mask
from mkcs_exact.support.jit import inlined, kernel

OUTSIDE, LEFT_OUT = -1, -2


class Whole(NamedTuple):
    """The graph that balls are cut from. `places` has OUTSIDE, or LEFT_OUT for a vertex in no ball."""

    start: Ints
    adjacent: NDArray[np.int32]
    weights: Ints
    allowed: Mask
    required: Mask
    colors: Ints
    places: Ints


@inlined
def _grow(whole: Whole, center: int, size: int, ball: Ints) -> int:
    ball[0], whole.places[center] = center, 0
    head, count = 0, 1
    while head < count < size:
        for arc in range(whole.start[ball[head]], whole.start[ball[head] + 1]):
            other = whole.adjacent[arc]
            if count < size and whole.places[other] == OUTSIDE:
                ball[count], whole.places[other] = other, count
                count += 1
        head += 1
    return count


@kernel
def cut_out(whole: Whole, ball: Ints, walk: Walk) -> None:
    """Begin a walk on the vertices of `ball`. They may not take the colors of their neighbors outside."""
    n = len(ball)
    for place in range(n):
        whole.places[ball[place]] = place
    arcs = 0
    for place in range(n):
        vertex = ball[place]
        walk.weights[place], walk.required[place] = whole.weights[vertex], whole.required[vertex]
        walk.best[place] = whole.colors[vertex]
        for color in range(walk.costs.shape[1]):
            walk.costs[place, color] = (
                0 if len(whole.allowed) == 0 or whole.allowed[vertex, color] else BANNED
            )
        walk.start[place] = walk.dropped[place] = arcs
        for arc in range(whole.start[vertex], whole.start[vertex + 1]):
            other = whole.adjacent[arc]
            if whole.places[other] >= 0:
                arcs += 1
            elif whole.colors[other] != UNCOLORED:
                walk.costs[place, whole.colors[other]] = BANNED
    walk.start[n] = arcs
    # Filled from the other end of each edge, every list ascends.
    for place in range(n):
        for arc in range(whole.start[ball[place]], whole.start[ball[place] + 1]):
            inner = whole.places[whole.adjacent[arc]]
            if inner >= 0:
                walk.adjacent[walk.dropped[inner]] = place
                walk.dropped[inner] += 1
    for vertex in ball:
        whole.places[vertex] = OUTSIDE
    walk.counts[STEPS] += 12 * arcs + 40 * n
    begin(walk, n)


@kernel
def search_balls(
    whole: Whole, walk: Walk, centers: Ints, visited: Mask, size: int, effort: int, steps: int, looks: int
) -> int:
    """Search around the `centers` that no ball has come close to. Return how many centers are done."""
    ball = np.empty(size, np.int64)
    for done in range(len(centers)):
        if walk.counts[STEPS] >= steps:
            return done
        if visited[centers[done]] or whole.places[centers[done]] == LEFT_OUT:
            continue
        n = _grow(whole, centers[done], size, ball)
        cut_out(whole, ball[:n], walk)
        for place in range(n // 3 + 1):
            visited[ball[place]] = True
        allowance, loss = effort * (walk.start[n] + 20 * n), walk.counts[LOSS]
        while walk.counts[BEST_LOSS] and advance(walk, n, walk.counts[STEPS] + allowance, looks):
            pass
        # A tie is taken too, so that the next ball meets another coloring.
        walk.counts[GOAL] = walk.counts[BEST_LOSS]
        advance(walk, n, walk.counts[STEPS] + allowance // 2, looks)
        walk.counts[GAIN] += max(0, loss - walk.counts[BEST_LOSS])
        for place in range(n):
            whole.colors[ball[place]] = walk.best[place]
    return len(centers)
