"""Clauses come in from arrays, and the lemmas that have been of least use go."""

from __future__ import annotations

import numpy as np

from mkcs_exact.algorithms.sat.order import enlist
from mkcs_exact.algorithms.sat.propagation import backtrack, watch
from mkcs_exact.algorithms.sat.state import (
    BEGIN,
    CLAUSE_COUNT,
    CLAUSES_END,
    CONFLICTS,
    END,
    FIRST_CLAUSE,
    GLUE,
    HAS_LOST_A_WATCH,
    HEADER,
    IS_REFUTED,
    LAST_USE,
    LIMIT,
    LIST_FIELDS,
    NUMBER,
    PROPAGATED,
    SIZE,
    STEPS,
    VARIABLES,
    WATCHES_END,
    State,
    assign,
    from_signed,
)
from mkcs_exact.model.graph import Floats, Ints
from mkcs_exact.support.jit import inlined, plain_where, subroutine

_LASTING_GLUE = 2
_MOST_PLAIN_VARIABLES = 2_000


def is_tiny(state: State, *_: object) -> bool:
    return len(state.levels) <= _MOST_PLAIN_VARIABLES


@subroutine
def attach(state: State, size: int, glue: int) -> int:
    """Store and watch the clause that `lemma` holds."""
    counters, clauses, lemma = state.counters, state.clauses, state.lemma
    clause = counters[CLAUSES_END]
    clauses[clause + SIZE], clauses[clause + GLUE] = size, glue
    clauses[clause + LAST_USE] = clauses[clause + NUMBER] = counters[CONFLICTS] & 0xFFFFFFFF
    for place in range(size):
        clauses[clause + HEADER + place] = lemma[place]
    counters[CLAUSES_END] += HEADER + size
    counters[CLAUSE_COUNT] += 1
    for side in range(2):
        watch(state, lemma[side], clause, lemma[1 - side])
    return clause


@plain_where(is_tiny)
def absorb(state: State, last_variable: int, literals: Ints) -> None:
    """Add signed clauses, each ended by 0, without the literals that are false for good."""
    counters, marks, lemma = state.counters, state.marks, state.lemma
    backtrack(state, np.int64(0))
    for variable in range(counters[VARIABLES] + 1, last_variable + 1):
        enlist(state, variable)
    counters[VARIABLES], size, is_met = last_variable, 0, False
    for signed in literals:
        if signed:
            literal = from_signed(signed)
            mark = 1 + (literal & 1)
            if state.is_true[literal] or marks[literal >> 1] == 3 - mark:
                is_met = True
            elif not state.is_true[literal ^ 1] and not marks[literal >> 1]:
                marks[literal >> 1], lemma[size] = mark, literal
                size += 1
            continue
        for place in range(size):
            marks[lemma[place] >> 1] = 0
        if not is_met:
            if size > 1:
                attach(state, size, np.int64(0))
            elif size:
                assign(state, lemma[0], 0)
            else:
                counters[IS_REFUTED] = 1
        size, is_met = 0, False
    counters[STEPS] += 8 * len(literals)


@inlined
def _staleness(state: State, clause: int) -> float:
    glue = state.clauses[clause + GLUE]
    age = (state.counters[CONFLICTS] - state.clauses[clause + LAST_USE]) & 0xFFFFFFFF
    return (age + 1.0) * glue if glue > _LASTING_GLUE else 0.0


@plain_where(is_tiny)
def stalenesses(state: State) -> Floats:
    """For each clause, how little it seems to be needed. It is 0 for those that always stay."""
    found, clause = np.empty(state.counters[CLAUSE_COUNT]), FIRST_CLAUSE
    for number in range(len(found)):
        found[number] = _staleness(state, clause)
        clause += HEADER + state.clauses[clause + SIZE]
    return found


@plain_where(is_tiny)
def tidy(state: State, most_staleness: float) -> Ints:
    """Delete the clauses that are staler or true for good, and watch the others anew.

    Returns the numbers of the deleted lemmas, which count from 1.
    """
    counters, clauses, lists = state.counters, state.clauses, state.lists
    backtrack(state, np.int64(0))
    for own in range(0, len(lists), LIST_FIELDS):
        lists[own + LIMIT] = 0
    deleted, count = np.empty(counters[CLAUSE_COUNT], np.int64), 0
    clause = end = FIRST_CLAUSE
    while clause < counters[CLAUSES_END]:
        length, stays = HEADER + clauses[clause + SIZE], _staleness(state, clause) <= most_staleness
        for place in range(clause + HEADER, clause + length):
            stays = stays and not state.is_true[clauses[place]]
        if stays:
            for offset in range(length):
                clauses[end + offset] = clauses[clause + offset]
            for side in range(2):
                lists[LIST_FIELDS * clauses[end + HEADER + side] + LIMIT] += 4
            end += length
        else:
            counters[CLAUSE_COUNT] -= 1
            if clauses[clause + GLUE]:
                deleted[count] = clauses[clause + NUMBER]
                count += 1
        clause += length
    counters[STEPS] += 2 * counters[CLAUSES_END] + len(lists)
    counters[CLAUSES_END], counters[WATCHES_END] = end, 0
    for own in range(0, len(lists), LIST_FIELDS):
        lists[own + BEGIN] = lists[own + END] = counters[WATCHES_END]
        counters[WATCHES_END] += lists[own + LIMIT]
        lists[own + LIMIT] = counters[WATCHES_END]
    clause = FIRST_CLAUSE
    while clause < end:
        for side in range(2):
            watch(state, clauses[clause + HEADER + side], clause, clauses[clause + HEADER + 1 - side])
        clause += HEADER + clauses[clause + SIZE]
    # What is true for good may have passed a lost watch.
    counters[PROPAGATED] = counters[HAS_LOST_A_WATCH] = 0
    return deleted[:count]
