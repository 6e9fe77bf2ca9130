"""Rank inequalities (at most `rank` vertices of a set can be colored), and the exact bound that they give."""

from __future__ import annotations

import functools
import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mkcs_exact.model.graph import Floats, Graph, Ints, Mask
from mkcs_exact.model.node import Node
from mkcs_exact.proof import steps

_MAX_SCALE_BITS = 30


@functools.lru_cache(maxsize=4)
def vertex_marks(n: int) -> Ints:
    return np.random.default_rng(n).integers(1 << 62, size=n)


@dataclass(frozen=True, eq=False)
class RankSets:
    """Set i is `members[ends[i]:ends[i + 1]]`. No set is empty, and a cycle's members are in its order.

    A set that was derived has the id of its derivation in `lemmas`, else 0. Its members ascend, and one that
    counts several times is repeated.
    """

    members: Ints
    ends: Ints
    ranks: Ints
    lemmas: Ints

    @classmethod
    def of(cls, sets: Sequence[Ints], ranks: Sequence[int], lemma: int = 0) -> RankSets:
        members = np.concatenate([np.zeros(0, dtype=np.int64), *sets])
        ends = np.cumsum([0, *map(len, sets)])
        return cls(members, ends, np.array(ranks, dtype=np.int64), np.full(len(sets), lemma))

    @classmethod
    def unranked(cls, members: Ints, ends: Ints) -> RankSets:
        return cls(members, ends, np.diff(ends), np.zeros(len(ends) - 1, dtype=np.int64))

    @classmethod
    def joined(cls, parts: Sequence[RankSets]) -> RankSets:
        fields = [(part.members, part.sizes, part.ranks, part.lemmas) for part in (NO_SETS, *parts)]
        members, sizes, ranks, lemmas = map(np.concatenate, zip(*fields, strict=True))
        return cls(members, np.concatenate([[0], sizes.cumsum()]), ranks, lemmas)

    def __len__(self) -> int:
        return len(self.ranks)

    @property
    def sizes(self) -> Ints:
        return self.ends[1:] - self.ends[:-1]

    def members_of(self, number: int) -> Ints:
        return self.members[self.ends[number] : self.ends[number + 1]]

    def sums(self, values: NDArray[Any]) -> NDArray[Any]:
        """For each set, the sum of its vertices' values."""
        return np.add.reduceat(values[self.members], self.ends[:-1]) if len(self) else values[:0]

    def listed(self) -> list[tuple[int, list[int]]]:
        """Each set's rank, and its members."""
        members, spans = self.members.tolist(), itertools.pairwise(self.ends.tolist())
        return [(rank, members[a:b]) for rank, (a, b) in zip(self.ranks.tolist(), spans, strict=True)]

    def derivations(self) -> list[steps.Hole]:
        return [steps.Hole(lemma) for lemma in self.lemmas[self.lemmas != 0].tolist()]

    def fingerprints(self, n: int) -> Ints:
        """Equal for equal sets of the n vertices with equal ranks, and almost never otherwise."""
        return self.sums(vertex_marks(n)) + self.ranks

    def are_cliques(self, k: int) -> Mask:
        return (self.lemmas == 0) & (self.ranks <= k)

    def repeats(self) -> Mask:
        """For each place in `members`, whether it has the same set and vertex as the one before."""
        repeats = np.diff(self.members, prepend=-1) == 0
        repeats[self.ends[:-1]] = False
        return repeats

    def repeat_vertices(self) -> Mask:
        return np.logical_or.reduceat(self.repeats(), self.ends[:-1]) if len(self) else self.repeats()

    def select(self, chosen: Ints) -> RankSets:
        sizes = self.ends[chosen + 1] - self.ends[chosen]
        ends = np.concatenate([[0], sizes.cumsum()])
        places = np.repeat(self.ends[chosen] - ends[:-1], sizes) + np.arange(ends[-1])
        return RankSets(self.members[places], ends, self.ranks[chosen], self.lemmas[chosen])


NO_SETS = RankSets.of([], [])


@dataclass(frozen=True, eq=False)
class RankBound:
    """`total` / `scale` bounds a node. `gains` are the scaled weights less the multipliers of their sets."""

    total: int
    scale: int
    gains: Ints
    sets: RankSets
    multipliers: Ints

    @property
    def value(self) -> int:
        return self.total // self.scale

    def step(self) -> steps.Step:
        entries = zip(self.multipliers.tolist(), self.sets.listed(), strict=True)
        return steps.ranks(self.scale, [(times, *row) for times, row in entries if times])

    def proof(self) -> list[steps.Step | steps.Hole]:
        return [*self.sets.derivations(), self.step()]


def rank_bound(graph: Graph, node: Node, sets: RankSets, duals: Floats) -> RankBound:
    """The Lagrangian bound on a node with no colored vertex. It is exact, and valid for any `duals`."""
    chosen = np.flatnonzero(np.isfinite(duals) & (duals > 0))
    # This times the scale stays below 2^60, as the checker asks of a patch. No sum exceeds twice that.
    magnitude = graph.total_weight + float(duals[chosen] @ sets.sizes[chosen])
    if not magnitude < 2.0**60:
        chosen, magnitude = chosen[:0], graph.total_weight
    scale = 1 << min(_MAX_SCALE_BITS, 60 - math.frexp(magnitude)[1])
    sets, multipliers = sets.select(chosen), np.rint(duals[chosen] * scale).astype(np.int64)
    gains = scale * graph.weights
    np.subtract.at(gains, sets.members, np.repeat(multipliers, sets.sizes))
    counted = node.undecided & (node.required | (gains > 0))
    return RankBound(
        int(multipliers @ sets.ranks) + int(gains[counted].sum()), scale, gains, sets, multipliers
    )


def overfull_set(graph: Graph, node: Node, sets: RankSets) -> RankBound | None:
    """A bound of 0, if the node requires more vertices of some set than its rank."""
    overfull = np.flatnonzero(sets.sums((node.required & node.undecided).astype(np.int64)) > sets.ranks)
    if not len(overfull):
        return None
    # With this multiplier, one vertex too many costs more than the whole graph brings.
    return RankBound(
        0, 1, np.zeros_like(graph.weights), sets.select(overfull[:1]), np.array([graph.total_weight])
    )
