"""What a fractional point says of a coloring, as conditions that clauses can state.

A condition says that a vertex is kept, that a vertex is dropped, or that a set has as many kept vertices as
its rank. Its slack is a linear function that is 0 where it holds, and 1 or more at any other coloring. So if
no coloring meets all of some conditions, their slacks add up to 1 or more: a cut.
"""

from __future__ import annotations

from functools import cached_property

import numpy as np

from mkcs_exact.graph import Floats, Ints, Mask
from mkcs_exact.ranks.sets import RankSets

# That at most one member is dropped takes a clause for each pair.
_LARGEST_CORE = 60
_MOST_SLACK = 0.51


class Conditions:
    """Condition v is on the vertex v, and condition n + i on the set i. `worth` is a condition's dual."""

    def __init__(self, k: int, point: Floats, gains: Floats, sets: RankSets, duals: Floats) -> None:
        self.n, self.k = len(point), k
        slacks = sets.ranks - sets.sums(point)
        is_core = (sets.ranks == sets.sizes - 1) & (sets.sizes <= _LARGEST_CORE) & ~sets.repeat_vertices()
        is_usable = (slacks < _MOST_SLACK) & (is_core | sets.are_cliques(k))
        _, distinct = np.unique(sets.fingerprints(self.n), return_index=True)
        chosen = distinct[is_usable[distinct]]
        self.sets = sets.select(chosen)
        self.keeps = point > 0.5 - 1e-6
        self.slacks = np.concatenate([np.where(self.keeps, 1 - point, point), slacks[chosen]]).round(6)
        self.worth = np.concatenate([np.abs(gains), duals[chosen]])
        self.are_cliques = self.sets.are_cliques(k)

    def members(self, condition: int) -> Ints:
        if condition < self.n:
            return np.array([condition])
        return self.sets.members[self.sets.ends[condition - self.n] : self.sets.ends[condition - self.n + 1]]

    def key(self, number: int) -> bytes:
        """Tells a set from any other, also of another point."""
        return self.members(self.n + number).tobytes() + self.sets.ranks[number].tobytes()

    def met_by(self, kept: Mask) -> Mask:
        return np.concatenate([kept == self.keeps, self.sets.sums(kept.astype(np.int64)) == self.sets.ranks])

    def within(self, vertices: Ints) -> Ints:
        """The conditions on `vertices` alone, in the order in which these complete them."""
        places = np.full(self.n, len(vertices))
        places[vertices] = np.arange(len(vertices))
        near = self._sets_by_first_member.select(vertices).members
        sets = self.sets.select(near)
        completed = np.maximum.reduceat(places[sets.members], sets.ends[:-1]) if len(sets) else near
        order = np.argsort(np.concatenate([places[vertices], completed]), kind="stable")
        inside = len(vertices) + np.count_nonzero(completed < len(vertices))
        return np.concatenate([vertices, self.n + near])[order[:inside]]

    def parts(self, core: Ints) -> tuple[Ints, Ints, RankSets]:
        """The kept vertices, the dropped vertices and the tight sets among some conditions."""
        vertices = core[core < self.n]
        sets = self.sets.select(core[core >= self.n] - self.n)
        return vertices[self.keeps[vertices]], vertices[~self.keeps[vertices]], sets

    def cut(self, core: Ints) -> tuple[Ints, int]:
        """The members and the rank of the cut. A negative coefficient becomes 0, as dropping never harms."""
        kept, dropped, sets = self.parts(core)
        vertices, counts = np.unique(np.concatenate([kept, sets.members]), return_counts=True)
        return np.repeat(vertices, counts - np.isin(vertices, dropped)), int(sets.ranks.sum()) + len(kept) - 1

    @cached_property
    def cliques(self) -> RankSets:
        return self.sets.select(np.flatnonzero(self.are_cliques))

    @cached_property
    def _sets_by_first_member(self) -> RankSets:
        firsts = self.sets.members[self.sets.ends[:-1]]
        ends = np.concatenate([[0], np.bincount(firsts, minlength=self.n).cumsum()])
        return RankSets.unranked(np.argsort(firsts, kind="stable"), ends)
