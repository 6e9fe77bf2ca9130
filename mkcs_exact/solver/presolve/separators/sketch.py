"""A sketch is a small part of a graph with its border, as an array with a row for each vertex.

The border comes first. A row has the vertex, its weight, and its earlier neighbors as bits. A *state* gives
each border vertex a color or none. The sketch's value at a state is that of its best coloring in which each
border vertex has that color or none, so any coloring of the rest of the graph that has the state fits it.
"""

from __future__ import annotations

import numpy as np

from mkcs_exact.model.graph import UNCOLORED, Ints
from mkcs_exact.support.jit import subroutine

VERTEX, WEIGHT, LINKS, COLUMNS = range(4)
MOST_BORDER, MOST_INNER = 3, 12
MOST_ROWS = MOST_BORDER + MOST_INNER
# The rows of a search's table: the state, the best coloring, and what the search keeps for itself.
STATE, BEST, _COLORS, _CLASSES, _LOSSES, _USED, TABLE_ROWS = range(7)
_NOT_TRIED = -2


@subroutine
def best_value(sketch: Ints, size: int, border: int, k: int, table: Ints, most_steps: int) -> tuple[int, int]:
    """The value at the table's state, or -1 if it takes too long, and the steps that it took."""
    total = 0
    for place in range(size):
        total += sketch[place, WEIGHT]
    for color in range(k):
        table[_CLASSES, color] = 0
    table[_COLORS, 0], table[_LOSSES, 0], table[_USED, 0] = _NOT_TRIED, 0, 0
    least, depth, steps = total + 1, np.int64(0), 0
    while depth >= 0 and least:
        steps += 1
        if steps > most_steps:
            return -1, steps
        if depth == size:
            least = table[_LOSSES, depth]
            for place in range(size):
                table[BEST, place] = table[_COLORS, place]
            depth -= 1
            continue
        color, loss, used = table[_COLORS, depth], table[_LOSSES, depth], table[_USED, depth]
        if color >= 0:
            table[_CLASSES, color] ^= 1 << depth
        if color == UNCOLORED or loss >= least:
            depth -= 1
            continue
        # Of the colors that nobody has, one is enough.
        options = used | (used + 1)
        if depth < border:
            options = 0 if table[STATE, depth] == UNCOLORED else 1 << table[STATE, depth]
        color = max(color + 1, 0)
        while color < k and (not options >> color & 1 or table[_CLASSES, color] & sketch[depth, LINKS]):
            color += 1
        if color < k:
            table[_CLASSES, color] |= 1 << depth
            used |= 1 << color
        else:
            color, loss = UNCOLORED, loss + sketch[depth, WEIGHT]
        table[_COLORS, depth] = color
        if loss < least:
            depth += 1
            table[_COLORS, depth], table[_LOSSES, depth], table[_USED, depth] = _NOT_TRIED, loss, used
    return total - least, steps
