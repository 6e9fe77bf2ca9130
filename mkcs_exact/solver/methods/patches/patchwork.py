"""A rank bound in which disjoint patches are solved exactly, at the weights that the other rows leave."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mkcs_exact.algorithms.ranks.sets import RankBound
from mkcs_exact.model.graph import Ints
from mkcs_exact.model.problem import Problem
from mkcs_exact.proof import steps


class Patch(NamedTuple):
    """The vertices of some worth, in their order of elimination, their scaled weights, and the optimum."""

    order: Ints
    weights: Ints
    optimum: int


class Patchwork:
    """`owners` has each vertex's group. A group that has been solved is in `patches`."""

    def __init__(self, problem: Problem, bound: RankBound) -> None:
        self._problem, self._bound = problem, bound
        self.owners = np.arange(problem.graph.n)
        self.patches: dict[int, Patch] = {}

    def weights_within(self, owners: Ints) -> Ints:
        """What each vertex is worth in its group, if the groups are these."""
        return self._gains_without(self._inner_rows(owners))

    def bound(self) -> tuple[int, RankBound]:
        """The bound's value, and the rows that remain beside the patches."""
        bound, is_solved = self._bound, np.isin(self.owners, list(self.patches))
        is_inner = self._inner_rows(self.owners) & is_solved[bound.sets.members[bound.sets.ends[:-1]]]
        gains, outer = self._gains_without(is_inner), np.flatnonzero(~is_inner)
        for patch in self.patches.values():
            gains[patch.order] -= patch.weights
        sets, multipliers = bound.sets.select(outer), bound.multipliers[outer]
        total = int(multipliers @ sets.ranks) + int(gains[self._problem.required_mask | (gains > 0)].sum())
        total += sum(patch.optimum for patch in self.patches.values())
        return total // bound.scale, RankBound(total, bound.scale, gains, sets, multipliers)

    def proof(self, rest: RankBound) -> list[steps.Step | steps.Hole]:
        patches = ((patch.order, patch.weights) for patch in self.patches.values())
        return [steps.with_patches(rest.step(), patches)]

    def _inner_rows(self, owners: Ints) -> Ints:
        sets = self._bound.sets
        firsts = np.repeat(owners[sets.members[sets.ends[:-1]]], sets.sizes)
        strays = np.concatenate([[0], (owners[sets.members] != firsts).cumsum()])
        return np.diff(strays[sets.ends]) == 0

    def _gains_without(self, rows: Ints) -> Ints:
        bound, gains = self._bound, self._bound.gains.copy()
        np.add.at(gains, bound.sets.members, np.repeat(bound.multipliers * rows, bound.sets.sizes))
        return gains
