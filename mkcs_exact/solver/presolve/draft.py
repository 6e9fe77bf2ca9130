"""A graph that kernels rewrite: vertices come and go, and edges are added. A trial can be taken back.

A vertex that is gone has the weight 0, and stays in its neighbors' lists until those are half dead.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mkcs_exact.model.graph import Graph, Ints
from mkcs_exact.support.jit import inlined, kernel, subroutine

# The columns of `Draft.rows`. A vertex's list is pool[FIRST:END], and can grow up to ROOM.
DEGREE, FIRST, END, ROOM, HAS_GROWN, QUEUED, SAVED_IN = range(7)
# The places in `Draft.counts`. A trial restores those before TRIAL.
NUMBERED, ALIVE, WEIGHT, GAIN, POOLED, LOGGED, TRIAL, TRAILED, STAMP, STEPS, IS_FULL = range(11)
# Vertices wait for the rules that need a low degree, for all rules, and for a trial.
URGENT, CHANGED, UNTRIED = range(3)
# A change at a hub wakes neither it nor its neighbors, which would take quadratic time.
HUB_DEGREE = 128
SCRATCH_ROWS, SCRATCH_COLUMNS = 10, 256


class Draft(NamedTuple):
    # The graph as it was.
    start: Ints
    adjacent: NDArray[np.int32]
    weights: Ints
    rows: Ints
    pool: NDArray[np.int32]
    # Each queue is a ring, after two places for its head and its length.
    queues: NDArray[np.int32]
    # Each row is a vertex's row as it was before the trial, then its weight and the vertex.
    trail: Ints
    log: Ints
    counts: Ints
    marks: Ints
    near: Ints
    scratch: Ints


class Rewritten(NamedTuple):
    """`graph` has the vertices `kept`, of `numbered` in all. Its optimum is `gain` less than before."""

    graph: Graph
    kept: Ints
    numbered: int
    gain: int
    log: Ints


class _Full(Exception):
    """An array of the draft is too short."""


def on_a_draft(graph: Graph, rewrite: Callable[[Draft], None]) -> Draft:
    """Rewrite a copy of the graph without its vertices of weight 0. Start anew if it outgrows its arrays."""
    spare = 2 * graph.n + 256
    while True:
        draft = _empty_draft(graph, spare)
        _fill(draft, graph.weights)
        try:
            rewrite(draft)
        except _Full:
            spare *= 4
        else:
            return draft


def check_room(draft: Draft) -> None:
    if draft.counts[IS_FULL]:
        raise _Full


def outcome(draft: Draft) -> Rewritten:
    numbered, gain = int(draft.counts[NUMBERED]), int(draft.counts[GAIN])
    kept = np.flatnonzero(draft.weights[:numbered])
    graph = Graph(*_lists(draft, kept), draft.weights[kept])
    return Rewritten(graph, kept, numbered, gain, draft.log[: draft.counts[LOGGED]].copy())


def _empty_draft(graph: Graph, spare: int) -> Draft:
    most, arcs = graph.n + spare, len(graph.adjacent)
    return Draft(
        graph.start,
        graph.adjacent,
        np.zeros(most, np.int64),
        np.zeros((most, SAVED_IN + 1), np.int64),
        np.empty(arcs + spare * (16 + arcs // max(graph.n, 1)), np.int32),
        np.zeros((UNTRIED + 1, most + 2), np.int32),
        np.empty((min(most, spare // 16 + 4096), QUEUED + 2), np.int64),
        np.empty(8 * spare, np.int64),
        np.zeros(IS_FULL + 1, np.int64),
        np.zeros(most, np.int64),
        np.empty(most, np.int64),
        np.empty((SCRATCH_ROWS, SCRATCH_COLUMNS), np.int64),
    )


@kernel
def _fill(draft: Draft, weights: Ints) -> None:
    counts, rows = draft.counts, draft.rows
    counts[NUMBERED] = len(weights)
    filled = 0
    for vertex in range(len(weights)):
        if weights[vertex]:
            draft.weights[vertex], rows[vertex, FIRST] = weights[vertex], filled
            for arc in range(draft.start[vertex], draft.start[vertex + 1]):
                draft.pool[filled] = draft.adjacent[arc]
                filled += weights[draft.adjacent[arc]] > 0
            rows[vertex, END] = rows[vertex, ROOM] = filled
            rows[vertex, DEGREE] = filled - rows[vertex, FIRST]
            counts[ALIVE] += 1
            counts[WEIGHT] += weights[vertex]
    counts[POOLED] = filled


@kernel
def _lists(draft: Draft, kept: Ints) -> tuple[Ints, NDArray[np.int32]]:
    start, ends = np.empty(len(kept) + 1, np.int64), draft.near
    start[0] = 0
    for place in range(len(kept)):
        ends[kept[place]] = start[place]
        start[place + 1] = start[place] + draft.rows[kept[place], DEGREE]
    adjacent = np.empty(start[len(kept)], np.int32)
    for place in range(len(kept)):
        for arc in arcs_of(draft, kept[place]):
            other = draft.pool[arc]
            if draft.weights[other]:
                adjacent[ends[other]] = place
                ends[other] += 1
    return start, adjacent


@inlined
def arcs_of(draft: Draft, vertex: int) -> range:
    return range(draft.rows[vertex, FIRST], draft.rows[vertex, END])


@inlined
def new_stamps(draft: Draft, count: int) -> int:
    """The first of `count` numbers that are greater than any in `marks`."""
    draft.counts[STAMP] += count
    return draft.counts[STAMP] - count + 1


@inlined
def note(draft: Draft, number: int) -> None:
    if draft.counts[LOGGED] < len(draft.log):
        draft.log[draft.counts[LOGGED]] = number
        draft.counts[LOGGED] += 1
    else:
        draft.counts[IS_FULL] = 1


@inlined
def end_record(draft: Draft, first: int) -> None:
    """A record ends with its length, so that the log can be read backward."""
    note(draft, draft.counts[LOGGED] + 1 - first)


@inlined
def enqueue(draft: Draft, queue: int, vertex: int) -> None:
    if not draft.rows[vertex, QUEUED] >> queue & 1:
        draft.rows[vertex, QUEUED] |= 1 << queue
        place = draft.queues[queue, 0] + draft.queues[queue, 1]
        draft.queues[queue, 2 + (place if place < len(draft.rows) else place - len(draft.rows))] = vertex
        draft.queues[queue, 1] += 1


@inlined
def waiting(draft: Draft, queue: int) -> int:
    return draft.queues[queue, 1]


@inlined
def dequeue(draft: Draft, queue: int) -> int:
    head = draft.queues[queue, 0]
    vertex = np.int64(draft.queues[queue, 2 + head])
    draft.queues[queue, 0] = head + 1 if head + 1 < len(draft.rows) else 0
    draft.queues[queue, 1] -= 1
    draft.rows[vertex, QUEUED] &= ~(1 << queue)
    return vertex  # type: ignore[return-value]


@inlined
def wake(draft: Draft, vertex: int) -> None:
    if draft.rows[vertex, DEGREE] <= 2:
        enqueue(draft, np.int64(URGENT), vertex)
    if draft.rows[vertex, DEGREE] <= HUB_DEGREE:
        enqueue(draft, np.int64(CHANGED), vertex)


@kernel
def enqueue_all(draft: Draft, queue: int) -> None:
    for vertex in range(draft.counts[NUMBERED]):
        if draft.weights[vertex]:
            enqueue(draft, queue, vertex)
            if queue == CHANGED:
                wake(draft, vertex)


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
def are_adjacent(draft: Draft, one: int, other: int) -> bool:
    rows = draft.rows
    if rows[one, DEGREE] > rows[other, DEGREE]:
        one, other = other, one
    if rows[one, HAS_GROWN] and rows[other, HAS_GROWN]:
        draft.counts[STEPS] += rows[one, DEGREE]
        for arc in arcs_of(draft, one):  # noqa: SIM110 (Numba has no `any`)
            if draft.pool[arc] == other:
                return True
        return False
    if max(one, other) >= len(draft.start) - 1:
        return False
    draft.counts[STEPS] += 10
    low, high = draft.start[one], draft.start[one + 1]
    while low < high:
        middle = (low + high) >> 1
        if draft.adjacent[middle] < other:
            low = middle + 1
        else:
            high = middle
    return low < draft.start[one + 1] and draft.adjacent[low] == other


@subroutine
def link(draft: Draft, one: int, other: int) -> None:
    """Add an edge that is not there. A list keeps its order."""
    rows, counts = draft.rows, draft.counts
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


@inlined
def record_ends(log: Ints, ends: Ints) -> int:
    """Write where each record ends, from the last to the first, and then 0. Return how many there are."""
    count, ends[0] = 0, len(log)
    while ends[count]:
        ends[count + 1] = ends[count] - log[ends[count] - 1]
        count += 1
    return count
