"""Which method works on a piece next: the one that is furthest behind its share of the work.

A method's share falls with the square of its gap, measured against the smallest gap of any method.
"""

from __future__ import annotations

import math

from mkcs_exact.errors import InputError
from mkcs_exact.search.methods.registry import (
    BACKTRACKING,
    CLASSES,
    CPSAT,
    CUTS,
    LADDER,
    TABU,
    THETA,
    method_class,
)
from mkcs_exact.search.piece import Piece
from mkcs_exact.search.task import SECOND

LINEUPS = {
    "auto": (BACKTRACKING, TABU, CLASSES, LADDER, CUTS, CPSAT, THETA),
    "sdp": (TABU, THETA),
    "classes": (TABU, CLASSES, LADDER),
    "cpsat": (TABU, CPSAT),
}
_SHORTEST_TURN, _LONGEST_TURN = 1000, SECOND // 2
_LEAST_SHARE = 0.01
# A gap, in average vertex weights, that a search can hope to close.
_HOPEFUL_GAP = 12
# A stable-set search costs about this much more for each vertex less in its threshold.
_GROWTH = 1.45
_OUT_OF_REACH = 10_000 * SECOND
# With this part of the weight colored, classes of this size are too many to list.
_NEARLY_COLORABLE, _LARGE_CLASS = 0.8, 20


def _work(piece: Piece, name: str) -> int:
    return piece.trees[name].work if name in piece.trees else 0


def _entry_fee(piece: Piece, name: str) -> float:
    """What a method costs before it is of any use, imports included. It waits until that is its share."""
    n = piece.problem.graph.n
    fees = {
        CLASSES: 300 + n**2 / 30,
        LADDER: 30_000 + n**2 / 30,
        CUTS: 15_000,
        CPSAT: 30_000,
        THETA: 150_000 + 2 * n**2 + n**3 / 500,
    }
    return fees.get(name, 0)


def _tabu_share(piece: Piece, least: float) -> float:
    """Large while the incumbent is improving."""
    n = piece.problem.graph.n
    patience = min(2 * piece.improved_at, 5000 * n) + 100 * n
    return max(least, patience / (patience + 2 * (piece.work - piece.improved_at)))


def _rungs_left(piece: Piece, unit: float) -> float:
    """How far the ladder's threshold is above the heaviest known set, in average vertex weights."""
    if LADDER not in piece.forecasts:
        return math.inf
    return (piece.trees[LADDER].bound - piece.forecasts[LADDER]) / unit / piece.problem.k


def _gaps(piece: Piece, lineup: list[str], unit: float, out_of_reach: bool) -> dict[str, float]:
    cover = piece.cover.bound
    bounds: dict[str, float] = {
        name: min(piece.trees[name].bound, cover) if name in piece.trees else cover
        for name in lineup
        if name not in (TABU, LADDER)
    }
    if CPSAT in bounds:
        # CP-SAT reports late, and does well where the other two bounds on the loss do.
        bounds[CPSAT] = min(bounds[name] for name in (CPSAT, CUTS, BACKTRACKING) if name in bounds)
    if CLASSES in bounds and not out_of_reach:
        bounds[CLASSES] = min(bounds[CLASSES], piece.forecasts.get(CLASSES, cover))
    return {name: max(0, bound - piece.incumbent.value) / unit for name, bound in bounds.items()}


def _share_for(gap: float, least_gap: float) -> float:
    hope = min(1, _HOPEFUL_GAP / max(gap, 1))
    return max(_LEAST_SHARE, hope * ((least_gap + 2) / (gap + 2)) ** 2)


def _shares(piece: Piece, lineup: list[str]) -> dict[str, float]:
    graph, value = piece.problem.graph, piece.incumbent.value
    unit = graph.total_weight / graph.n
    rungs_left, climbed = _rungs_left(piece, unit), _work(piece, LADDER)
    ladder_trial = 80_000 + graph.n**2 // 2
    out_of_reach = climbed > ladder_trial and rungs_left > math.log(_OUT_OF_REACH / climbed, _GROWTH)
    gaps = _gaps(piece, lineup, unit, out_of_reach)
    least_gap = min([_HOPEFUL_GAP, *gaps.values()])
    no_proof_in_sight = least_gap == _HOPEFUL_GAP
    nearly_colorable = value > _NEARLY_COLORABLE * graph.total_weight

    shares = {name: _share_for(gap, least_gap) for name, gap in gaps.items()}
    if CLASSES in shares and nearly_colorable and value > _LARGE_CLASS * unit * piece.problem.k:
        shares[CLASSES] *= 0.3
    if THETA in shares:
        # Its nodes cost a thousand times those of the other methods.
        shares[THETA] *= 0.2
    # A method's bound means little before it has had this much work, so until then it gets this share.
    trials: dict[str, tuple[float, float]] = {
        BACKTRACKING: (5000, 1.0),
        CLASSES: (5000, 1.0),
        CUTS: (30_000 + min(5 * graph.edge_count, 150_000), 0.3),
    }
    # Once class branching has its bound, neither the ladder nor θ³ can better it.
    if CLASSES not in piece.trees or piece.trees[CLASSES].bound == graph.total_weight:
        trials[THETA] = (
            2 * _entry_fee(piece, THETA),
            0.05 if nearly_colorable else 1 if no_proof_in_sight else 0.15,
        )
        if LADDER in lineup and rungs_left > 0:
            shares[LADDER], trials[LADDER] = 0.03, (ladder_trial, 0.08)
    for name, (trial, share) in trials.items():
        if name in shares and _work(piece, name) < trial:
            shares[name] = max(share, shares[name])
    # With no proof in sight, the method that gives the reported bound keeps improving it.
    holder = piece.prover() or CUTS
    if no_proof_in_sight and holder in shares:
        shares[holder] = max(shares[holder], 0.3)
    least = 0.3 if nearly_colorable or no_proof_in_sight else 0.05
    return shares | {TABU: max(shares.values(), default=1) * _tabu_share(piece, least)}


def choose(piece: Piece, lineup: list[str]) -> tuple[str, int] | None:
    """A method that has a node to work on, and the budget for its turn."""
    lineup = [name for name in lineup if name not in piece.unsuited]
    if not lineup:
        n = piece.problem.graph.n
        raise InputError(f"a part of {n:,} vertices is too large for this strategy without the heuristics")
    shares = _shares(piece, lineup)
    ready = [
        name for name in lineup if name in shares and (name not in piece.trees or piece.trees[name].waiting)
    ]
    if not ready:
        return None
    name = min(ready, key=lambda name: max(_work(piece, name), _entry_fee(piece, name)) / shares[name])
    if name not in piece.trees and not method_class(name).suits(piece.problem):
        piece.unsuited.add(name)
        return choose(piece, lineup)
    return name, min(_LONGEST_TURN, max(_SHORTEST_TURN, _work(piece, name) // 2))
