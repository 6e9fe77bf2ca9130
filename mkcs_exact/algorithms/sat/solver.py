"""A SAT solver for colorings of one graph. It runs in slices, so it can be stopped, and counts its work.

It knows that a vertex has one color at most, none if it is dropped, and not that of a neighbor. All else
takes clauses. Literals are signed numbers, and state.py says what the variables mean. Without a graph, it
is a plain SAT solver.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from mkcs_exact.algorithms.sat import state as fields
from mkcs_exact.algorithms.sat.clause_store import absorb, stalenesses, tidy
from mkcs_exact.algorithms.sat.search import CRAMPED, PAUSED, PLAIN_STEPS, YES, search
from mkcs_exact.algorithms.sat.state import State
from mkcs_exact.model.graph import Floats, Graph, Ints, Mask

_STEPS_PER_WORK = 220
_CALL_WORK, _SETUP_WORK = 15, 60
# Between two looks at the stop flag.
_SLICE_STEPS = 30_000 * _STEPS_PER_WORK
# Conflicts before the staler half of the lemmas goes, and how many more each time.
_FIRST_TIDYING, _TIDYING_GROWTH = 2_000, 300
_NO_LITERALS = np.zeros(0, dtype=np.int64)
_NO_GRAPH = Graph.from_edges(0, [])


class Solver:
    """`work` counts all that it has done, in the units of the search."""

    def __init__(self, graph: Graph = _NO_GRAPH, k: int = 0, with_proof: bool = False) -> None:
        self.last_variable = graph.n * (k + 1)
        counters = np.zeros(fields.COUNTER_COUNT, np.int64)
        counters[fields.COLORS], counters[fields.CLAUSES_END] = k, fields.FIRST_CLAUSE
        counters[fields.NEXT_TIDYING] = _FIRST_TIDYING
        self._state = State(
            start=np.array(graph.start, np.int64),
            adjacent=graph.adjacent.astype(np.uint32),
            counters=counters,
            clauses=np.zeros(fields.FIRST_CLAUSE, np.uint32),
            watches=np.zeros(0, np.uint32),
            log=np.zeros(int(with_proof), np.int32),
            **_tables(self.last_variable + graph.n + 64),
        )
        self._state.activities[0], self._state.signs[: graph.n * k + 1] = 1, 0
        self._pending: list[Ints] = []
        self._paused_on: Ints | None = None
        # The numbers of deleted lemmas, and how many lemmas there were then.
        self._deletions: list[tuple[Ints, int]] = []
        self._tidyings = 0
        self._other_work = _SETUP_WORK + self.last_variable // 40

    @property
    def work(self) -> int:
        return self._other_work + int(self._state.counters[fields.STEPS]) // _STEPS_PER_WORK

    @property
    def lemma_count(self) -> int:
        return int(self._state.counters[fields.CONFLICTS])

    def new_variables(self, count: int) -> Ints:
        self.last_variable += count
        if self.last_variable + 3 > len(self._state.levels):
            tables = _tables(self.last_variable + self.last_variable // 2)
            for name, table in tables.items():
                old = getattr(self._state, name)
                table[: len(old)] = old
            self._state = self._state._replace(**tables)
        return np.arange(self.last_variable - count + 1, self.last_variable + 1)

    def new_guards(self, count: int) -> Ints:
        """Variables that switch clauses on, and so are tried false."""
        guards = self.new_variables(count)
        self._state.signs[guards] = fields.ALWAYS_NEGATIVE
        return guards

    def add(self, clauses: Ints) -> None:
        """Add clauses that are each ended by 0."""
        self._pending.append(clauses)

    def prefer(self, literals: Ints) -> None:
        """Try these first."""
        self._absorb()  # It undoes the last search, whose signs would replace these.
        self._state.signs[np.abs(literals)] = literals < 0

    def solve(self, work: float, stop: Callable[[], bool], assumptions: Ints = _NO_LITERALS) -> bool | None:
        """Whether the clauses can be satisfied, or None if about `work` does not tell."""
        end, most_steps = self.work + work, PLAIN_STEPS
        if self._pending or self.last_variable > self._state.counters[fields.VARIABLES]:
            self._absorb()
        is_new = self._paused_on is None or not np.array_equal(self._paused_on, assumptions)
        self._paused_on = None
        while True:
            steps = int(min(most_steps, max(_CALL_WORK, end - self.work) * _STEPS_PER_WORK))
            outcome = search(self._state, assumptions, steps, is_new)
            self._other_work += _CALL_WORK
            if outcome == CRAMPED:
                self._tidy()
            elif outcome != PAUSED:
                return outcome == YES
            elif self.work >= end or stop():
                self._paused_on = assumptions.copy()
                return None
            else:
                most_steps = _SLICE_STEPS
            is_new = False

    def model(self) -> Mask:
        """After a yes: at index x, whether the variable x is true."""
        return self._state.is_true[::2].view(np.bool_)

    def activities(self) -> Floats:
        """At index x, how much the variable x has been in conflicts of late."""
        return self._state.activities

    def failed_assumptions(self) -> Ints:
        """After a no: assumptions that cannot all hold."""
        failed = self._state.lemma[: self._state.counters[fields.FAILED]].astype(np.int64)
        return np.where(failed & 1, -(failed >> 1), failed >> 1)

    def lemmas(self) -> tuple[Ints, list[int]]:
        """The learned clauses, each ended by 0, and for each the first that no longer needs it."""
        expiries = np.full(self.lemma_count, self.lemma_count)
        for numbers, moment in self._deletions:
            expiries[numbers - 1] = moment
        return self._state.log[: self._state.counters[fields.LOG_END]].astype(np.int64), expiries.tolist()

    def _absorb(self) -> None:
        literals = np.concatenate([_NO_LITERALS, *self._pending])
        self._make_room(len(literals), len(literals) - int(np.count_nonzero(literals)))
        absorb(self._state, self.last_variable, literals)
        self._pending, self._paused_on = [], None
        self._other_work += 2 * _CALL_WORK

    def _make_room(self, literals: int, clauses: int) -> None:
        """For so many more, and for some lemmas."""
        state, counters = self._state, self._state.counters
        longest = fields.HEADER + self.last_variable
        needs = {
            "clauses": counters[fields.CLAUSES_END] + literals + fields.HEADER * clauses + longest + 5_000,
            "watches": 16 * (counters[fields.CLAUSE_COUNT] + clauses) + 8 * self.last_variable + 5_000,
            "log": len(state.log) and counters[fields.LOG_END] + longest + 5_000,
        }
        if counters[fields.HAS_LOST_A_WATCH]:
            needs["watches"] = max(needs["watches"], len(state.watches) + 1)
        for name, need in needs.items():
            if need > len(old := getattr(state, name)):
                larger = np.zeros(max(need, 2 * len(old)), old.dtype)
                larger[: len(old)] = old
                self._state = self._state._replace(**{name: larger})

    def _tidy(self) -> None:
        counters, conflicts, most = self._state.counters, self.lemma_count, math.inf
        if conflicts >= counters[fields.NEXT_TIDYING]:
            stale = stalenesses(self._state)
            most = float(np.median(stale[stale > 0])) if stale.any() else most
            self._tidyings += 1
            counters[fields.NEXT_TIDYING] = conflicts + _FIRST_TIDYING + _TIDYING_GROWTH * self._tidyings
        self._make_room(0, 0)
        deleted = tidy(self._state, most)
        if len(self._state.log):
            self._deletions.append((deleted, conflicts))
        self._other_work += 3 * _CALL_WORK


def _tables(variables: int) -> dict[str, Any]:
    """The arrays of a state whose lengths go by the number of variables."""
    size = variables + 3
    words = ("levels", "reasons", "heap_places", "heap", "trail", "level_starts", "lemma", "marked")
    return {name: np.zeros(size, np.uint32) for name in words} | {
        "is_true": np.zeros(2 * size, np.uint8),
        "lists": np.zeros(2 * size * fields.LIST_FIELDS, np.uint32),
        "signs": np.ones(size, np.uint8),
        "marks": np.zeros(size, np.uint8),
        "activities": np.zeros(size),
        "level_stamps": np.zeros(size, np.int64),
    }


def warm_up() -> None:
    solver = Solver(Graph.from_edges(2, [(0, 1)]), 1)
    solver.add(np.array([1, 2, 0]))
    solver.solve(math.inf, lambda: False)
    stalenesses(solver._state)
    tidy(solver._state, math.inf)
