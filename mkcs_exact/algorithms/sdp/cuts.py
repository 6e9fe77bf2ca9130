"""Triangle inequalities of the boolean quadric polytope, reduced by the symmetry of the colors.

Each pair of three vertices i, j, p has one color (matrix Z) or two (matrix X). With A, B, C each Z or X:

    apex:    A_ip + B_jp ≤ Z_pp + C_ij
    clique:  Z_ii + Z_jj + Z_pp ≤ A_ip + B_jp + C_ij + k
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from mkcs_exact.algorithms.sdp.affine import Affine
from mkcs_exact.model.graph import Floats

LEAST_VIOLATION = 1e-3
CANDIDATES_PER_APEX = 40
# Violations this close count as equal and are drawn at random, so that ties do not cluster.
TIE = 1e-4


class Family(NamedTuple):
    clique: bool
    pattern: str

    @property
    def colors(self) -> int:
        """How many colors the three vertices take."""
        return max(1, self.pattern.count("X"))

    def slack(self, Z: Any, X: Any, k: int, i: Any, j: Any, p: Any) -> Any:
        """Right side minus left side, for matrices of numbers or of expressions."""
        A, B, C = (Z if name == "Z" else X for name in self.pattern)
        if self.clique:
            return A[i, p] + B[j, p] + C[i, j] + k - Z[i, i] - Z[j, j] - Z[p, p]
        return Z[p, p] + C[i, j] - A[i, p] - B[j, p]


FAMILIES = (
    *(Family(False, pattern) for pattern in ("ZZZ", "XXZ", "XZX", "XXX")),
    *(Family(True, pattern) for pattern in ("ZZZ", "XXZ", "XXX")),
)


class Cut(NamedTuple):
    slack: float
    family: Family
    i: int
    j: int
    p: int


def violated_cuts(
    Z: Affine, X: Affine, k: int, x: Floats, most: int, stop: Callable[[], bool]
) -> list[Affine]:
    """Up to `most` inequalities that x violates, as vectors that must be nonnegative.

    The most violated ones crowd on a few pairs and cut the same thing off, so those that share no pair
    with a stronger one go first.
    """
    taken: set[frozenset[int]] = set()
    fresh: list[Cut] = []
    crowded: list[Cut] = []
    for cut in sorted(_candidates(Z.at(x), X.at(x), k, stop)):
        pairs = {frozenset(pair) for pair in ((cut.i, cut.j), (cut.i, cut.p), (cut.j, cut.p))}
        if taken.isdisjoint(pairs):
            taken |= pairs
            fresh.append(cut)
            if len(fresh) == most:
                break
        else:
            crowded.append(cut)
    chosen = (fresh + crowded)[:most]
    triples = {family: [cut[2:] for cut in chosen if cut.family == family] for family in FAMILIES}
    return [family.slack(Z, X, k, *np.array(rows).T) for family, rows in triples.items() if rows]


def _candidates(Z: Floats, X: Floats, k: int, stop: Callable[[], bool]) -> Iterator[Cut]:
    n = len(Z)
    rng = np.random.default_rng(0)
    i, j = np.ogrid[:n, :n]
    for p in range(n):
        if stop():
            return
        distinct = (i != p) & (j != p) & (i != j)
        for family in (family for family in FAMILIES if family.colors <= k):
            slacks = family.slack(Z, X, k, i, j, p)
            wanted = distinct & (slacks < -LEAST_VIOLATION)
            # Name each inequality once, although it may be symmetric in i and j, or in all three.
            if family.pattern != "XZX":
                wanted &= i < j
            if family.clique and family.pattern != "XXZ":
                wanted &= j < p
            places = np.flatnonzero(wanted)
            if len(places) > CANDIDATES_PER_APEX:
                keys = slacks.flat[places] + TIE * rng.random(len(places))
                places = places[np.argpartition(keys, CANDIDATES_PER_APEX)[:CANDIDATES_PER_APEX]]
            for place, slack in zip(places.tolist(), slacks.flat[places].tolist(), strict=True):
                yield Cut(slack, family, place // n, place % n, p)
