"""A first-order ascent on the rank bound, for graphs on which the simplex method is slow to get anywhere."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from mkcs_exact.algorithms.ranks.separation import Separator
from mkcs_exact.algorithms.ranks.sets import NO_SETS, RankSets
from mkcs_exact.algorithms.ranks.sweeps import sweep
from mkcs_exact.model.graph import Floats, Graph
from mkcs_exact.model.problem import Problem

# The name of the pool that has the latest fractional point of the whole problem.
POINT = "point"
_MOVES_PER_ROUND = 8
_MEMBERS_PER_UNIT = 80
_BINDING_ROUNDS = 12
_REQUIRED_GAIN = 100


@dataclass
class Ascent:
    """The duals are in units of the mean weight."""

    rows: RankSets
    duals: Floats
    point: Floats

    @classmethod
    def start(cls, graph: Graph) -> Ascent:
        return cls(NO_SETS, np.zeros(0), np.ones(graph.n))

    def advance(self, separator: Separator, stop: Callable[[], bool], with_cores: bool = False) -> int:
        """Trade the idle rows for violated ones and sweep over them. Return the work."""
        graph = separator.graph
        busy = np.flatnonzero(self.duals > 0)
        kinds = separator.cliques, separator.odd_cycles, separator.small_cores
        found = [separate(self.point, stop) for separate in kinds[: 2 + with_cores]]
        rows = RankSets.joined([self.rows.select(busy), *found])
        duals = np.concatenate([self.duals[busy], np.zeros(len(rows) - len(busy))])
        distinct = np.sort(np.unique(rows.fingerprints(graph.n), return_index=True)[1])
        self.rows, self.duals, self.point = rows.select(distinct), duals[distinct], self.point.copy()
        rows = self.rows
        prices = np.bincount(rows.members, np.repeat(self.duals, rows.sizes), graph.n)
        gains = (
            graph.weights / graph.weights.mean() + _REQUIRED_GAIN * separator.problem.required_mask - prices
        )
        sweep(rows.members, rows.ends, rows.ranks, self.duals, gains, self.point, _MOVES_PER_ROUND)
        return (
            separator.take_work()
            + (2 * _MOVES_PER_ROUND + 10) * (len(rows.members) + graph.n) // _MEMBERS_PER_UNIT
        )


def binding_sets(graph: Graph, k: int, stop: Callable[[], bool]) -> tuple[RankSets, int]:
    """The cliques and odd cycles that have a dual after a short ascent, and its work."""
    ascent, separator = Ascent.start(graph), Separator(Problem(graph, k), seed=0)
    work = sum(ascent.advance(separator, stop) for _ in range(_BINDING_ROUNDS) if not stop())
    return ascent.rows.select(np.flatnonzero(ascent.duals > 0)), work
