"""Cliques that carry more than a given load: a short exact search in each neighborhood."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from mkcs_exact.algorithms.bits.words import lowest_one
from mkcs_exact.model.graph import Floats, Ints
from mkcs_exact.support.jit import kernel, subroutine

# A neighborhood is cut down to its most loaded vertices, so that a set of them is one word.
_WIDTH = 63
_BRANCHES_PER_SOURCE = 400
_NEGLIGIBLE = 1e-6
# The rows of a neighborhood.
_VERTEX, _LINKS, _CLIQUE, _CANDIDATES = range(4)


@subroutine
def _heaviest(local: Ints, size: int, load: Floats, carried: Floats, floor: float) -> tuple[int, int]:
    """The heaviest clique above `floor` that was found, or 0, and the steps."""
    local[_CLIQUE, 0], local[_CANDIDATES, 0], carried[0] = 0, ~(-1 << size), 0.0
    best = depth = steps = 0
    for _ in range(_BRANCHES_PER_SOURCE):
        if carried[depth] > floor:
            best, floor = local[_CLIQUE, depth], carried[depth]
        # Each greedy stable set adds at most its first vertex, which is its heaviest.
        reachable, rest = carried[depth], local[_CANDIDATES, depth]
        while rest and reachable <= floor:
            stable = rest
            reachable += load[local[_VERTEX, lowest_one(rest)]]
            while stable:
                member = lowest_one(stable)
                rest ^= 1 << member
                stable &= ~(local[_LINKS, member] | 1 << member)
                steps += 1
        if reachable > floor:
            member = lowest_one(local[_CANDIDATES, depth])
            local[_CANDIDATES, depth] ^= 1 << member
            local[_CANDIDATES, depth + 1] = local[_CANDIDATES, depth] & local[_LINKS, member]
            local[_CLIQUE, depth + 1] = local[_CLIQUE, depth] | 1 << member
            carried[depth + 1] = carried[depth] + load[local[_VERTEX, member]]
            depth += 1
        elif depth == 0:
            break
        else:
            depth -= 1
    return best, steps


@subroutine
def _count_in(start: Ints, adjacent: NDArray[np.int32], links: Ints, vertex: int, change: int) -> None:
    for arc in range(start[vertex], start[vertex + 1]):
        links[adjacent[arc]] += change


@kernel
def overloaded_cliques(
    start: Ints, adjacent: NDArray[np.int32], load: Floats, sources: Ints, members: Ints, ends: Ints
) -> tuple[int, int]:
    """Write maximal cliques with a load above 1, at most one a source. Return their count and the steps."""
    n = len(load)
    local, scratch = np.zeros((4, _WIDTH + 2), np.int64), np.zeros((2, n), np.int64)
    bit_of, links = scratch[0], scratch[1]
    carried = np.empty(_WIDTH + 2, np.float64)
    count = steps = 0
    for source in sources:
        if ends[count] + n > len(members):
            break
        size = 0
        for arc in range(start[source], start[source + 1]):
            neighbor, place = adjacent[arc], size
            if load[neighbor] > _NEGLIGIBLE:
                while place and load[local[_VERTEX, place - 1]] < load[neighbor]:
                    local[_VERTEX, place] = local[_VERTEX, place - 1]
                    place -= 1
                local[_VERTEX, place] = neighbor
                size = min(size + 1, _WIDTH)
        for place in range(size):
            bit_of[local[_VERTEX, place]] = 1 << place
        for place in range(size):
            vertex, word = local[_VERTEX, place], 0
            for arc in range(start[vertex], start[vertex + 1]):
                word |= bit_of[adjacent[arc]]
            local[_LINKS, place] = word
            steps += start[vertex + 1] - start[vertex]
        clique, search_steps = _heaviest(local, size, load, carried, 1.0001 - load[source])
        steps += search_steps + 10
        first = end = ends[count]
        for place in range(size):
            bit_of[local[_VERTEX, place]] = 0
            if (clique >> place) & 1:
                members[end] = local[_VERTEX, place]
                _count_in(start, adjacent, links, members[end], np.int64(1))
                end += 1
        if clique:
            for arc in range(start[source], start[source + 1]):
                if links[adjacent[arc]] == end - first:
                    members[end] = adjacent[arc]
                    _count_in(start, adjacent, links, members[end], np.int64(1))
                    end += 1
            for place in range(first, end):
                _count_in(start, adjacent, links, members[place], np.int64(-1))
                steps += 2 * (start[members[place] + 1] - start[members[place]])
            members[end] = source
            count += 1
            ends[count] = end + 1
    return count, steps
