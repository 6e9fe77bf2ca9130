"""What a conflict teaches: a lemma with one literal of the last level, or assumptions that fail together."""

from __future__ import annotations

import numpy as np

from mkcs_exact.algorithms.sat.clause_store import attach
from mkcs_exact.algorithms.sat.order import bump
from mkcs_exact.algorithms.sat.propagation import backtrack
from mkcs_exact.algorithms.sat.state import (
    ASSIGNED,
    ASSUMPTION_LEVEL,
    CONFLICTS,
    FAILED,
    HEADER,
    LAST_USE,
    LEVEL,
    LOG_END,
    SCRATCH,
    SIZE,
    STEPS,
    State,
    assign,
    to_signed,
)
from mkcs_exact.support.jit import inlined, subroutine

_STEPS_PER_MARK = 6


@inlined
def _end_of(state: State, clause: int) -> int:
    """Where its literals end. A look at them is counted."""
    state.counters[STEPS] += 2 + state.clauses[clause + SIZE]
    return clause + HEADER + state.clauses[clause + SIZE]


@inlined
def _reason(state: State, variable: int) -> int:
    """The clause that forced the variable. A built-in one lacks the variable's own literal."""
    reason = np.int64(state.reasons[variable])
    if not reason & 1:
        return reason >> 1  # type: ignore[return-value]
    state.clauses[SCRATCH + SIZE], state.clauses[SCRATCH + HEADER] = 1, reason >> 1
    return SCRATCH


@inlined
def _resolve(state: State, conflict: int) -> tuple[int, int]:
    """Resolve up to the first unique implication point. Returns the lemma's size, and how many are marked."""
    counters, marks = state.counters, state.marks
    clause, at, size, marked, pending = conflict, counters[ASSIGNED], 1, 0, 0
    while True:
        state.clauses[clause + LAST_USE] = counters[CONFLICTS] & 0xFFFFFFFF
        for literal in state.clauses[clause + HEADER : _end_of(state, clause)]:
            variable = literal >> 1
            if not marks[variable] and state.levels[variable]:
                marks[variable], state.marked[marked] = 1, variable
                marked += 1
                if state.levels[variable] > ASSUMPTION_LEVEL:
                    bump(state, variable)
                if state.levels[variable] == counters[LEVEL]:
                    pending += 1
                else:
                    state.lemma[size] = literal
                    state.level_stamps[state.levels[variable]] = counters[CONFLICTS]
                    size += 1
        at -= 1
        while not marks[state.trail[at] >> 1]:
            at -= 1
        pending -= 1
        if not pending:
            state.lemma[0] = state.trail[at] ^ 1
            counters[STEPS] += _STEPS_PER_MARK * marked
            return size, marked
        clause = _reason(state, state.trail[at] >> 1)


@inlined
def _follows_from_marked(state: State, variable: int, marked: int) -> int:
    """If its reasons lead back to marked variables alone, mark them and return the new count. Else 0."""
    at = end = marked
    while True:
        clause = _reason(state, variable)
        for literal in state.clauses[clause + HEADER : _end_of(state, clause)]:
            other = literal >> 1
            if not state.marks[other] and state.levels[other]:
                is_in_reach = state.level_stamps[state.levels[other]] == state.counters[CONFLICTS]
                if not (is_in_reach and state.reasons[other]):
                    for place in range(marked, end):
                        state.marks[state.marked[place]] = 0
                    return 0
                state.marks[other], state.marked[end] = 1, other
                end += 1
        if at == end:
            return end
        variable = state.marked[at]
        at += 1


@inlined
def _minimize(state: State, size: int, marked: int) -> int:
    """Leave out the literals that the others imply, and clear the marks. Returns the new size."""
    kept = 1
    for place in range(1, size):
        literal = state.lemma[place]
        more = _follows_from_marked(state, literal >> 1, marked) if state.reasons[literal >> 1] else 0
        if more:
            marked = more
        else:
            state.lemma[kept] = literal
            kept += 1
    for place in range(marked):
        state.marks[state.marked[place]] = 0
    return kept


@inlined
def _arrange(state: State, size: int) -> int:
    """Put the latest literal second, and those that the assumptions hold false last. Returns the glue."""
    lemma, levels, glue, front = state.lemma, state.levels, 1, 1
    for place in range(1, size):
        level = levels[lemma[place] >> 1]
        if state.level_stamps[level]:
            state.level_stamps[level] = 0
            glue += 1
        if level > ASSUMPTION_LEVEL:
            lemma[front], lemma[place] = lemma[place], lemma[front]
            if level > levels[lemma[1] >> 1]:
                lemma[1], lemma[front] = lemma[front], lemma[1]
            front += 1
    return glue


@subroutine
def learn(state: State, conflict: int) -> None:
    """Add the conflict's lemma, go back to the first level at which it forces a literal, and assign that."""
    counters, lemma = state.counters, state.lemma
    counters[CONFLICTS] += 1
    size, marked = _resolve(state, conflict)
    size = _minimize(state, size, marked)
    glue = _arrange(state, size)
    if len(state.log):
        for place in range(size):
            state.log[counters[LOG_END] + place] = to_signed(lemma[place])
        counters[LOG_END] += size + 1
    backtrack(state, np.int64(state.levels[lemma[1] >> 1]) if size > 1 else 0)
    assign(state, lemma[0], 2 * attach(state, size, glue) if size > 1 else 0)


@subroutine
def blame_assumptions(state: State, conflict: int) -> None:
    """Add the assumptions that make the clause false to those that `lemma` lists as failed."""
    counters, clause, at = state.counters, conflict, state.counters[ASSIGNED]
    while True:
        if clause:
            for literal in state.clauses[clause + HEADER : _end_of(state, clause)]:
                if state.levels[literal >> 1]:
                    state.marks[literal >> 1] = 1
        if at < counters[ASSIGNED]:
            state.marks[state.trail[at] >> 1] = 0
        if at == state.level_starts[ASSUMPTION_LEVEL]:
            return
        at -= 1
        variable, clause = state.trail[at] >> 1, 0
        if state.marks[variable]:
            clause = _reason(state, variable)
            if not clause:
                state.lemma[counters[FAILED]] = state.trail[at]
                counters[FAILED] += 1
