"""Changes to a draft: vertices come and go, and edges are added. Those of a trial can be taken back."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from mkcs_exact.model.graph import Ints
from mkcs_exact.solver.presolve.draft import (
    ALIVE,
    DEGREE,
    END,
    FIRST,
    HAS_GROWN,
    HUB_DEGREE,
    IS_FULL,
    MEMOS,
    NUMBERED,
    POOLED,
    QUEUED,
    ROOM,
    SAVED_IN,
    STEPS,
    TRAILED,
    TRIAL,
    UNTRIED,
    WEIGHT,
    Draft,
    arcs_of,
)
from mkcs_exact.solver.presolve.queues import enqueue, wake
from mkcs_exact.support.jit import inlined, subroutine


@inlined
def _save(draft: Draft, vertex: int) -> None:
    counts = draft.counts
    if counts[TRIAL] and draft.rows[vertex, SAVED_IN] != counts[TRIAL]:
        if counts[TRAILED] == len(draft.trail):
            counts[IS_FULL] = 1
            return
        draft.rows[vertex, SAVED_IN], row = counts[TRIAL], counts[TRAILED]
        for column in range(QUEUED):
            draft.trail[row, column] = draft.rows[vertex, column]
        draft.trail[row, QUEUED], draft.trail[row, QUEUED + 1] = draft.weights[vertex], vertex
        counts[TRAILED] += 1


@inlined
def end_trial(draft: Draft, is_kept: bool, counts_before: Ints) -> None:
    for row in range(draft.counts[TRAILED]):
        vertex = draft.trail[row, QUEUED + 1]
        if is_kept:
            enqueue(draft, np.int64(UNTRIED), vertex)
        else:
            draft.weights[vertex] = draft.trail[row, QUEUED]
            for column in range(QUEUED):
                draft.rows[vertex, column] = draft.trail[row, column]
    for place in range(0 if is_kept else TRIAL):
        draft.counts[place] = counts_before[place]
    draft.counts[TRIAL] = draft.counts[TRAILED] = 0


@subroutine
def has_edge(start: Ints, adjacent: NDArray[np.int32], one: int, other: int) -> bool:
    low, high = start[one], start[one + 1]
    while low < high:
        middle = (low + high) >> 1
        if adjacent[middle] < other:
            low = middle + 1
        else:
            high = middle
    return low < start[one + 1] and adjacent[low] == other


@inlined
def _memo_of(one: int, other: int) -> tuple[int, int]:
    pair = min(one, other) << 31 | max(one, other)
    return pair % MEMOS, pair


@subroutine
def are_adjacent(draft: Draft, one: int, other: int) -> bool:
    rows = draft.rows
    if rows[one, DEGREE] > rows[other, DEGREE]:
        one, other = other, one
    if rows[one, HAS_GROWN] and rows[other, HAS_GROWN]:
        slot, pair = _memo_of(one, other)
        if draft.memos[slot] >> 1 == pair:
            return draft.memos[slot] & 1 == 1
        is_adjacent = False
        for arc in arcs_of(draft, one):
            is_adjacent |= draft.pool[arc] == other
        draft.counts[STEPS] += rows[one, DEGREE]
        if rows[one, DEGREE] > HUB_DEGREE and not draft.counts[TRIAL]:
            draft.memos[slot] = 2 * pair + is_adjacent
        return is_adjacent
    if max(one, other) >= len(draft.start) - 1:
        return False
    draft.counts[STEPS] += 10
    return has_edge(draft.start, draft.adjacent, one, other)


@subroutine
def link(draft: Draft, one: int, other: int) -> None:
    """Add an edge that is not there. A list keeps its order."""
    rows, counts = draft.rows, draft.counts
    draft.memos[_memo_of(one, other)[0]] = 0
    for _ in range(2):
        _save(draft, one)
        if rows[one, END] == rows[one, ROOM]:
            first, size = counts[POOLED], rows[one, END] - rows[one, FIRST]
            if first + 2 * size + 4 > len(draft.pool):
                counts[IS_FULL] = 1
                return
            for place in range(size):
                draft.pool[first + place] = draft.pool[rows[one, FIRST] + place]
            rows[one, FIRST], rows[one, END] = first, first + size
            rows[one, ROOM] = counts[POOLED] = first + 2 * size + 4
        draft.pool[rows[one, END]] = other
        rows[one, END] += 1
        rows[one, DEGREE] += 1
        rows[one, HAS_GROWN] = 1
        wake(draft, one)
        one, other = other, one
    counts[STEPS] += 10


@subroutine
def set_weight(draft: Draft, vertex: int, weight: int) -> None:
    """With 0, the vertex is removed."""
    rows, counts, before = draft.rows, draft.counts, draft.weights[vertex]
    _save(draft, vertex)
    draft.weights[vertex] = weight
    counts[WEIGHT] += weight - before
    counts[ALIVE] += (weight > 0) - (before > 0)
    wake(draft, vertex)
    if weight == before or (weight and rows[vertex, DEGREE] > HUB_DEGREE):
        return
    counts[STEPS] += 10 + 4 * rows[vertex, DEGREE]
    for arc in arcs_of(draft, vertex):
        other = np.int64(draft.pool[arc])
        if not draft.weights[other]:
            continue
        if not weight:
            _save(draft, other)
            rows[other, DEGREE] -= 1
            if not counts[TRIAL] and rows[other, END] - rows[other, FIRST] > 2 * rows[other, DEGREE]:
                end = rows[other, FIRST]
                for entry in arcs_of(draft, other):
                    draft.pool[end] = draft.pool[entry]
                    end += draft.weights[draft.pool[entry]] > 0
                rows[other, END] = end
        wake(draft, other)


@inlined
def remove(draft: Draft, vertex: int) -> None:
    set_weight(draft, vertex, np.int64(0))


@inlined
def has_numbers_for(draft: Draft, count: int) -> bool:
    if draft.counts[NUMBERED] + count > len(draft.rows):
        draft.counts[IS_FULL] = 1
    return not draft.counts[IS_FULL]


@inlined
def new_vertex(draft: Draft, weight: int) -> int:
    vertex = draft.counts[NUMBERED]
    draft.counts[NUMBERED] += 1
    set_weight(draft, vertex, weight)
    return vertex
