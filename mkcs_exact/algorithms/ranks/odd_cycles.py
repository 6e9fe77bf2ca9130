"""Odd cycles that carry more load than a stable set could, found by shortest paths."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from mkcs_exact.model.graph import Floats, Ints, Mask
from mkcs_exact.support.jit import kernel, subroutine

# Every edge costs a little, so that the shortest of equally violated cycles is found.
_HOP = 1e-4
_LONGEST = 0.98
_NO_DISTANCE = 0.02
_STEPS_PER_SOURCE = 500_000
# The rows of the tree of shortest paths.
_SOURCE, _PARENT, _DEPTH, _HEAP, _PLACE, _NEAR = range(6)
_SETTLED = -1


@subroutine
def _settle_in_heap(tree: Ints, distance: Floats, vertex: int, place: int, size: int) -> None:
    """Put the vertex where it belongs, starting from a free place."""
    while place and distance[tree[_HEAP, (place - 1) >> 1]] > distance[vertex]:
        tree[_HEAP, place] = tree[_HEAP, (place - 1) >> 1]
        tree[_PLACE, tree[_HEAP, place]] = place
        place = (place - 1) >> 1
    while 2 * place + 1 < size:
        child = 2 * place + 1
        child += child + 1 < size and distance[tree[_HEAP, child + 1]] < distance[tree[_HEAP, child]]
        if distance[tree[_HEAP, child]] >= distance[vertex]:
            break
        tree[_HEAP, place] = tree[_HEAP, child]
        tree[_PLACE, tree[_HEAP, place]] = place
        place = child
    tree[_HEAP, place], tree[_PLACE, vertex] = vertex, place


@kernel
def overloaded_cycles(
    start: Ints,
    adjacent: NDArray[np.int32],
    load: Floats,
    sources: Ints,
    members: Ints,
    ends: Ints,
    is_cleared: Mask,
) -> tuple[int, int]:
    """Write odd cycles C with load(C) > (|C| - 1) / 2, at most one a source. Return their count and steps.

    Where a source has none, the vertices next to no distance from it are cleared, and are no sources.
    """
    n = len(load)
    tree, distance = np.zeros((6, n + 1), np.int64), np.empty(n, np.float64)
    count = steps = 0
    for source in sources:
        if ends[count] + n > len(members):
            break
        if is_cleared[source]:
            continue
        tree[_SOURCE, source], tree[_DEPTH, source], tree[_HEAP, 0] = source + 1, 0, source
        distance[source], near = 0.0, 0
        size, shortest, left, right = 1, _LONGEST, -1, -1
        step_limit = steps + _STEPS_PER_SOURCE
        while size and 2 * distance[tree[_HEAP, 0]] < shortest and steps < step_limit:
            vertex = tree[_HEAP, 0]
            size -= 1
            _settle_in_heap(tree, distance, tree[_HEAP, size], np.int64(0), size)
            tree[_PLACE, vertex], tree[_NEAR, near] = _SETTLED, vertex
            near += distance[vertex] < _NO_DISTANCE
            steps += 40 + 3 * (start[vertex + 1] - start[vertex])
            for arc in range(start[vertex], start[vertex + 1]):
                neighbor: Any = np.int64(adjacent[arc])
                reach = distance[vertex] + max(0.0, 1 - load[vertex] - load[neighbor]) + _HOP
                if tree[_SOURCE, neighbor] != source + 1:
                    tree[_SOURCE, neighbor], tree[_PLACE, neighbor] = source + 1, size
                    size += 1
                elif tree[_PLACE, neighbor] == _SETTLED:
                    same_side = (tree[_DEPTH, vertex] + tree[_DEPTH, neighbor]) % 2 == 0
                    if same_side and reach + distance[neighbor] < shortest:
                        shortest, left, right = reach + distance[neighbor], vertex, neighbor
                    continue
                elif reach >= distance[neighbor]:
                    continue
                distance[neighbor] = reach
                tree[_PARENT, neighbor], tree[_DEPTH, neighbor] = vertex, tree[_DEPTH, vertex] + 1
                _settle_in_heap(tree, distance, neighbor, tree[_PLACE, neighbor], size)
        if left < 0:
            for place in range(near):
                is_cleared[tree[_NEAR, place]] = True
        else:
            # The two paths are written from their ends inward, which puts the cycle in order.
            top, other = left, right
            while top != other:
                if tree[_DEPTH, top] < tree[_DEPTH, other]:
                    top, other = other, top
                top = tree[_PARENT, top]
            end = ends[count] + tree[_DEPTH, left] + tree[_DEPTH, right] - 2 * tree[_DEPTH, top]
            for place in range(tree[_DEPTH, left] - tree[_DEPTH, top] + 1):
                members[ends[count] + place], left = left, tree[_PARENT, left]
            for place in range(tree[_DEPTH, right] - tree[_DEPTH, top]):
                members[end - place], right = right, tree[_PARENT, right]
            count += 1
            ends[count] = end + 1
    return count, steps
