"""All the pieces of a run. Equal graphs share one piece, and a checkpoint restores them by content."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from mkcs_exact.model.graph import Ints
from mkcs_exact.model.node import Arrays, Node
from mkcs_exact.model.problem import Problem
from mkcs_exact.solver.search.piece import Piece
from mkcs_exact.solver.search.spool import Spool
from mkcs_exact.solver.search.task import Settings
from mkcs_exact.solver.search.tree import Memory, Tree


@dataclass
class SavedTree:
    root_id: int
    work: int
    nodes: list[Node]


@dataclass
class SavedPiece:
    colors: Ints
    improved_at: int
    forecasts: dict[str, float]
    pools: Arrays
    trees: dict[str, SavedTree]


class PieceTable:
    def __init__(
        self, settings: Settings, spool: Spool, saved: dict[str, SavedPiece], stop: Callable[[], bool] = bool
    ) -> None:
        """`stop` says that the run is over, so a new piece need not find its first bound in full."""
        self.spool, self._stop = spool, stop
        self._settings = settings
        self._memory = Memory()
        self._saved = dict(saved)
        self._live: dict[str, Piece] = {}

    def get(self, problem: Problem) -> Piece:
        key = problem.fingerprint()
        if key not in self._live:
            stop = bool if key in self._saved else self._stop
            self._live[key] = Piece(problem, self._settings, key, self.spool, stop)
            if key in self._saved:
                self._restore(self._live[key], self._saved.pop(key))
        return self._live[key]

    def plant(self, piece: Piece, method: str, root: Node) -> None:
        piece.trees[method] = Tree(root.id, [root], self._memory)

    def save(self) -> dict[str, SavedPiece]:
        """A copy that the search does not change. Pieces that this run has not met are kept as they were."""
        return self._saved | {key: _save(piece) for key, piece in self._live.items()}

    def _restore(self, piece: Piece, saved: SavedPiece) -> None:
        piece.incumbent.offer(saved.colors)
        for name, tree in saved.trees.items():
            piece.trees[name] = Tree(tree.root_id, tree.nodes, self._memory)
            piece.trees[name].work = tree.work
        piece.note_progress("", None)
        piece.improved_at, piece.forecasts = saved.improved_at, dict(saved.forecasts)
        piece.methods.pools |= saved.pools


def _save(piece: Piece) -> SavedPiece:
    trees = {name: SavedTree(tree.root_id, tree.work, tree.nodes()) for name, tree in piece.trees.items()}
    pools = {} if piece.solved else dict(piece.methods.pools)
    return SavedPiece(piece.colors(), piece.improved_at, dict(piece.forecasts), pools, trees)
