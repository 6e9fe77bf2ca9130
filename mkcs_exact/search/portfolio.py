"""Which method works on a piece next: the one that is furthest behind its share of the work."""

from __future__ import annotations

from mkcs_exact.search.methods.registry import BACKTRACKING, CLASSES, CPSAT, CUTS, TABU, THETA, method_class
from mkcs_exact.search.piece import Piece
from mkcs_exact.search.task import SECOND

LINEUPS = {
    "auto": (BACKTRACKING, TABU, CLASSES, CUTS, CPSAT, THETA),
    "sdp": (TABU, THETA),
    "classes": (TABU, CLASSES),
    "cpsat": (TABU, CPSAT),
}
# What a method costs before it does anything, mostly in imports. It waits until that is a fair share.
_ENTRY_FEES = {BACKTRACKING: 0, TABU: 0, CLASSES: 1000, CUTS: 10_000, CPSAT: 200_000, THETA: 200_000}
_SHORTEST_TURN, _LONGEST_TURN = 1000, SECOND // 2


def _tabu_share(piece: Piece) -> float:
    """Large while the incumbent is improving."""
    patience = 2 * piece.improved_at + 100 * piece.problem.graph.n
    return max(0.04, min(1.0, (patience / (piece.work + 1)) ** 1.0))


def _shares(piece: Piece) -> dict[str, float]:
    graph = piece.problem.graph
    value = piece.incumbent.value
    nearly_colorable = value > 0.72 * graph.total_weight
    sparse = 1.0 if nearly_colorable else 0.02
    return {
        TABU: _tabu_share(piece),
        CLASSES: 0.3 if nearly_colorable else 1.0,
        BACKTRACKING: sparse / 2,
        CUTS: sparse,
        CPSAT: sparse,
        THETA: 0.03,
    }


def choose(piece: Piece, lineup: list[str]) -> tuple[str, int] | None:
    """A method that has a node to work on, and the budget for its turn."""
    shares = _shares(piece) if len(lineup) > 2 else {lineup[-1]: 1.0, TABU: _tabu_share(piece)}

    def work(name: str) -> int:
        return piece.trees[name].work if name in piece.trees else 0

    ready = [name for name in lineup if name not in piece.trees or piece.trees[name].waiting]
    for name in sorted(ready, key=lambda name: (work(name) + _ENTRY_FEES[name]) / shares[name]):
        if name in piece.trees or method_class(name).suits(piece.problem):
            return name, min(_LONGEST_TURN, max(_SHORTEST_TURN, work(name) // 2))
    return None
