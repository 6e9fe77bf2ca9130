"""Which method works on a piece next: the one that is furthest behind its share of the work.

A method's share falls with the square of its gap, measured against the smallest gap of any method.
"""

from __future__ import annotations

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
# A method's bound means little before it has had this much work, so until then it gets this share.
_TRIALS = {BACKTRACKING: (5000, 1.0), CLASSES: (5000, 1.0), CUTS: (30_000, 0.3), THETA: (SECOND // 2, 0.06)}
# With the ladder this many vertices a color above its goal, class branching will not end soon.
_OUT_OF_REACH = 14
# Above this part of the weight colored, the classes are too large and too many to list.
_NEARLY_COLORABLE = 0.8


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
        THETA: 150_000 + 3 * n**2 + n**3 / 300,
    }
    return fees.get(name, 0)


def _tabu_share(piece: Piece, least: float) -> float:
    """Large while the incumbent is improving."""
    patience = 2 * piece.improved_at + 100 * piece.problem.graph.n
    return max(least, min(1.0, patience / (piece.work + 1)))


def _shares(piece: Piece, lineup: list[str]) -> dict[str, float]:
    graph, k = piece.problem.graph, piece.problem.k
    value, upper = piece.bounds()
    unit = graph.total_weight / graph.n
    proved = {name: tree.bound for name, tree in piece.trees.items()}
    bounds = {name: min(proved.get(name, graph.total_weight), piece.cover.bound) for name in lineup}
    if CPSAT in bounds:
        # CP-SAT reports late, and does well where the other two bounds on the loss do.
        bounds[CPSAT] = min(bounds[name] for name in (CPSAT, CUTS, BACKTRACKING) if name in bounds)
    ladder_left = (proved.get(LADDER, 0) - piece.forecasts.get(LADDER, -1)) / unit / k
    out_of_reach = _work(piece, LADDER) > 30_000 and ladder_left > _OUT_OF_REACH
    gaps = {name: (bound - value) / unit for name, bound in bounds.items() if name not in (TABU, LADDER)}
    if CLASSES in piece.forecasts and not out_of_reach:
        gaps[CLASSES] = min(gaps[CLASSES], max(0, piece.forecasts[CLASSES] - value) / unit)

    least_gap = min(gaps.values(), default=0)
    shares = {name: max(_LEAST_SHARE, ((least_gap + 2) / (gap + 2)) ** 2) for name, gap in gaps.items()}
    nearly_colorable = value > _NEARLY_COLORABLE * graph.total_weight
    for name, factor in ((CLASSES, 0.1 if out_of_reach else 0.3 if nearly_colorable else 1), (THETA, 0.3)):
        if name in shares:
            shares[name] *= factor
    for name, (trial, share) in _TRIALS.items():
        if name in shares and _work(piece, name) < trial:
            shares[name] = share if name == THETA else max(share, shares[name])
    # Whatever bound is reported should keep improving.
    if THETA in proved and proved[THETA] <= upper:
        shares[THETA] = max(shares.get(THETA, 0), 0.5 if out_of_reach else 0.03)
    ladder_is_of_use = ladder_left > 0 and proved.get(CLASSES, graph.total_weight) >= graph.total_weight
    shares[LADDER] = (0.2 if out_of_reach else 0.06) if ladder_is_of_use else 0
    top = max(shares.values(), default=1) or 1
    shares[TABU] = top * _tabu_share(piece, 0.3 if nearly_colorable or out_of_reach else 0.03)
    return shares


def choose(piece: Piece, lineup: list[str]) -> tuple[str, int] | None:
    """A method that has a node to work on, and the budget for its turn."""
    lineup = [name for name in lineup if name not in piece.unsuited]
    shares = _shares(piece, lineup)
    ready = [
        name for name in lineup if shares[name] and (name not in piece.trees or piece.trees[name].waiting)
    ]
    if not ready:
        return None
    name = min(ready, key=lambda name: (_work(piece, name) + _entry_fee(piece, name)) / shares[name])
    if name not in piece.trees and not method_class(name).suits(piece.problem):
        piece.unsuited.add(name)
        return choose(piece, lineup)
    return name, min(_LONGEST_TURN, max(_SHORTEST_TURN, _work(piece, name) // 2))
