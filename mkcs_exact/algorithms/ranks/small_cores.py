"""Small cores: minimal sets near a vertex that k colors cannot color, such as odd wheels for three."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from mkcs_exact.algorithms.bits.words import count_ones, lowest_one
from mkcs_exact.model.graph import Floats, Ints
from mkcs_exact.support.jit import kernel, subroutine

LARGEST_BALL = 40
_BRANCHES = 300
_LEAST_VALUE = 0.3
# Of two vertices with about the same value, the one further from the center is left out first.
_NEARNESS = 0.15
# The rows of a ball. The last three belong to the depths of the search.
_VERTEX, _LINKS, _CHOSEN, _COLOR, _USED = range(5)


@subroutine
def _peeled(ball: Ints, members: int, k: int) -> int:
    before = 0
    while members != before:
        before = rest = members
        while rest:
            member = lowest_one(rest)
            rest ^= 1 << member
            if count_ones(ball[_LINKS, member] & members) < k:
                members ^= 1 << member
    return members


@subroutine
def _refute(ball: Ints, blocked: Ints, waiting: int, k: int) -> tuple[bool, int]:
    """Whether a short search shows that the vertices cannot be colored, and its steps.

    At each depth, `blocked` has for each color in use the vertices that may not take it.
    """
    depth = steps = ball[_USED, 0] = 0
    for _ in range(_BRANCHES):
        if not waiting:
            break
        # Narrow down to the vertices with most blocked colors, counted up to three.
        once = twice = thrice = 0
        for color in range(ball[_USED, depth]):
            thrice |= twice & blocked[depth, color]
            twice |= once & blocked[depth, color]
            once |= waiting & blocked[depth, color]
        rest, most = thrice or twice or once or waiting, -1
        while rest:
            member = lowest_one(rest)
            rest ^= 1 << member
            urgency = count_ones(ball[_LINKS, member] & waiting)
            for color in range(ball[_USED, depth]):
                urgency += 64 * (blocked[depth, color] >> member & 1)
            if urgency > most:
                ball[_CHOSEN, depth], most = member, urgency
            steps += k
        ball[_COLOR, depth] = -1
        while True:
            member, used, color = ball[_CHOSEN, depth], ball[_USED, depth], ball[_COLOR, depth] + 1
            while color < used and blocked[depth, color] >> member & 1:
                color += 1
            if color <= min(used, k - 1):
                break
            waiting |= 1 << member
            depth -= 1
            if depth < 0:
                return True, steps
        for other in range(used + 1):
            blocked[depth + 1, other] = blocked[depth, other] if other < used else 0
        blocked[depth + 1, color] |= ball[_LINKS, member]
        ball[_COLOR, depth], ball[_USED, depth + 1] = color, max(used, color + 1)
        waiting &= ~(1 << member)
        depth += 1
        steps += 10
    return False, steps


@kernel
def violated_cores(
    start: Ints,
    adjacent: NDArray[np.int32],
    point: Floats,
    sources: Ints,
    members: Ints,
    ends: Ints,
    k: int,
    most: int,
) -> tuple[int, int]:
    """Write cores that lack less than one vertex, from balls of `most` vertices. Return count and steps."""
    ball, blocked = np.zeros((5, most + 1), np.int64), np.zeros((most + 2, most + 1), np.int64)
    bit_of = np.zeros(len(point), np.int64)
    count = steps = 0
    for source in sources:
        ball[_VERTEX, 0], bit_of[source], size = source, 1, 1
        for place in range(most):
            if place == size:
                break
            vertex, links = ball[_VERTEX, place], 0
            for other in adjacent[start[vertex] : start[vertex + 1]]:
                if size < most and not bit_of[other] and point[other] > _LEAST_VALUE:
                    ball[_VERTEX, size], bit_of[other] = other, 1 << size
                    size += 1
                links |= bit_of[other]
            ball[_LINKS, place] = links
            steps += 20 + 2 * (start[vertex + 1] - start[vertex])
        for place in range(size):
            bit_of[ball[_VERTEX, place]] = 0
        core, needed, lacking = -1, 0, 0.0
        trial, leaving = (1 << size) - 1, -1
        while lacking < 0.98:
            trial = _peeled(ball, trial, k)
            is_refuted, search_steps = _refute(ball, blocked, trial, k)
            steps += search_steps + 3 * size
            if is_refuted:
                core = trial
            elif leaving < 0:
                break
            else:
                needed |= 1 << leaving
                lacking += 1 - point[ball[_VERTEX, leaving]]
            if core & ~needed == 0:
                break
            least = np.inf
            for place in range(size):
                merit = point[ball[_VERTEX, place]] - _NEARNESS * place / size
                if (core & ~needed) >> place & 1 and merit < least:
                    leaving, least = place, merit
            trial = core ^ 1 << leaving
        if core > 0 and lacking < 0.98:
            end = ends[count]
            for place in range(size):
                members[end] = ball[_VERTEX, place]
                end += core >> place & 1
            count += 1
            ends[count] = end
    return count, steps
