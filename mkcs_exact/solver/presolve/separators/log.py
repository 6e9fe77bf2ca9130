"""The replacements as a log, and how a coloring passes through them.

A record is PEELED, a vertex and its neighbors. Or it is the size of a border, that of the old sketch, and the
rows of the old and of the new sketch.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from mkcs_exact.model.graph import UNCOLORED, Ints
from mkcs_exact.solver.presolve.rewriting import record_ends, records_of
from mkcs_exact.solver.presolve.separators.sketch import (
    BEST,
    COLUMNS,
    LINKS,
    MOST_ROWS,
    STATE,
    TABLE_ROWS,
    VERTEX,
    WEIGHT,
    best_value,
)
from mkcs_exact.support.jit import kernel

PEELED = -1


def moves(log: Ints) -> Iterator[list[Any]]:
    for record in records_of(log):
        if record[0] == PEELED:
            yield ["peel", record[1]]
            continue
        border, end = record[0], 2 + COLUMNS * record[1]
        vertices, new = record[2:end][VERTEX::COLUMNS], record[end:]
        links = enumerate(new[LINKS::COLUMNS])
        edges = [[earlier, place] for place, bits in links for earlier in range(place) if bits >> earlier & 1]
        yield ["replace", vertices[:border], vertices[border:], new[WEIGHT::COLUMNS], edges]


@kernel
def replay(log: Ints, k: int, colors: Ints, backward: bool) -> None:
    """Each part in turn gets its best coloring for the colors that its border has."""
    ends = np.empty(len(log) // 3 + 1, np.int64)
    sketch, table = np.empty((MOST_ROWS, COLUMNS), np.int64), np.empty((TABLE_ROWS, MOST_ROWS + 1), np.int64)
    count = record_ends(log, ends)
    for turn in range(count):
        record = turn if backward else count - 1 - turn
        first, end = ends[record + 1], ends[record] - 1
        if log[first] == PEELED:
            if backward:
                taken, free = 0, 0
                for place in range(first + 2, end):
                    taken |= 0 if colors[log[place]] == UNCOLORED else 1 << colors[log[place]]
                while taken >> free & 1:
                    free += 1
                colors[log[first + 1]] = free
            continue
        border, middle = log[first], first + 2 + COLUMNS * log[first + 1]
        first, end = (first + 2, middle) if backward else (middle, end)
        size = (end - first) // COLUMNS
        for place in range(size):
            for column in range(COLUMNS):
                sketch[place, column] = log[first + COLUMNS * place + column]
            # A border vertex that has lost all its weight is gone, and so has no color in the new graph.
            is_gone = place < border and not log[middle + COLUMNS * place + WEIGHT]
            table[STATE, place] = UNCOLORED if is_gone else colors[sketch[place, VERTEX]]
        best_value(sketch, size, border, k, table, np.int64(1 << 62))
        for place in range(size):
            colors[sketch[place, VERTEX]] = table[BEST, place]
