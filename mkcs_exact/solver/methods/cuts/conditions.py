"""What a fractional point says of a coloring, as conditions that clauses can state.

A condition says that a vertex is kept, that a vertex is dropped, or that a set is tight: it has as many kept
vertices as its rank. Its slack is a linear function that is 0 where it holds, and 1 or more at any other
coloring. So if no coloring meets all of some conditions, a core, their slacks add up to 1 or more: a cut.
Where that cut is tight, just one of the conditions fails, so it can be a condition in its turn.
"""

from __future__ import annotations

from functools import cached_property
from typing import NamedTuple

import numpy as np

from mkcs_exact.algorithms.ranks.sets import RankSets
from mkcs_exact.model.graph import Floats, Ints, Mask

# That at most one condition fails takes a clause for each pair.
LARGEST_SET = 60
_MOST_SLACK = 0.51
LEAST_DUAL = 1e-6


class Core(NamedTuple):
    """`support` has the vertices on which the conditions depend."""

    kept: Ints
    dropped: Ints
    sets: RankSets
    support: Ints

    def cut(self, lemma: int) -> RankSets:
        """A negative coefficient becomes 0, since a coloring stays one when a vertex is dropped."""
        vertices, counts = np.unique(np.concatenate([self.kept, self.sets.members]), return_counts=True)
        members = np.repeat(vertices, counts - np.isin(vertices, self.dropped))
        return RankSets.of([members], [int(self.sets.ranks.sum()) + len(self.kept) - 1], lemma)


class Conditions:
    """Condition v is on the vertex v, and condition n + i on the set i. `worth` is a condition's dual.

    `cores` are those behind the derived sets, by their lemmas, as far as they are known and small.
    """

    def __init__(
        self,
        k: int,
        point: Floats,
        gains: Floats,
        sets: RankSets,
        duals: Floats,
        cores: dict[int, Core],
    ) -> None:
        self.n, self.k = len(point), k
        slacks = sets.ranks - sets.sums(point)
        lacks_one = (sets.ranks == sets.sizes - 1) & (sets.sizes <= LARGEST_SET) & ~sets.repeat_vertices()
        has_clauses = (
            lacks_one | sets.are_cliques(k) | (np.isin(sets.lemmas, list(cores)) & (duals > LEAST_DUAL))
        )
        _, distinct = np.unique(sets.fingerprints(self.n), return_index=True)
        chosen = distinct[(has_clauses & (slacks < _MOST_SLACK))[distinct]]
        has_core = np.isin(sets.lemmas[chosen], list(cores))
        self.sets = sets.select(chosen := np.concatenate([chosen[~has_core], chosen[has_core]]))
        supports = [
            cores[lemma].support for lemma in self.sets.lemmas[len(chosen) - has_core.sum() :].tolist()
        ]
        plain = self.sets.select(np.arange(len(chosen) - len(supports)))
        self._supports = RankSets.joined([plain, RankSets.of(supports, [0] * len(supports))])
        self.keeps = point > 0.5 - 1e-6
        self.slacks = np.concatenate([np.where(self.keeps, 1 - point, point), slacks[chosen]]).round(6)
        self.worth = np.concatenate([np.abs(gains), duals[chosen]])

    def support(self, condition: int) -> Ints:
        return np.array([condition]) if condition < self.n else self._supports.members_of(condition - self.n)

    def supports(self, chosen: Ints) -> Ints:
        """The vertices of these conditions, some of them repeated."""
        return np.concatenate(
            [chosen[chosen < self.n], self._supports.select(chosen[chosen >= self.n] - self.n).members]
        )

    def met_by(self, kept: Mask) -> Mask:
        return np.concatenate([kept == self.keeps, self.sets.sums(kept.astype(np.int64)) == self.sets.ranks])

    def within(self, vertices: Ints) -> Ints:
        """The conditions on `vertices` alone, in the order in which these complete them."""
        places = np.full(self.n, len(vertices))
        places[vertices] = np.arange(len(vertices))
        near = self._sets_by_first_member.select(vertices).members
        sets = self._supports.select(near)
        completed = np.maximum.reduceat(places[sets.members], sets.ends[:-1]) if len(sets) else near
        order = np.argsort(np.concatenate([places[vertices], completed]), kind="stable")
        inside = len(vertices) + np.count_nonzero(completed < len(vertices))
        return np.concatenate([vertices, self.n + near])[order[:inside]]

    def spelled_out(self, chosen: Ints) -> Core:
        vertices, numbers = chosen[chosen < self.n], chosen[chosen >= self.n] - self.n
        keeps = self.keeps[vertices]
        return Core(
            vertices[keeps], vertices[~keeps], self.sets.select(numbers), np.unique(self.supports(chosen))
        )

    @cached_property
    def cliques(self) -> RankSets:
        return self.sets.select(np.flatnonzero(self.sets.are_cliques(self.k)))

    @cached_property
    def _sets_by_first_member(self) -> RankSets:
        firsts = self._supports.members[self._supports.ends[:-1]]
        ends = np.concatenate([[0], np.bincount(firsts, minlength=self.n).cumsum()])
        return RankSets.unranked(np.argsort(firsts, kind="stable"), ends)
