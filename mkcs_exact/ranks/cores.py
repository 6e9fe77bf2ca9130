"""Color a set of vertices, or find a core in it: a subset that k colors cannot color.

The search is DSATUR with conflict-directed backjumping, restarts, and a preference for the vertices
that took part in recent dead ends. The vertices of a refutation are the core.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mkcs_exact.free_color import first_free_color
from mkcs_exact.graph import UNCOLORED, Floats, Ints, Mask
from mkcs_exact.jit import kernel, subroutine

COLORED, REFUTED, UNKNOWN = range(3)
_FIRST_RESTART = 30
_BUMP_GROWTH = 1.002


class _Search(NamedTuple):
    start: Ints
    adjacent: NDArray[np.int32]
    colors: Ints
    waiting: Ints
    options: Ints  # How many colors each vertex has left.
    blocker: Ints  # At [vertex, color], the first neighbor that took the color, plus one.
    chosen: Ints  # The vertex of each level.
    used: Ints  # The colors in use above each level.
    culprits: Ints  # For each level, the bitset of the vertices above it that its failures rest on.
    involved: Ints  # And of the vertices in the refutations of its colors so far.


@subroutine
def _is_redundant(search: _Search, k: int, vertex: int, neighbors: Ints, shadows: Ints) -> bool:
    """Whether it has fewer than k waiting neighbors, or can copy a vertex that is adjacent to them all."""
    degree = 0
    for word in range(len(shadows)):
        shadows[word] = -1
    shadows[vertex >> 6] ^= 1 << (vertex & 63)
    for arc in range(search.start[vertex], search.start[vertex + 1]):
        if search.waiting[search.adjacent[arc]]:
            degree += 1
            remaining = 0
            for word in range(len(shadows)):
                shadows[word] &= neighbors[search.adjacent[arc], word]
                remaining |= shadows[word]
            if degree >= k and not remaining:
                return False
    return True


@subroutine
def _set_aside(search: _Search, k: int, order: Ints) -> int:
    """Stop waiting for redundant vertices. Return how many are in `order`."""
    # The search has not begun, so its tables are free.
    neighbors, shadows, unchecked = search.culprits, search.involved[0], search.options
    for vertex in range(len(order)):
        unchecked[vertex] = 1
        for word in range(len(shadows)):
            neighbors[vertex, word] = 0
        for arc in range(search.start[vertex], search.start[vertex + 1]):
            neighbor = search.adjacent[arc]
            neighbors[vertex, neighbor >> 6] |= search.waiting[neighbor] << (neighbor & 63)
    count, before = 0, -1
    while count > before:
        before = count
        for vertex in range(len(order)):
            if search.waiting[vertex] and unchecked[vertex]:
                unchecked[vertex] = 0
                if _is_redundant(search, k, vertex, neighbors, shadows):
                    search.waiting[vertex], order[count] = 0, vertex
                    count += 1
                    for arc in range(search.start[vertex], search.start[vertex + 1]):
                        unchecked[search.adjacent[arc]] = 1
                        neighbors[search.adjacent[arc], vertex >> 6] ^= 1 << (vertex & 63)
    return count


@subroutine
def _paint(search: _Search, vertex: int, color: int) -> int:
    """Give the vertex a color, or take it back with UNCOLORED. Return the steps."""
    taking = color != UNCOLORED
    column = color if taking else search.colors[vertex]
    before, after, change = (0, vertex + 1, -1) if taking else (vertex + 1, 0, 1)
    search.colors[vertex] = color
    for arc in range(search.start[vertex], search.start[vertex + 1]):
        neighbor = search.adjacent[arc]
        if search.waiting[neighbor] and search.blocker[neighbor, column] == before:
            search.blocker[neighbor, column] = after
            search.options[neighbor] += change
    return search.start[vertex + 1] - search.start[vertex]


@subroutine
def _most_urgent(search: _Search, activity: Floats, members: Ints) -> int:
    best, best_score = -1, -1.0
    for vertex in members:
        if search.waiting[vertex]:
            options = search.options[vertex]
            if options == 0:
                return vertex
            score = activity[vertex] * (1e40 if options == 1 else 1.0 / (options * options * options))
            if score > best_score:
                best, best_score = vertex, score
    return best


@subroutine
def _jump_back(search: _Search, level: int) -> int:
    """Leave a level that has no color left for the deepest one that is to blame. Return it, or -1."""
    vertex = search.chosen[level]
    search.involved[level, vertex >> 6] |= 1 << (vertex & 63)
    for blocker in search.blocker[vertex]:
        if blocker:
            search.culprits[level, (blocker - 1) >> 6] |= 1 << ((blocker - 1) & 63)
    search.waiting[vertex] = 1
    for above in range(level - 1, -1, -1):
        vertex = search.chosen[above]
        if (search.culprits[level, vertex >> 6] >> (vertex & 63)) & 1:
            search.culprits[level, vertex >> 6] ^= 1 << (vertex & 63)
            for word in range(search.culprits.shape[1]):
                search.culprits[above, word] |= search.culprits[level, word]
                search.involved[above, word] |= search.involved[level, word]
            return above
        _paint(search, vertex, np.int64(UNCOLORED))
        search.waiting[vertex] = 1
    return -1


@kernel
def color_or_refute(
    start: Ints,
    adjacent: NDArray[np.int32],
    k: int,
    inside: Mask,
    activity: Floats,
    colors: Ints,
    step_limit: int,
) -> tuple[int, int]:
    """Return the outcome and the steps. COLORED fills `colors`; REFUTED shrinks `inside` to a core."""
    n = len(inside)
    lists = np.zeros((6, n), np.int64)
    bitsets = np.empty((2 * n, (n + 63) >> 6), np.int64)
    blocker = np.zeros((n, k), np.int64)
    search = _Search(
        start, adjacent, colors, lists[0], lists[1], blocker, lists[2], lists[3], bitsets[:n], bitsets[n:]
    )
    peeled, members = lists[4], lists[5]
    for vertex in range(n):
        search.waiting[vertex], colors[vertex] = inside[vertex], UNCOLORED
    peeled_count = _set_aside(search, k, peeled)
    size = 0
    for vertex in range(n):
        search.options[vertex] = k
        members[size] = vertex
        size += search.waiting[vertex]
    steps, depth, used, bump = 3 * len(adjacent) + n * (k + bitsets.shape[1]), 0, 0, 1.0
    patience = period = _FIRST_RESTART + size
    while depth < size:
        if steps > step_limit:
            return UNKNOWN, steps
        if patience < 0:
            for level in range(depth - 1, -1, -1):
                _paint(search, search.chosen[level], np.int64(UNCOLORED))
                search.waiting[search.chosen[level]] = 1
            depth = used = 0
            patience = period = period * 3 // 2
        level, color = depth, 0
        vertex = search.chosen[level] = _most_urgent(search, activity, members[:size])
        search.waiting[vertex], search.used[level] = 0, used
        for word in range(bitsets.shape[1]):
            search.culprits[level, word] = search.involved[level, word] = 0
        steps += size // 2 + 10
        while True:
            # Unused colors are interchangeable, so what refutes the first one refutes them all.
            end = min(search.used[level] + 1, k)
            while color < end and blocker[vertex, color]:
                color += 1
            if color < end:
                break
            activity[vertex] += bump
            bump = min(bump * _BUMP_GROWTH, 1e20) if patience % 16 == 0 else bump
            patience -= 1
            above = _jump_back(search, level)
            if above < 0:
                _unpack(search.involved[level], inside)
                return REFUTED, steps
            level, vertex = above, search.chosen[above]
            color = colors[vertex] + 1
            _paint(search, vertex, np.int64(UNCOLORED))
        steps += 3 * _paint(search, vertex, color)
        depth, used = level + 1, max(search.used[level], color + 1)
    for place in range(peeled_count - 1, -1, -1):
        colors[peeled[place]] = first_free_color(start, adjacent, colors, peeled[place], np.int64(0))
    return COLORED, steps


@subroutine
def _unpack(bitset: Ints, flags: Mask) -> None:
    for vertex in range(len(flags)):
        flags[vertex] = (bitset[vertex >> 6] >> (vertex & 63)) & 1
