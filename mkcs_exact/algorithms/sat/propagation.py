"""Unit propagation. That a vertex has one color at most, and not a neighbor's, takes no clause."""

from __future__ import annotations

import numpy as np

from mkcs_exact.algorithms.sat.order import enlist
from mkcs_exact.algorithms.sat.state import (
    ALWAYS_NEGATIVE,
    ASSIGNED,
    BEGIN,
    COLORS,
    END,
    HAS_LOST_A_WATCH,
    HEADER,
    LEVEL,
    LIMIT,
    LIST_FIELDS,
    PROPAGATED,
    SCRATCH,
    SIZE,
    STEPS,
    WATCHES_END,
    State,
    assign,
)
from mkcs_exact.support.jit import inlined, subroutine

_STEPS_PER_LITERAL, _STEPS_PER_VISIT = 6, 5


@inlined
def watch(state: State, literal: int, clause: int, blocker: int) -> None:
    """A list that is full moves to the end of all. Without room there, the watch is lost until `tidy`."""
    lists, watches, own = state.lists, state.watches, LIST_FIELDS * literal
    end = lists[own + END]
    if end == lists[own + LIMIT]:
        begin, moved = lists[own + BEGIN], state.counters[WATCHES_END]
        length = end - begin
        if moved + 2 * length + 4 > len(watches):
            state.counters[HAS_LOST_A_WATCH] = 1
            return
        for offset in range(length):
            watches[moved + offset] = watches[begin + offset]
        lists[own + BEGIN], end = moved, np.uint32(moved + length)
        lists[own + LIMIT] = state.counters[WATCHES_END] = moved + 2 * length + 4
    watches[end], watches[end + 1], lists[own + END] = clause, blocker, end + 2


@inlined
def _exclude(state: State, cause: int, variable: int) -> bool:
    """The true literal `cause` makes the variable false. If it is true, spell the conflict out."""
    if state.is_true[2 * variable + 1]:
        return True
    if state.is_true[2 * variable]:
        state.clauses[SCRATCH + SIZE] = 2
        state.clauses[SCRATCH + HEADER], state.clauses[SCRATCH + HEADER + 1] = cause ^ 1, 2 * variable + 1
        return False
    assign(state, 2 * variable + 1, 2 * (cause ^ 1) + 1)
    return True


@inlined
def _follow_graph(state: State, literal: int) -> bool:
    """For a literal without a negation. False at a conflict."""
    n, k, index = len(state.start) - 1, np.uint32(state.counters[COLORS]), np.uint32((literal >> 1) - 1)
    if index >= n * (np.int64(k) + 1):
        return True
    vertex = np.uint32(index // k) if index < n * np.int64(k) else np.uint32(index - n * np.int64(k))
    first = np.uint32(vertex * k)
    for other in range(k):
        if first + other != index and not _exclude(state, literal, np.uint32(first + other + 1)):
            return False
    state.counters[STEPS] += k
    if index >= n * np.int64(k):
        return True
    offset = np.uint32(index - first + 1)
    for neighbor in state.adjacent[state.start[vertex] : state.start[vertex + 1]]:
        if not _exclude(state, literal, np.uint32(neighbor * k + offset)):
            return False
    state.counters[STEPS] += state.start[vertex + 1] - state.start[vertex]
    return _exclude(state, literal, np.uint32(n * np.int64(k) + vertex + 1))


@inlined
def _follow_watches(state: State, false: int) -> int:
    """Visit the clauses that watch a literal that has become false. Returns one that is false, or 0."""
    clauses, watches, is_true = state.clauses, state.watches, state.is_true
    own = LIST_FIELDS * false
    at = kept = state.lists[own + BEGIN]
    end, conflict = state.lists[own + END], 0
    steps = _STEPS_PER_LITERAL + np.int64(end - at) // 2
    while at < end:
        clause, blocker = watches[at], watches[at + 1]
        at = np.uint32(at + 2)
        if not is_true[blocker] and not conflict:
            first = clause + HEADER
            blocker = np.uint32(clauses[first] ^ clauses[first + 1] ^ false)
            steps += _STEPS_PER_VISIT
            if not is_true[blocker]:
                place, last = np.uint32(first + 2), first + clauses[clause + SIZE]
                while place < last and is_true[clauses[place] ^ 1]:
                    place = np.uint32(place + 1)
                steps += (place - first) >> 1
                if place < last:
                    literal = clauses[place]
                    if is_true[literal]:
                        blocker = literal
                    else:
                        clauses[first], clauses[first + 1], clauses[place] = blocker, literal, false
                        watch(state, literal, clause, blocker)
                        continue
                elif is_true[blocker ^ 1]:
                    conflict = clause
                else:
                    assign(state, blocker, 2 * clause)
        watches[kept], watches[kept + 1] = clause, blocker
        kept = np.uint32(kept + 2)
    state.lists[own + END] = kept
    state.counters[STEPS] += steps
    return conflict


@subroutine
def propagate(state: State) -> int:
    """Returns a clause that is false, or 0."""
    counters = state.counters
    while counters[PROPAGATED] < counters[ASSIGNED]:
        literal = state.trail[counters[PROPAGATED]]
        counters[PROPAGATED] += 1
        if not literal & 1 and not _follow_graph(state, literal):
            return SCRATCH
        conflict = _follow_watches(state, literal ^ 1)
        if conflict:
            return conflict
    return 0


@subroutine
def backtrack(state: State, level: int) -> None:
    """Variables remember their signs, except that a color is next tried true: that tells far more."""
    counters = state.counters
    if counters[LEVEL] > level:
        length, last_color = state.level_starts[level + 1], (len(state.start) - 1) * counters[COLORS]
        for literal in state.trail[length : counters[ASSIGNED]]:
            state.is_true[literal] = 0
            if state.signs[literal >> 1] != ALWAYS_NEGATIVE:
                state.signs[literal >> 1] = literal & (literal >> 1 > last_color)
            enlist(state, literal >> 1)
        counters[LEVEL], counters[ASSIGNED], counters[PROPAGATED] = level, length, length
