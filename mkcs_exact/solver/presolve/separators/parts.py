"""Find the small parts that have a small border, and replace them."""

from __future__ import annotations

import numpy as np

from mkcs_exact.model.graph import Ints
from mkcs_exact.solver.presolve.draft import (
    CHANGED,
    DEGREE,
    END,
    FIRST,
    GAIN,
    IS_FULL,
    LOGGED,
    STEPS,
    URGENT,
    Draft,
    arcs_of,
    end_record,
    new_stamps,
    note,
)
from mkcs_exact.solver.presolve.edits import (
    are_adjacent,
    has_numbers_for,
    link,
    new_vertex,
    remove,
    set_weight,
)
from mkcs_exact.solver.presolve.queues import dequeue, waiting
from mkcs_exact.solver.presolve.separators.gadgets import STATE_CODES, design
from mkcs_exact.solver.presolve.separators.log import PEELED
from mkcs_exact.solver.presolve.separators.sketch import (
    COLUMNS,
    LINKS,
    MOST_BORDER,
    MOST_INNER,
    MOST_ROWS,
    TABLE_ROWS,
    VERTEX,
    WEIGHT,
)
from mkcs_exact.support.jit import inlined, kernel, subroutine

# The rows of the scratch: a part's vertices in the order of its growth, and those around it.
_PART, _AROUND = range(2)
# How many neighbors of a border vertex are tried for other parts with the same border.
_MOST_SIBLINGS = 32
_STEPS_PER_BRANCH = 4


@subroutine
def _grow(draft: Draft, vertex: int, widest: int) -> int:
    """Grow a part by the vertex that widens its border least. Return a bit for each size that is narrow."""
    scratch, marks, seen = draft.scratch, draft.marks, new_stamps(draft, np.int64(1))
    scratch[_AROUND, 0], marks[vertex] = vertex, seen
    border, narrow = 1, 0
    for size in range(MOST_INNER):
        # No later step narrows the border by more than one.
        best, fewest = -1, widest + MOST_INNER - size - border + 1
        for place in range(border):
            candidate, fresh = scratch[_AROUND, place], 0
            if draft.rows[candidate, DEGREE] < MOST_ROWS:
                draft.counts[STEPS] += 2 + draft.rows[candidate, DEGREE]
                for arc in arcs_of(draft, candidate):
                    fresh += marks[draft.pool[arc]] != seen and draft.weights[draft.pool[arc]] > 0
                if fresh < fewest:
                    best, fewest = place, fresh
        if best < 0:
            break
        border -= 1
        scratch[_PART, size], scratch[_AROUND, best] = scratch[_AROUND, best], scratch[_AROUND, border]
        for arc in arcs_of(draft, scratch[_PART, size]):
            other = draft.pool[arc]
            if marks[other] != seen and draft.weights[other]:
                marks[other], scratch[_AROUND, border] = seen, other
                border += 1
        narrow |= (border <= widest) << size + 1
    return narrow


@subroutine
def _sketch(draft: Draft, inner: int, old: Ints) -> int:
    """Sketch the first vertices of the part, and return the size of their border."""
    marks, part, stamp = draft.marks, draft.scratch[_PART], new_stamps(draft, np.int64(MOST_ROWS))
    border = 0
    for place in range(inner):
        marks[part[place]] = stamp
    for place in range(inner):
        for arc in arcs_of(draft, part[place]):
            other = np.int64(draft.pool[arc])
            if marks[other] != stamp and draft.weights[other]:
                marks[other], old[border, VERTEX], old[border, LINKS] = stamp, other, 0
                for earlier in range(border):
                    old[border, LINKS] |= are_adjacent(draft, other, old[earlier, VERTEX]) << earlier
                border += 1
    for place in range(border + inner):
        if place >= border:
            old[place, VERTEX], old[place, LINKS] = part[place - border], 0
            draft.counts[STEPS] += 2 * draft.rows[part[place - border], DEGREE]
            for arc in arcs_of(draft, part[place - border]):
                earlier = marks[draft.pool[arc]] - stamp - 1
                old[place, LINKS] |= 1 << earlier if earlier >= 0 else 0
        marks[old[place, VERTEX]] = stamp + 1 + place if place + 1 < MOST_ROWS else stamp
        old[place, WEIGHT] = draft.weights[old[place, VERTEX]]
    return border


@subroutine
def _add_siblings(draft: Draft, inner: int, one: int, other: int, most: int) -> int:
    """Add what else hangs between two vertices, in parts of up to `most`. Return the new size."""
    marks, rows, part = draft.marks, draft.rows, draft.scratch[_PART]
    seen = new_stamps(draft, np.int64(1))
    marks[one] = marks[other] = seen
    for place in range(inner):
        marks[part[place]] = seen
    root = one if rows[one, DEGREE] < rows[other, DEGREE] else other
    for first in range(max(rows[root, FIRST], rows[root, END] - _MOST_SIBLINGS), rows[root, END]):
        part[inner] = draft.pool[first]
        if marks[part[inner]] == seen or not draft.weights[part[inner]]:
            continue
        marks[part[inner]], place, end, limit = seen, inner, inner + 1, min(inner + most, MOST_INNER)
        while place < end <= limit and rows[part[place], DEGREE] <= most + 1:
            for arc in arcs_of(draft, part[place]):
                if marks[draft.pool[arc]] != seen and draft.weights[draft.pool[arc]]:
                    marks[draft.pool[arc]], part[end] = seen, draft.pool[arc]
                    end += 1
            place += 1
        draft.counts[STEPS] += 4 * (end - inner)
        if place == end:
            inner = end
        for place in range(inner, end):
            marks[part[place]] = 0
    return inner


@inlined
def _note_rows(draft: Draft, sketch: Ints, size: int) -> None:
    for place in range(size):
        for column in range(COLUMNS):
            note(draft, sketch[place, column])


@subroutine
def _replace(draft: Draft, border: int, old: Ints, size: int, new: Ints, new_size: int) -> None:
    for place in range(new_size):
        is_new = place >= border
        new[place, VERTEX] = new_vertex(draft, new[place, WEIGHT]) if is_new else old[place, VERTEX]
        added = new[place, LINKS] & ~(0 if is_new else old[place, LINKS])
        for earlier in range(place):
            if added >> earlier & 1:
                link(draft, new[place, VERTEX], new[earlier, VERTEX])
    for place in range(size):
        set_weight(draft, old[place, VERTEX], new[place, WEIGHT] if place < border else 0)
    first = draft.counts[LOGGED]
    note(draft, border)
    note(draft, size)
    _note_rows(draft, old, size)
    _note_rows(draft, new, new_size)
    end_record(draft, first)


@inlined
def _peel(draft: Draft, vertex: int) -> None:
    first = draft.counts[LOGGED]
    note(draft, np.int64(PEELED))
    note(draft, vertex)
    for arc in arcs_of(draft, vertex):
        if draft.weights[draft.pool[arc]]:
            note(draft, np.int64(draft.pool[arc]))
    end_record(draft, first)
    draft.counts[GAIN] += draft.weights[vertex]
    remove(draft, vertex)


@kernel
def advance(draft: Draft, k: int, end: int, replaced: Ints) -> bool:
    """Work until the steps reach `end`, and return whether nothing is left to do. Count in `replaced[0]`."""
    old, new = np.empty((MOST_ROWS, COLUMNS), np.int64), np.empty((MOST_ROWS, COLUMNS), np.int64)
    table, gains = np.empty((TABLE_ROWS, MOST_ROWS + 1), np.int64), np.empty(STATE_CODES, np.int64)
    counts = draft.counts
    while counts[STEPS] < end and not counts[IS_FULL]:
        queue = np.int64(URGENT if waiting(draft, np.int64(URGENT)) else CHANGED)
        if not waiting(draft, queue):
            return True
        vertex = dequeue(draft, queue)
        counts[STEPS] += 5
        if not draft.weights[vertex] or not has_numbers_for(draft, np.int64(MOST_INNER)):
            continue
        if draft.rows[vertex, DEGREE] < k:
            _peel(draft, vertex)
            continue
        # Paths come first, since a wider border would cut them in arbitrary places.
        narrow = _grow(draft, vertex, np.int64(2 if queue == URGENT else MOST_BORDER))
        # The largest part comes first, and last the one that its siblings make of the largest between two.
        between_two = one = other = np.int64(0)
        for size in range(MOST_INNER if narrow else -1, -1, -1):
            inner = np.int64(size)
            if size == 0 and between_two:
                inner = _add_siblings(draft, between_two, one, other, max(2 * k, 4))
            if not (narrow >> size & 1 or (size == 0 and inner > between_two)):
                continue
            border = _sketch(draft, inner, old)
            if border == 2 and not between_two:
                between_two, one, other = inner, old[0, VERTEX], old[1, VERTEX]
            new_size, saved, branches = design(old, border + inner, border, k, new, table, gains)
            counts[STEPS] += _STEPS_PER_BRANCH * branches
            if new_size >= 0:
                _replace(draft, border, old, border + inner, new, new_size)
                counts[GAIN] += saved
                replaced[0] += 1
                break
    return False
