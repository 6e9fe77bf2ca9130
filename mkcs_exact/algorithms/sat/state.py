"""The arrays of a clause-learning search for a coloring.

Variables count from 1. With n vertices and k colors, variable v · k + c + 1 says that vertex v has the
color c, and variable n · k + v + 1 that it is dropped. Any others follow. In these arrays, the literal of
variable x is 2x, and its negation 2x + 1.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mkcs_exact.model.graph import Floats, Ints
from mkcs_exact.support.jit import inlined

# An index without a sign needs no test for counting from the end.
Words = NDArray[np.uint32]
Flags = NDArray[np.uint8]

# The counters.
COLORS, VARIABLES, IS_REFUTED, STEPS = range(4)
LEVEL, ASSIGNED, PROPAGATED, ASSUMED, HEAP_SIZE = range(4, 9)
CLAUSES_END, CLAUSE_COUNT, WATCHES_END, HAS_LOST_A_WATCH = range(9, 13)
CONFLICTS, NEXT_RESTART, RESTARTS, NEXT_TIDYING, LOG_END, FAILED = range(13, 19)
COUNTER_COUNT = 19

# A clause is a header and its literals, of which the first two are watched. One that was given has no glue.
SIZE, GLUE, LAST_USE, NUMBER, HEADER = range(5)
# 0 is no clause. A clause that is built in gets spelled out at SCRATCH while it is looked at.
SCRATCH, FIRST_CLAUSE = 1, 8
# A literal's list of watches.
BEGIN, END, LIMIT, LIST_FIELDS = range(4)

# The assumptions all share this level of decisions.
ASSUMPTION_LEVEL = 1
# A decision gives a variable its entry in `signs`: 0, 1 for the negation, or this, which never changes.
ALWAYS_NEGATIVE = 3


class State(NamedTuple):
    start: Ints
    adjacent: Words
    counters: Ints
    # By literal.
    is_true: Flags
    lists: Words
    # By variable. A reason is 0, twice a clause, or 1 + twice the false literal of a built-in clause.
    levels: Words
    reasons: Words
    signs: Flags
    marks: Flags
    # Entry 0 is what the next conflict adds.
    activities: Floats
    heap_places: Words
    # With room for an entry for each variable.
    heap: Words
    trail: Words
    level_starts: Words
    level_stamps: Ints
    lemma: Words
    marked: Words
    # Of any length. A watch is a clause and a literal of it that, if true, spares the visit.
    clauses: Words
    watches: Words
    # The lemmas as a certificate has them, or nothing if no proof is wanted.
    log: NDArray[np.int32]


@inlined
def assign(state: State, literal: int, reason: int) -> None:
    counters = state.counters
    state.is_true[literal] = 1
    state.levels[literal >> 1], state.reasons[literal >> 1] = counters[LEVEL], reason
    state.trail[counters[ASSIGNED]] = literal
    counters[ASSIGNED] += 1


@inlined
def from_signed(literal: int) -> int:
    return 2 * literal if literal > 0 else 1 - 2 * literal


@inlined
def to_signed(literal: int) -> int:
    return np.int64(literal >> 1) * (1 - 2 * np.int64(literal & 1))  # type: ignore[return-value]
