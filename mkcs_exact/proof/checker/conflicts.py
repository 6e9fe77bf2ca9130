"""A lower bound on the cost of the vertices that a coloring must delete.

A conflict is a set of vertices that cannot all be colored. Each conflict is charged the least cost that
its members have left unspent, and they all pay it, so the charges add up to a bound.
"""

from __future__ import annotations

from typing import Any

from mkcs_exact.model.graph import Ints
from mkcs_exact.proof.checker.compiled import WORK_BETWEEN_PAUSES, ZERO, count_bits, subroutine

# The rows of the table. For each vertex: its colors as bits, none if it takes no part; its unspent cost; the
# last refutation that blamed it; whether a trial has shown it harmless; and how often it was in conflicts.
# Then the members of the conflict at hand, and counters.
DOMAIN, UNSPENT, BLAMED, HARMLESS, ACTIVITY, MEMBERS, COUNTERS = range(7)
TRAIL_LENGTH, MEMBER_COUNT, WORK, CONFLICTS = range(4)
# The columns of the trail: a vertex lost a color, which left it a domain, to a neighbor that took it.
LOSER, COLOR, LEFT, TAKER = range(4)


@subroutine
def _propagate(start: Ints, adjacent: Any, table: Ints, trail: Ints, v: int, color: int) -> int:
    """Give v the color (a bit), then each vertex with one left its own. Returns one with none, or -1."""
    followed = length = table[COUNTERS, TRAIL_LENGTH]
    while True:
        table[COUNTERS, WORK] += start[v + 1] - start[v]
        for arc in range(start[v], start[v + 1]):
            u = adjacent[arc]
            if table[DOMAIN, u] & color:
                left = table[DOMAIN, u] = table[DOMAIN, u] ^ color
                trail[length, LOSER], trail[length, COLOR] = u, color
                trail[length, LEFT], trail[length, TAKER] = left, v
                length = table[COUNTERS, TRAIL_LENGTH] = length + 1
                if left == 0:
                    return u
        while followed < length and count_bits(trail[followed, LEFT]) != 1:
            followed += 1
        if followed == length:
            return -1
        v, color = trail[followed, LOSER], trail[followed, LEFT]
        followed += 1


@subroutine
def _take_back(table: Ints, trail: Ints, length: int) -> None:
    for entry in range(length, table[COUNTERS, TRAIL_LENGTH]):
        table[DOMAIN, trail[entry, LOSER]] |= trail[entry, COLOR]
    table[COUNTERS, TRAIL_LENGTH] = length


@subroutine
def _blame(table: Ints, v: int, refutation: int) -> None:
    if table[BLAMED, v] == 0:
        table[MEMBERS, table[COUNTERS, MEMBER_COUNT]] = v
        table[COUNTERS, MEMBER_COUNT] += 1
    table[BLAMED, v] = refutation


@subroutine
def _fails(start: Ints, adjacent: Any, table: Ints, trail: Ints, v: int) -> bool:
    """Whether every color of v empties a domain. If so, MEMBERS is a conflict.

    What follows from a vertex's only color stays on the trail, for the next trials to build on.
    """
    colors, before = table[DOMAIN, v], table[COUNTERS, TRAIL_LENGTH]
    forced, refutation = count_bits(colors) == 1, ZERO
    while colors:
        emptied = _propagate(start, adjacent, table, trail, v, colors & -colors)
        if emptied < 0:
            table[HARMLESS, v] = 1
            for entry in range(before, table[COUNTERS, TRAIL_LENGTH]):
                table[HARMLESS, trail[entry, LOSER]] |= count_bits(trail[entry, LEFT]) == 1
            if not forced:
                _take_back(table, trail, before)
            _charge(table, ZERO)
            return False
        # Blame whoever took a color from a blamed vertex. Causes come before their effects on the trail.
        refutation += 1
        _blame(table, v, refutation)
        _blame(table, emptied, refutation)
        for entry in range(table[COUNTERS, TRAIL_LENGTH] - 1, -1, -1):
            if table[BLAMED, trail[entry, LOSER]] == refutation:
                _blame(table, trail[entry, TAKER], refutation)
        _take_back(table, trail, before)
        colors &= colors - 1
    return True


@subroutine
def _charge(table: Ints, most: int) -> int:
    """Make all members pay as much as each can, up to `most`, and forget them. Returns that charge."""
    for index in range(table[COUNTERS, MEMBER_COUNT]):
        most = min(most, table[UNSPENT, table[MEMBERS, index]])
    for index in range(table[COUNTERS, MEMBER_COUNT]):
        v = table[MEMBERS, index]
        table[BLAMED, v] = 0
        table[UNSPENT, v] -= most
        table[ACTIVITY, v] += most > 0
        if table[UNSPENT, v] == 0:
            table[DOMAIN, v] = 0
    table[COUNTERS, MEMBER_COUNT] = 0
    return most


@subroutine
def least_deletion(start: Ints, adjacent: Any, table: Ints, trail: Ints, budget: int) -> int:
    """The bound, or `budget` + 1 if that is less. DOMAIN and UNSPENT must be set, and HARMLESS clear."""
    n, bound, probed = len(start) - 1, 0, ZERO
    pause = table[COUNTERS, WORK] + WORK_BETWEEN_PAUSES
    while bound <= budget and table[COUNTERS, WORK] < pause:
        table[COUNTERS, WORK] += n
        found = False
        for v in range(n):
            if count_bits(table[DOMAIN, v]) == 1 and _fails(start, adjacent, table, trail, v):
                found = True
                break
        while not found and probed < n and table[COUNTERS, WORK] < pause:
            if count_bits(table[DOMAIN, probed]) == 2 and not table[HARMLESS, probed]:
                found = _fails(start, adjacent, table, trail, probed)
            probed += 1
        _take_back(table, trail, ZERO)
        if not found:
            break
        bound += _charge(table, budget + 1 - bound)
        table[COUNTERS, CONFLICTS] += 1
    return bound
