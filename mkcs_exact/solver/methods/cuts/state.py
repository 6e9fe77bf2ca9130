"""What a node of branch and cut keeps for itself."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from mkcs_exact.algorithms.ranks.sets import RankSets
from mkcs_exact.model.graph import Floats, Ints
from mkcs_exact.model.node import Arrays, NodeState
from mkcs_exact.solver.methods.backtracking.method import Backtracking


@dataclass(frozen=True, eq=False)
class Branched(NodeState):
    """A new node, with what the pseudocosts need to know of the branching that made it."""

    branching: Floats


@dataclass(frozen=True, eq=False)
class Cutting(NodeState):
    """Paused between two rounds of cuts. `rounds` has the last objective and the count of stalled rounds."""

    members: Ints
    ends: Ints
    ranks: Ints
    lemmas: Ints
    rounds: Floats

    @classmethod
    def of(cls, rows: RankSets, objective: float, stalled: float) -> Cutting:
        return cls(rows.members, rows.ends, rows.ranks, rows.lemmas, np.array([objective, stalled]))

    @property
    def rows(self) -> RankSets:
        return RankSets(self.members, self.ends, self.ranks, self.lemmas)


def restore(arrays: Arrays) -> NodeState:
    if "ranks" in arrays:
        # Version 1 has no derived rows, and no rounds while the root is in a first-order method.
        return Cutting.from_arrays({"lemmas": 0 * arrays["ranks"], "rounds": np.array([np.inf, 0])} | arrays)
    return Branched.from_arrays(arrays) if "branching" in arrays else Backtracking.restore(arrays)
