"""Tabu search on partial colorings: color a vertex, and uncolor its neighbors of that color."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from mkcs_exact.model.graph import UNCOLORED, Graph, Ints, Mask
from mkcs_exact.support.jit import kernel, subroutine

# With more moves than this to choose from, a step looks at a sample.
_MOST_OPTIONS = 4000
_SAMPLE = 4
_STEPS_PER_WORK = 500


@subroutine
def _charge_neighbors(start: Ints, adjacent: NDArray[np.int32], costs: Ints, vertex: int, amount: int) -> int:
    for at in range(start[vertex], start[vertex + 1]):
        costs[np.uint32(adjacent[np.uint64(at)])] += amount
    return start[vertex + 1] - start[vertex]


@kernel
def _walk(
    start: Ints,
    adjacent: NDArray[np.int32],
    weights: Ints,
    allowed: Mask,
    k: int,
    colors: Ints,
    best_colors: Ints,
    tenure: int,
    budget: int,
    seed: int,
) -> None:
    np.random.seed(seed)
    n = len(weights)
    # costs[c, v] is the weight that v would push out of color c.
    costs = np.zeros((k, n), np.int64)
    free_from = np.zeros((k, n), np.int32)
    for vertex in range(len(allowed)):
        for color in range(k):
            if not allowed[vertex, color]:
                costs[color, vertex], free_from[color, vertex] = 1 << 61, (1 << 31) - 1
    waiting = np.empty(n, np.int64)
    count = value = 0
    for vertex in range(n):
        best_colors[vertex] = colors[vertex]
        if colors[vertex] == UNCOLORED:
            waiting[count] = vertex
            count += 1
        else:
            value += weights[vertex]
            _charge_neighbors(start, adjacent, costs[colors[vertex]], vertex, weights[vertex])
    best = value
    move = 0
    while budget > 0 and count > 0:
        move += 1
        sampled = count * k > _MOST_OPTIONS
        looks = min(count, _SAMPLE) if sampled else count
        # Ties go to the first in a scan that starts at random.
        noise = np.random.randint(1 << 40)
        gain, chosen, color = -(1 << 62), -1, -1
        for turn in range(k):
            option = (turn + (noise >> 20)) % k
            place = noise % count
            for _ in range(looks):
                # Unsigned, so that Numba does not test for a negative index.
                waiter = np.uint64(waiting[np.uint64(place)])
                change = weights[waiter] - costs[option, waiter]
                if change > gain and (free_from[option, waiter] <= move or value + change > best):
                    gain, chosen, color = change, place, option
                place = place + 1 if place + 1 < count else 0
        budget -= 40 + looks * k * (8 if sampled else 1)
        # A sample often has no good move, and taking its best anyway would wreck the coloring.
        if chosen < 0 or (sampled and gain < 0 and np.random.randint(tenure * 64) > 0):
            continue
        if gain < 0 and value > best:
            best = value
            budget -= n // 8
            for other in range(n):
                best_colors[other] = colors[other]
        entering = waiting[chosen]
        count -= 1
        waiting[chosen] = waiting[count]
        colors[entering] = color
        value += gain
        budget -= 2 * _charge_neighbors(start, adjacent, costs[color], entering, weights[entering])
        for other in adjacent[start[entering] : start[entering + 1]]:
            if colors[other] == color:
                colors[other] = UNCOLORED
                waiting[count] = other
                count += 1
                free_from[color, other] = move + tenure + np.random.randint(tenure + 1)
                budget -= _charge_neighbors(start, adjacent, costs[color], other, -weights[other])
    if value >= best:
        for vertex in range(n):
            best_colors[vertex] = colors[vertex]


def tabu_search(graph: Graph, allowed: Mask, k: int, colors: Ints, work: int, tenure: int, seed: int) -> Ints:
    """Walk on from `colors`, which is changed in place, for about `work` µs. Return the best coloring."""
    best = np.empty_like(colors)
    _walk(
        graph.start,
        graph.adjacent,
        graph.weights,
        allowed,
        k,
        colors,
        best,
        tenure,
        work * _STEPS_PER_WORK,
        seed,
    )
    return best
