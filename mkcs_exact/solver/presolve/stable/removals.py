"""Two ways to be rid of one vertex: it is unconfined, or it has a twin."""

from __future__ import annotations

from typing import Any

import numpy as np

from mkcs_exact.solver.presolve.draft import (
    DEGREE,
    END,
    FIRST,
    HUB_DEGREE,
    LOGGED,
    STEPS,
    Draft,
    arcs_of,
    end_record,
    new_stamps,
    note,
)
from mkcs_exact.solver.presolve.edits import remove, set_weight
from mkcs_exact.solver.presolve.stable.log import TWIN, UNCONFINED
from mkcs_exact.support.jit import inlined, subroutine

_MOST_FORCED = 8


@inlined
def _mark_neighbors(draft: Draft, vertex: int, stamp: int, count: int) -> int:
    """Append those that lack the stamp to the `count` vertices in `near`, and return the new count."""
    draft.counts[STEPS] += 5 + draft.rows[vertex, DEGREE]
    for arc in arcs_of(draft, vertex):
        other = draft.pool[arc]
        if draft.weights[other] and draft.marks[other] != stamp:
            draft.marks[other], draft.near[count] = stamp, other
            count += 1
    return count


@inlined
def _swap_in(draft: Draft, substitute: int, excluded: int) -> tuple[bool, Any]:
    """Whether it outweighs what it could evict, and the one vertex that must be left aside for that, or -1.

    Vertices with the stamp `excluded` are not in the set, and those with the next stamp are.
    """
    spare, heaviest, aside = draft.weights[substitute], 0, np.int64(-1)
    for arc in arcs_of(draft, substitute):
        other = np.int64(draft.pool[arc])
        if draft.marks[other] != excluded:
            spare -= draft.weights[other]
            if draft.weights[other] > heaviest and draft.marks[other] != excluded + 1:
                heaviest, aside = draft.weights[other], other
            if spare + heaviest < 0:
                draft.counts[STEPS] += 5 + arc - draft.rows[substitute, FIRST]
                return False, aside
    draft.counts[STEPS] += 5 + draft.rows[substitute, DEGREE]
    return True, aside if spare < 0 else -1


@inlined
def _note_swap(draft: Draft, substitute: int, forced: int, excluded: int) -> None:
    note(draft, substitute)
    note(draft, substitute)
    first = draft.counts[LOGGED]
    if forced >= 0:
        note(draft, forced)
    for arc in arcs_of(draft, substitute):
        other = np.int64(draft.pool[arc])
        if draft.weights[other] and draft.marks[other] != excluded and other != forced:
            note(draft, other)
    draft.log[first - 1] = draft.counts[LOGGED] - first


@subroutine
def drop_if_unconfined(draft: Draft, vertex: int) -> bool:
    """After Xiao and Nagamochi. Suppose that every optimum has the vertex, and so all of a set S.

    A neighbor of S that could be swapped in at no loss refutes that. If just one more vertex stands in the
    way of the swap, then every optimum has that vertex too. With S = {vertex}, this is domination.
    """
    excluded, first = new_stamps(draft, np.int64(2)), draft.counts[LOGGED]
    draft.marks[vertex] = excluded + 1
    count = _mark_neighbors(draft, vertex, excluded, np.int64(0))
    note(draft, np.int64(UNCONFINED))
    note(draft, vertex)
    place, unseen, members = 0, count, 1
    while unseen:
        substitute = draft.near[place]
        place, unseen = place + 1 if place + 1 < count else 0, unseen - 1
        if draft.rows[substitute, DEGREE] > count + HUB_DEGREE:
            continue
        pays, forced = _swap_in(draft, substitute, excluded)
        if pays and forced < 0:
            _note_swap(draft, substitute, forced, excluded)
            end_record(draft, first)
            remove(draft, vertex)
            return True
        if pays and members <= _MOST_FORCED and draft.rows[forced, DEGREE] <= HUB_DEGREE:
            _note_swap(draft, substitute, forced, excluded)
            draft.marks[forced] = excluded + 1
            unseen = count = _mark_neighbors(draft, forced, excluded, count)
            members += 1
    draft.counts[LOGGED] = first
    return False


@subroutine
def merge_with_a_twin(draft: Draft, vertex: int) -> bool:
    rows, stamp = draft.rows, new_stamps(draft, np.int64(1))
    degree = _mark_neighbors(draft, vertex, stamp, np.int64(0))
    if not degree:
        return False
    common = draft.near[0]
    for place in range(degree):
        if rows[draft.near[place], DEGREE] < rows[common, DEGREE]:
            common = draft.near[place]
    for candidate in range(max(rows[common, FIRST], rows[common, END] - HUB_DEGREE), rows[common, END]):
        twin = np.int64(draft.pool[candidate])
        draft.counts[STEPS] += 2
        if twin == vertex or rows[twin, DEGREE] != degree or not draft.weights[twin]:
            continue
        is_alike = True
        for arc in arcs_of(draft, twin):
            draft.counts[STEPS] += 1
            if draft.marks[draft.pool[arc]] != stamp and draft.weights[draft.pool[arc]]:
                is_alike = False
                break
        if is_alike:
            first, weight = draft.counts[LOGGED], draft.weights[twin] + draft.weights[vertex]
            for number in (np.int64(TWIN), vertex, twin, np.int64(0)):
                note(draft, number)
            end_record(draft, first)
            remove(draft, vertex)
            set_weight(draft, twin, weight)
            return True
    return False
