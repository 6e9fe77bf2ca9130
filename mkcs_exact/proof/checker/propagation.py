"""Checks lemmas by unit propagation, with two watched literals.

Variable v · k + c + 1 says that vertex v has the color c. That a vertex has one color at most, and not that
of a neighbor, is built in. Other variables may follow those. Arrays are indexed by literal, so the
negative ones count from the end.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from mkcs_exact.model.graph import Graph, Ints
from mkcs_exact.proof.checker.compiled import WORK_BETWEEN_PAUSES, compiled, subroutine

# The rows of `table`. For each literal: whether it is true, and its first watch. Then the true literals in
# order, and counters. Watch 2i + j is literal j of clause i, and 0 is none.
TRUE, FIRST_WATCH, TRAIL, COUNTERS = range(4)
LENGTH, FOLLOWED, WORK = range(3)
REFUTED, UNCONFIRMED = -1, -2


def refutes(
    graph: Graph, k: int, last_variable: int, clauses: list[list[int]], lemmas: Ints, expiries: Ints
) -> bool:
    """Whether each lemma follows from what is before it, up to a contradiction. Each lemma ends with 0.

    Lemma i is not used for lemma `expiries[i]` or a later one, which only saves time.
    """
    # Clause 0 stays empty and unused.
    given = [0, *(literal for clause in clauses for literal in (*clause, 0))]
    literals, first_lemma = np.concatenate([given, lemmas]), len(clauses) + 1
    begins = np.concatenate([[0], np.flatnonzero(literals == 0) + 1])
    ends_at = np.concatenate([np.full(first_lemma, len(begins)), first_lemma + expiries])
    table, next_watch = np.zeros((4, 2 * last_variable + 3), np.int64), np.zeros(2 * len(begins), np.int64)
    formula, clause = (literals, begins, ends_at, next_watch), 1
    while clause > 0:
        clause = _advance(graph.start, graph.adjacent, k, formula, table, first_lemma, clause)
    return clause == REFUTED


@subroutine
def _assert(table: Ints, literal: int) -> bool:
    """Make the literal true. False if it is false."""
    if not table[TRUE, literal] and not table[TRUE, -literal]:
        table[TRUE, literal] = 1
        table[TRAIL, table[COUNTERS, LENGTH]] = literal
        table[COUNTERS, LENGTH] += 1
    return table[TRUE, literal] == 1


@subroutine
def _watch(formula: Any, table: Ints, watch: int, literal: int) -> None:
    formula[3][watch], table[FIRST_WATCH, literal] = table[FIRST_WATCH, literal], watch


@subroutine
def _bring_forward(literals: Ints, table: Ints, place: int, source: int) -> bool:
    """Swap a literal that is not false, from `source` to the clause's end, into `place`."""
    while literals[source] and table[TRUE, -literals[source]]:
        source += 1
    if not literals[source]:
        return False
    literals[place], literals[source] = literals[source], literals[place]
    return True


@subroutine
def _propagate(start: Ints, adjacent: Any, k: int, formula: Any, table: Ints, now: int) -> bool:
    """False at a contradiction."""
    literals, begins, ends_at, next_watch = formula
    consistent = True
    while consistent and table[COUNTERS, FOLLOWED] < table[COUNTERS, LENGTH]:
        literal = table[TRAIL, table[COUNTERS, FOLLOWED]]
        table[COUNTERS, FOLLOWED] += 1
        if 0 < literal <= (len(start) - 1) * k:
            vertex, color = (literal - 1) // k, (literal - 1) % k
            for other in range(k):
                consistent &= other == color or _assert(table, -(vertex * k + other + 1))
            for arc in range(start[vertex], start[vertex + 1]):
                consistent &= _assert(table, -(adjacent[arc] * k + color + 1))
        following, table[FIRST_WATCH, -literal] = table[FIRST_WATCH, -literal], 0
        while following:
            watch, following = following, next_watch[following]
            table[COUNTERS, WORK] += 4
            if ends_at[watch >> 1] > now:
                begin = begins[watch >> 1]
                place, partner = begin + (watch & 1), literals[begin + 1 - (watch & 1)]
                if consistent and not table[TRUE, partner]:
                    consistent = _bring_forward(literals, table, place, begin + 2) or _assert(table, partner)
                _watch(formula, table, watch, literals[place])
    return consistent


@compiled
def _advance(start: Ints, adjacent: Any, k: int, formula: Any, table: Ints, lemmas: int, first: int) -> int:
    """Add clauses from `first` on for a while. Returns the one to resume at, REFUTED or UNCONFIRMED."""
    literals, begins = formula[0], formula[1]
    table[COUNTERS, WORK] = 0
    for clause in range(first, len(begins) - 1):
        if table[COUNTERS, WORK] > WORK_BETWEEN_PAUSES:
            return clause
        begin, settled = begins[clause], table[COUNTERS, LENGTH]
        if clause >= lemmas:
            consistent = True
            for place in range(begin, begins[clause + 1] - 1):
                consistent &= _assert(table, -literals[place])
            if consistent and _propagate(start, adjacent, k, formula, table, clause):
                return UNCONFIRMED
            for entry in range(settled, table[COUNTERS, LENGTH]):
                table[TRUE, table[TRAIL, entry]] = 0
            table[COUNTERS, LENGTH] = table[COUNTERS, FOLLOWED] = settled
        if not _bring_forward(literals, table, begin, begin):
            return REFUTED
        if _bring_forward(literals, table, begin + 1, begin + 1):
            _watch(formula, table, 2 * clause, literals[begin])
            _watch(formula, table, 2 * clause + 1, literals[begin + 1])
        elif _assert(table, literals[begin]) and not _propagate(start, adjacent, k, formula, table, clause):
            return REFUTED
    return UNCONFIRMED
