"""The loop of conflict-driven clause learning, after Eén and Sörensson's MiniSat."""

from __future__ import annotations

import numpy as np

from mkcs_exact.algorithms.sat.clause_store import is_tiny
from mkcs_exact.algorithms.sat.learning import blame_assumptions, learn
from mkcs_exact.algorithms.sat.order import decay, most_active
from mkcs_exact.algorithms.sat.propagation import backtrack, propagate
from mkcs_exact.algorithms.sat.state import (
    ASSIGNED,
    ASSUMED,
    ASSUMPTION_LEVEL,
    CLAUSES_END,
    CONFLICTS,
    FAILED,
    HAS_LOST_A_WATCH,
    HEADER,
    IS_REFUTED,
    LEVEL,
    LOG_END,
    NEXT_RESTART,
    NEXT_TIDYING,
    RESTARTS,
    SCRATCH,
    SIZE,
    STEPS,
    VARIABLES,
    State,
    assign,
    from_signed,
)
from mkcs_exact.model.graph import Ints
from mkcs_exact.support.jit import inlined, plain_where

NO, YES, PAUSED, CRAMPED = range(4)
# A first run can take so many steps as Python.
PLAIN_STEPS = 100_000
_RESTART_CONFLICTS = 100


@inlined
def _luby(number: int) -> int:
    """1, 1, 2, 1, 1, 2, 4, ... from the number 1 on."""
    while True:
        power = 1
        while 2 * power <= number:
            power *= 2
        if number == 2 * power - 1:
            return power
        number -= power - 1


@inlined
def _is_cramped(state: State) -> bool:
    counters = state.counters
    longest = HEADER + counters[VARIABLES]
    return (
        counters[HAS_LOST_A_WATCH] > 0
        or counters[CONFLICTS] >= counters[NEXT_TIDYING]
        or counters[CLAUSES_END] + longest > len(state.clauses)
        or 0 < len(state.log) < counters[LOG_END] + longest
    )


@inlined
def _open_level(state: State) -> None:
    state.counters[LEVEL] += 1
    state.level_starts[state.counters[LEVEL]] = state.counters[ASSIGNED]


@plain_where(lambda state, assumptions, steps, _: is_tiny(state) and steps <= PLAIN_STEPS)
def search(state: State, assumptions: Ints, steps: int, is_new: bool) -> int:
    """Go on for about `steps`, or start on a question that `is_new`. CRAMPED asks for room and tidying."""
    counters = state.counters
    end, counters[FAILED] = counters[STEPS] + steps, 0
    if is_new:
        backtrack(state, np.int64(0))
        counters[RESTARTS], counters[NEXT_RESTART] = 1, counters[CONFLICTS] + _RESTART_CONFLICTS
    while not counters[IS_REFUTED]:
        conflict = propagate(state)
        if conflict and not counters[LEVEL]:
            counters[IS_REFUTED] = 1
        elif _is_cramped(state):
            return CRAMPED
        elif conflict and counters[LEVEL] == ASSUMPTION_LEVEL:
            blame_assumptions(state, conflict)
            return NO
        elif conflict:
            learn(state, conflict)
            decay(state)
        elif counters[STEPS] >= end:
            return PAUSED
        elif not counters[LEVEL]:
            _open_level(state)
            counters[ASSUMED] = 0
        elif counters[ASSUMED] < len(assumptions):
            literal = from_signed(assumptions[counters[ASSUMED]])
            counters[ASSUMED] += 1
            if state.is_true[literal ^ 1]:
                state.lemma[0], counters[FAILED] = literal, 1
                state.clauses[SCRATCH + SIZE], state.clauses[SCRATCH + HEADER] = 1, literal
                blame_assumptions(state, np.int64(SCRATCH))
                return NO
            if not state.is_true[literal]:
                assign(state, literal, 0)
        elif counters[CONFLICTS] >= counters[NEXT_RESTART]:
            backtrack(state, np.int64(ASSUMPTION_LEVEL))
            counters[RESTARTS] += 1
            counters[NEXT_RESTART] = counters[CONFLICTS] + _RESTART_CONFLICTS * _luby(counters[RESTARTS])
        elif counters[ASSIGNED] < counters[VARIABLES]:
            variable = most_active(state)
            _open_level(state)
            assign(state, 2 * variable + (state.signs[variable] & 1), 0)
        else:
            return YES
    return NO
