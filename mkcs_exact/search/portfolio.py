"""Which method works on a piece next: the one that is furthest behind its share of the work.

A method earns a share that falls with the square of its gap, measured against the smallest gap of any.
"""

from __future__ import annotations

from collections.abc import Sequence

from mkcs_exact.errors import InputError
from mkcs_exact.search.method import Method, Standing
from mkcs_exact.search.piece import Piece
from mkcs_exact.search.task import SECOND

_SHORTEST_TURN, _LONGEST_TURN = 1000, SECOND // 2
_LEAST_SHARE = 0.01
# With no proof in sight, the method that gives the reported bound keeps improving it.
PROVER_SHARE = 0.3
# A gap, in average vertex weights, that a search can hope to close.
_HOPEFUL_GAP = 12


def _earned(gap: float, least_gap: float) -> float:
    hope = min(1, _HOPEFUL_GAP / max(gap, 1))
    return max(_LEAST_SHARE, hope * ((least_gap + 2) / (gap + 2)) ** 2)


def _shares(standing: Standing, lineup: Sequence[type[Method]]) -> dict[type[Method], float]:
    promises = {method: method.promise(standing) for method in lineup}
    gaps = {
        method: max(0, bound - standing.value) / standing.unit
        for method, bound in promises.items()
        if bound is not None
    }
    least_gap = min([_HOPEFUL_GAP, *gaps.values()])
    in_sight = least_gap < _HOPEFUL_GAP
    shares = {}
    for method in lineup:
        if not method.is_heuristic:
            share = method.share(
                standing, _earned(gaps[method], least_gap) if method in gaps else 0, in_sight
            )
            keeps_improving = share and not in_sight and method.name == standing.prover
            shares[method] = max(share, PROVER_SHARE) if keeps_improving else share
    largest = max(shares.values(), default=0) or 1
    return shares | {m: largest * m.share(standing, 0, in_sight) for m in lineup if m.is_heuristic}


def choose(piece: Piece, lineup: Sequence[type[Method]]) -> tuple[type[Method], int] | None:
    """A method that has a node to work on, and the budget for its turn."""
    lineup = [method for method in lineup if piece.methods.supports(method)]
    if not lineup:
        n = piece.problem.graph.n
        raise InputError(f"a part of {n:,} vertices is too large for this strategy without the heuristics")
    standing = piece.standing()
    shares = _shares(standing, lineup)
    ready = [m for m in lineup if shares[m] and (m.name not in piece.trees or piece.trees[m.name].waiting)]
    if not ready:
        return None
    method = min(ready, key=lambda m: max(standing.work_of(m.name), m.setup_work(piece.problem)) / shares[m])
    return method, min(_LONGEST_TURN, max(_SHORTEST_TURN, standing.work_of(method.name) // 2))
