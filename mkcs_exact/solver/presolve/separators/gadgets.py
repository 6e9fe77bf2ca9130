"""Build a smaller sketch that has the same values, up to a constant, at each state of the border.

Each border vertex gets the weight that it adds alone. A pair of them is then joined by up to three gadgets,
whose vertices all weigh what the gadget is to cost. A *tie* is a clique of k - 1 that is adjacent to two
vertices, and so costs its weight if they have different colors.

| it costs where the two | gadget |
|---|---|
| differ | a tie between them |
| agree | an edge, if dropping one is no dearer; or else a tie from one to a new neighbor of the other |
| are not both dropped | a new neighbor of both, with a tie to each |
"""

from __future__ import annotations

import numpy as np

from mkcs_exact.model.graph import UNCOLORED, Ints
from mkcs_exact.solver.presolve.separators.sketch import LINKS, STATE, WEIGHT, best_value
from mkcs_exact.support.jit import inlined, subroutine

_MOST_STEPS_AT_A_STATE = 2000
# A state's code has two bits for each border vertex: 0 for no color, or else 1 + its color.
STATE_CODES = 64


@inlined
def _set_state(code: int, border: int, k: int, table: Ints) -> bool:
    """Return whether its colors appear in order, as those of one of the states that are alike do."""
    used = 0
    for place in range(border):
        color = table[STATE, place] = (code >> 2 * place & 3) + UNCOLORED
        if color > used or color >= k:
            return False
        used = max(used, color + 1)
    return True


@subroutine
def _add_clique(new: Ints, size: int, count: int, weight: int, links: int) -> int:
    """Return the new size. Rows that do not fit are only counted."""
    for place in range(size, min(size + count, len(new))):
        new[place, WEIGHT], new[place, LINKS] = weight, links
        links |= 1 << place
    return size + count


@inlined
def _join(new: Ints, size: int, one: int, other: int, k: int, gains: Ints) -> int:
    """Add the gadgets between two places of the border, and return the new size."""
    single, tie, both = np.int64(1), k - 1, 1 << one | 1 << other
    if size >= len(new):
        return size
    first, second = gains[1 << 2 * one], gains[1 << 2 * other]
    same = gains[1 << 2 * one | 1 << 2 * other]
    different = same if k == 1 else gains[1 << 2 * one | 2 << 2 * other]
    together = max(first + second, same, different)
    if together > first + second:
        cost, shared = together - first - second, 1 << size
        new[one, WEIGHT] += cost
        new[other, WEIGHT] += cost
        size = _add_clique(new, size, single, cost, both)
        size = _add_clique(new, size, tie, cost, shared | 1 << one)
        size = _add_clique(new, size, tie, cost, shared | 1 << other)
    if different < together:
        size = _add_clique(new, size, tie, together - different, both)
    if same < together and same == max(first, second):
        new[other, LINKS] |= 1 << one
    elif same < together and size < len(new):
        # With one color, a path of two vertices has the same effect.
        size = _add_clique(new, size, single, together - same, 1 << other)
        size = _add_clique(new, size, max(tie, 1), together - same, 1 << size - 1 | 1 << one)
    return size


@subroutine
def design(
    old: Ints, size: int, border: int, k: int, new: Ints, table: Ints, gains: Ints
) -> tuple[int, int, int]:
    """Fill `new`. Return its size or -1, how much lower its values are, and the steps taken."""
    most_steps, steps, base = np.int64(_MOST_STEPS_AT_A_STATE), 0, 0
    for code in range(1 << 2 * border):
        if _set_state(code, border, k, table):
            value, taken = best_value(old, size, border, k, table, most_steps)
            steps += taken
            if value < 0:
                return -1, 0, steps
            base = base if code else value
            gains[code] = value - base
    new_size = border
    for place in range(border):
        new[place, WEIGHT], new[place, LINKS] = gains[1 << 2 * place], old[place, LINKS]
        for earlier in range(place):
            new_size = _join(new, new_size, earlier, place, k, gains)
    if new_size >= size:
        return -1, 0, steps
    # Gadgets for pairs cannot match all that three vertices do, so the sketch is put to the test.
    saved = 0
    for code in range(1 << 2 * border):
        if _set_state(code, border, k, table):
            value, taken = best_value(new, new_size, border, k, table, most_steps)
            steps += taken
            saved = saved if code else base - value
            if value < 0 or saved < 0 or value + saved != base + gains[code]:
                return -1, 0, steps
    lightening = 0
    for place in range(size):
        lightening += old[place, WEIGHT] - (new[place, WEIGHT] if place < new_size else 0)
    return new_size if lightening >= 0 else -1, saved, steps
