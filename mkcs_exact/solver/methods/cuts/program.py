"""The linear program max c·y over rank inequalities, kept warm in HiGHS, with a pool of resting rows."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mkcs_exact.algorithms.ranks.sets import NO_SETS, RankSets
from mkcs_exact.model.graph import Floats, Graph, Ints
from mkcs_exact.model.node import Node

_LEAST_VIOLATION = 1e-3
# A row leaves the program after this many solves in which it had no dual.
_IDLE_SOLVES = 12
_MAX_POOL_MEMBERS = 500_000
_SLICE_WORK = 80_000


class Relaxed(NamedTuple):
    finished: bool
    point: Floats
    duals: Floats
    # For steering only.
    objective: float
    work: int


class RankProgram:
    def __init__(self, graph: Graph) -> None:
        import highspy

        from mkcs_exact.support.highs import QuietHighs

        self.rows = NO_SETS
        self._graph = graph
        self._resting = self.rows
        self._idle = np.zeros(0, dtype=np.int64)
        self._unit = float(graph.weights.mean())
        self._columns = np.arange(graph.n, dtype=np.int32)
        self._out_of_pivots = highspy.HighsModelStatus.kIterationLimit
        self._highs = QuietHighs()
        for option, value in (
            ("presolve", "off"),
            ("solver", "simplex"),
            ("simplex_scale_strategy", 0),
        ):
            self._highs.setOptionValue(option, value)
        self._highs.addVars(graph.n, np.zeros(graph.n), np.ones(graph.n))
        self._highs.changeColsCost(graph.n, self._columns, -graph.weights / self._unit)

    def move_to(self, node: Node) -> None:
        lower, upper = node.required & node.undecided, node.undecided
        self._highs.changeColsBounds(len(upper), self._columns, lower.astype(float), upper.astype(float))

    def solve(self) -> Relaxed:
        """Go on with the dual simplex method for a fraction of a second at most."""
        n = self._graph.n
        size = n + len(self.rows) + len(self.rows.members) // 8
        # The factors of a basis fill in with the density of the graph.
        fill = min(n, len(self.rows), 600) ** 2 * len(self._graph.adjacent) ** 0.5 / n
        pivot_work = 5 + min(size / 40, size**0.5) + fill / 800
        self._highs.setOptionValue("simplex_iteration_limit", int(_SLICE_WORK / pivot_work) + 1)
        self._highs.run()
        solution, info = self._highs.getSolution(), self._highs.getInfo()
        work = int(150 + size + pivot_work * max(0, info.simplex_iteration_count))
        if not (solution.value_valid and solution.dual_valid):
            return Relaxed(True, np.ones(self._graph.n), np.zeros(len(self.rows)), np.inf, work)
        point, duals = np.array(solution.col_value), -self._unit * np.array(solution.row_dual)
        finished = self._highs.getModelStatus() != self._out_of_pivots
        if finished:
            self._idle = np.where(self.rows.sums(point) < self.rows.ranks - 1e-6, self._idle + 1, 0)
        return Relaxed(finished, point, duals, float(self._graph.weights @ point), work)

    def add(self, sets: RankSets, point: Floats) -> int:
        """Add the most violated of the sets, each once, and return how many."""
        excess = sets.sums(point) - sets.ranks
        _, distinct = np.unique(sets.fingerprints(self._graph.n), return_index=True)
        violated = distinct[excess[distinct] > _LEAST_VIOLATION]
        depth = excess[violated] / np.sqrt(sets.sizes[violated])
        chosen = sets.select(violated[np.argsort(-depth, kind="stable")[: 20 + self._graph.n // 2]])
        self._append(chosen)
        return len(chosen)

    def ensure(self, sets: RankSets) -> None:
        """Add the sets that are not rows yet."""
        if sets.members is not self.rows.members:
            known = np.isin(sets.fingerprints(self._graph.n), self.rows.fingerprints(self._graph.n))
            self._append(sets.select(np.flatnonzero(~known)))

    def recall(self, point: Floats) -> int:
        """Add the resting rows that the point violates, and return how many."""
        violated = self._resting.sums(point) > self._resting.ranks + _LEAST_VIOLATION
        if not violated.any():
            return 0
        recalled = self._resting.select(np.flatnonzero(violated))
        self._resting = self._resting.select(np.flatnonzero(~violated))
        return self.add(recalled, point)

    def retire_idle_rows(self) -> None:
        idle: Ints = np.flatnonzero(self._idle > _IDLE_SOLVES)
        if 5 * len(idle) <= len(self.rows):
            return
        self._highs.deleteRows(len(idle), idle.astype(np.int32))
        busy = np.flatnonzero(self._idle <= _IDLE_SOLVES)
        if len(self._resting.members) > _MAX_POOL_MEMBERS:
            self._resting = self._resting.select(np.arange(len(self._resting) // 2, len(self._resting)))
        self._resting = RankSets.joined([self._resting, self.rows.select(idle)])
        self.rows, self._idle = self.rows.select(busy), self._idle[busy]

    def _append(self, sets: RankSets) -> None:
        if count := len(sets):
            places = np.flatnonzero(~sets.repeats())
            starts = np.searchsorted(places, sets.ends[:-1]).astype(np.int32)
            entries = sets.members[places].astype(np.int32), np.diff(places, append=len(sets.members)) * 1.0
            self._highs.addRows(
                count, np.full(count, -np.inf), sets.ranks * 1.0, len(places), starts, *entries
            )
            self.rows = RankSets.joined([self.rows, sets])
            self._idle = np.concatenate([self._idle, np.zeros(count, dtype=np.int64)])
