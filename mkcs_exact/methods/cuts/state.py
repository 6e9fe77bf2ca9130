"""What a node of branch and cut keeps for itself."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from mkcs_exact.graph import Floats, Ints
from mkcs_exact.methods.backtracking.method import Backtracking
from mkcs_exact.node import Arrays, NodeState
from mkcs_exact.ranks.ascent import Ascent
from mkcs_exact.ranks.sets import RankSets


@dataclass(frozen=True, eq=False)
class Branched(NodeState):
    """A new node, with what the pseudocosts need to know of the branching that made it."""

    branching: Floats


@dataclass(frozen=True, eq=False)
class _WithRows(NodeState):
    members: Ints
    ends: Ints
    ranks: Ints

    @property
    def rows(self) -> RankSets:
        return RankSets(self.members, self.ends, self.ranks)


@dataclass(frozen=True, eq=False)
class Cutting(_WithRows):
    """Paused between two rounds of cuts. `rounds` has the last objective and the count of stalled rounds."""

    rounds: Floats

    @classmethod
    def of(cls, rows: RankSets, objective: float, stalled: float) -> Cutting:
        return cls(rows.members, rows.ends, rows.ranks, np.array([objective, stalled]))


@dataclass(frozen=True, eq=False)
class Ascending(_WithRows):
    """The root, paused in the first-order method."""

    duals: Floats
    point: Floats
    stalled: int

    @classmethod
    def of(cls, ascent: Ascent, stalled: int) -> Ascending:
        return cls(
            ascent.rows.members, ascent.rows.ends, ascent.rows.ranks, ascent.duals, ascent.point, stalled
        )


def restore(arrays: Arrays) -> NodeState:
    for name, kind in (("branching", Branched), ("rounds", Cutting), ("duals", Ascending)):
        if name in arrays:
            return kind.from_arrays(arrays)
    return Backtracking.restore(arrays)
