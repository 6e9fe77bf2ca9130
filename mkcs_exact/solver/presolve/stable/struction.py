"""The extended struction of Gellner, Lamm, Schulz, Strash and Zaválnij.

Some optimum has v, or else a stable set of its neighbors that outweighs it. So N[v] gives way to a clique
with a vertex for each such set, which has the set's other neighbors and what it weighs more than v. With few
sets, this is the rule for leaves, simplicial vertices, heavy vertices, folding or funnels.
"""

from __future__ import annotations

import numpy as np

from mkcs_exact.algorithms.bits.words import but_first, lowest_one
from mkcs_exact.model.graph import MAX_TOTAL_WEIGHT
from mkcs_exact.solver.presolve.draft import (
    DEGREE,
    END,
    FIRST,
    GAIN,
    LOGGED,
    SCRATCH_COLUMNS,
    STEPS,
    WEIGHT,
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
from mkcs_exact.solver.presolve.stable.log import STRUCTION
from mkcs_exact.support.jit import inlined, subroutine

# Sets of neighbors are the bits of a word, by their places in `Draft.near`. These are rows of the scratch:
# for each neighbor, the later ones that it is not adjacent to, and the length of its list;
_APART, _LENGTHS = range(2)
# for each heavy set, its members, its weight beyond v's, the place of its host or -1, and its new vertex;
_SETS, _SURPLUS, _HOSTS, _NEW = range(2, 6)
# for each depth of the search for those sets, the members, their weight and the candidates.
_CHOSEN, _CHOSEN_WEIGHT, _CANDIDATES = range(6, 9)
_MOST_NEIGHBORS, _MOST_BRANCHES, _MOST_COPIED_ARCS = 62, 500, 4000


@inlined
def _is_long(draft: Draft, vertex: int, questions: int) -> bool:
    """Whether it is quicker to ask for so many edges than to read the vertex's list."""
    return draft.rows[vertex, DEGREE] > 16 * questions + 32


@inlined
def _sort_heaviest_first(draft: Draft, degree: int) -> None:
    """The checker searches in the same order, so it is as quick."""
    near, weights = draft.near, draft.weights
    for end in range(1, degree):
        vertex, place = near[end], end
        while place and (weights[near[place - 1]], near[place - 1]) < (weights[vertex], vertex):
            near[place] = near[place - 1]
            place -= 1
        near[place] = vertex
    draft.counts[STEPS] += degree * degree // 4


@inlined
def _has_few_heavy_pairs(draft: Draft, weight: int, degree: int, most: int) -> bool:
    """If so, the row _APART is filled."""
    near, stamp, heavy = draft.near, new_stamps(draft, degree), 0
    for place in range(degree):
        draft.marks[near[place]] = stamp + place
    for place in range(degree):
        vertex, apart = near[place], (1 << degree) - (2 << place)
        if _is_long(draft, vertex, degree - place):
            for later in range(place + 1, degree):
                apart ^= np.int64(are_adjacent(draft, vertex, near[later])) << later  # type: ignore[assignment]
        elif apart:
            draft.counts[STEPS] += draft.rows[vertex, DEGREE] + degree
            for arc in arcs_of(draft, vertex):
                if draft.marks[draft.pool[arc]] >= stamp:
                    apart &= ~(1 << draft.marks[draft.pool[arc]] - stamp)
        draft.scratch[_APART, place] = apart
        heavy += draft.weights[vertex] > weight
        while apart:
            heavy += draft.weights[vertex] + draft.weights[near[lowest_one(apart)]] > weight
            apart = but_first(apart)
        if heavy > most:
            return False
    return True


@inlined
def _list_heavy_sets(draft: Draft, weight: int, degree: int, most: int) -> int:
    """How many stable sets of neighbors weigh more than `weight`, or -1 if they are too many."""
    scratch, count, depth = draft.scratch, 0, 0
    scratch[_CHOSEN, 0], scratch[_CHOSEN_WEIGHT, 0], scratch[_CANDIDATES, 0] = 0, 0, (1 << degree) - 1
    for _ in range(_MOST_BRANCHES):
        reach, others = scratch[_CHOSEN_WEIGHT, depth], scratch[_CANDIDATES, depth]
        while others and reach <= weight:
            reach += draft.weights[draft.near[lowest_one(others)]]
            others = but_first(others)
        draft.counts[STEPS] += 5
        if reach <= weight or not scratch[_CANDIDATES, depth]:
            depth -= 1
            if depth < 0:
                return count
            continue
        place = lowest_one(scratch[_CANDIDATES, depth])
        scratch[_CANDIDATES, depth] ^= 1 << place
        depth += 1
        scratch[_CHOSEN, depth] = scratch[_CHOSEN, depth - 1] | 1 << place
        scratch[_CHOSEN_WEIGHT, depth] = scratch[_CHOSEN_WEIGHT, depth - 1] + draft.weights[draft.near[place]]
        scratch[_CANDIDATES, depth] = scratch[_CANDIDATES, depth - 1] & scratch[_APART, place]
        if scratch[_CHOSEN_WEIGHT, depth] > weight:
            if count == most:
                return -1
            scratch[_SETS, count] = scratch[_CHOSEN, depth]
            scratch[_SURPLUS, count] = scratch[_CHOSEN_WEIGHT, depth] - weight
            count += 1
    return -1


@inlined
def _choose_hosts(draft: Draft, count: int) -> tuple[int, int]:
    """A set's member of the highest degree becomes its new vertex, if it is free, and so keeps its edges.

    Return the hosts, and how many arcs the other members have.
    """
    scratch, hosts, copied = draft.scratch, 0, 0
    for index in range(count):
        members, host, spared = scratch[_SETS, index], -1, 0
        while members:
            place, members = lowest_one(members), but_first(members)
            degree = draft.rows[draft.near[place], DEGREE]
            copied += degree
            if degree > spared and not hosts >> place & 1:
                host, spared = place, degree
        scratch[_HOSTS, index] = host
        hosts |= 1 << host if host >= 0 else 0
        copied -= spared
    return hosts, copied


@inlined
def _inherit_edges(draft: Draft, vertex: int, degree: int, index: int) -> None:
    scratch, marks, stamp = draft.scratch, draft.marks, new_stamps(draft, np.int64(1))
    new, host, questions = scratch[_NEW, index], scratch[_HOSTS, index], 0
    givers = scratch[_SETS, index] & ~(1 << host if host >= 0 else 0)
    marks[vertex] = stamp
    for place in range(degree):
        marks[draft.near[place]] = stamp
        questions += scratch[_LENGTHS, place] if givers >> place & 1 else 0
    must_ask = _is_long(draft, new, questions)
    if not must_ask:
        for arc in arcs_of(draft, new):
            marks[draft.pool[arc]] = stamp
    while givers:
        place, givers = lowest_one(givers), but_first(givers)
        # A giver may be another set's host, whose list has grown since.
        first = draft.rows[draft.near[place], FIRST]
        for arc in range(first, first + scratch[_LENGTHS, place]):
            other = np.int64(draft.pool[arc])
            if draft.weights[other] and marks[other] != stamp:
                marks[other] = stamp
                if not (must_ask and are_adjacent(draft, new, other)):
                    link(draft, new, other)
    for earlier in range(index):
        low, high = min(host, scratch[_HOSTS, earlier]), max(host, scratch[_HOSTS, earlier])
        if low < 0 or scratch[_APART, low] >> high & 1:
            link(draft, new, scratch[_NEW, earlier])


@inlined
def _note_set(draft: Draft, index: int, degree: int) -> None:
    members, size = draft.scratch[_SETS, index], 0
    for place in range(degree):
        size += members >> place & 1
    note(draft, draft.scratch[_NEW, index])
    note(draft, size)
    while members:
        note(draft, draft.near[lowest_one(members)])
        members = but_first(members)


@subroutine
def try_struction(draft: Draft, vertex: int, most: int) -> bool:
    """Apply it if it makes no more than `most` new vertices."""
    near, scratch, counts, weight = draft.near, draft.scratch, draft.counts, draft.weights[vertex]
    degree = around = count = np.int64(0)
    for arc in arcs_of(draft, vertex):
        near[degree] = draft.pool[arc]
        around += draft.weights[draft.pool[arc]]
        degree += draft.weights[draft.pool[arc]] > 0
    counts[STEPS] += 10 + degree
    if around > weight:
        if degree > _MOST_NEIGHBORS:
            return False
        _sort_heaviest_first(draft, degree)
        if not _has_few_heavy_pairs(draft, weight, degree, most):
            return False
        count = _list_heavy_sets(draft, weight, degree, min(most, SCRATCH_COLUMNS))
    hosts, copied = _choose_hosts(draft, count)
    total = counts[WEIGHT] - weight - around
    for index in range(count):
        total += scratch[_SURPLUS, index]
    is_costly = count > 1 and copied > _MOST_COPIED_ARCS
    if count < 0 or is_costly or total > MAX_TOTAL_WEIGHT or not has_numbers_for(draft, count):
        return False
    first = counts[LOGGED]
    note(draft, np.int64(STRUCTION))
    note(draft, vertex)
    for place in range(degree if count else 0):
        scratch[_LENGTHS, place] = draft.rows[near[place], END] - draft.rows[near[place], FIRST]
    for index in range(count):
        host = scratch[_HOSTS, index]
        scratch[_NEW, index] = near[host] if host >= 0 else new_vertex(draft, scratch[_SURPLUS, index])
        _note_set(draft, index, degree)
        _inherit_edges(draft, vertex, degree, index)
    end_record(draft, first)
    counts[GAIN] += weight
    remove(draft, vertex)
    for place in range(degree):
        if not (count and hosts >> place & 1):
            remove(draft, near[place])
    for index in range(count):
        set_weight(draft, scratch[_NEW, index], scratch[_SURPLUS, index])
    return True
