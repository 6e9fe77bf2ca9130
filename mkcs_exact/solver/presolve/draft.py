"""A graph that kernels rewrite, with its queues, its log and its scratch.

A vertex that is gone has the weight 0, and stays in its neighbors' lists until those are half dead.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mkcs_exact.model.graph import Graph, Ints
from mkcs_exact.support.jit import inlined, kernel

# The columns of `Draft.rows`. A vertex's list is pool[FIRST:END], and can grow up to ROOM.
DEGREE, FIRST, END, ROOM, HAS_GROWN, QUEUED, SAVED_IN = range(7)
# The places in `Draft.counts`. A trial restores those before TRIAL.
NUMBERED, ALIVE, WEIGHT, GAIN, POOLED, LOGGED, TRIAL, TRAILED, STAMP, STEPS, IS_FULL = range(11)
# Vertices wait for the rules that need a low degree, for all rules, and for a trial.
URGENT, CHANGED, UNTRIED = range(3)
# A change at a hub wakes neither it nor its neighbors, which would take quadratic time.
HUB_DEGREE = 128
SCRATCH_ROWS, SCRATCH_COLUMNS = 9, 256
MEMOS = 1021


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
    # Whether some pairs of hubs are adjacent, which takes long to find out.
    memos: Ints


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
    spare = graph.n // 2 + 256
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
    start, adjacent = _lists(draft, kept)
    graph = Graph(start, adjacent, draft.weights[kept])
    return Rewritten(graph, kept, numbered, gain, draft.log[: draft.counts[LOGGED]].copy())


def _empty_draft(graph: Graph, spare: int) -> Draft:
    most, arcs = graph.n + spare, len(graph.adjacent)
    return Draft(
        graph.start,
        graph.adjacent,
        np.zeros(most, np.int64),
        np.zeros((most, SAVED_IN + 1), np.int64),
        np.empty(arcs + spare * (32 + 4 * arcs // max(graph.n, 1)), np.int32),
        np.zeros((UNTRIED + 1, most + 2), np.int32),
        np.empty((min(most, spare // 4 + 4096), QUEUED + 2), np.int64),
        np.empty(32 * spare, np.int64),
        np.zeros(IS_FULL + 1, np.int64),
        np.zeros(most, np.int64),
        np.empty(most, np.int64),
        np.empty((SCRATCH_ROWS, SCRATCH_COLUMNS), np.int64),
        np.zeros(MEMOS, np.int64),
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
