"""All the pieces of a run. Equal graphs share one piece, and a checkpoint restores them by content."""

from __future__ import annotations

from collections.abc import Callable

from mkcs_exact.graph import Graph
from mkcs_exact.search.checkpoint import SavedPiece, SavedTree
from mkcs_exact.search.piece import Piece, fingerprint
from mkcs_exact.search.spool import Spool
from mkcs_exact.search.task import Problem
from mkcs_exact.search.tree import Tree


class Pieces:
    def __init__(
        self, problem: Callable[[Graph, int], Problem], spool: Spool, saved: dict[str, SavedPiece]
    ) -> None:
        self._problem = problem
        self._spool = spool
        self._saved = dict(saved)
        self._live: dict[str, Piece] = {}

    def get(self, graph: Graph, k: int) -> Piece:
        key = fingerprint(graph, k)
        if key not in self._live:
            self._live[key] = Piece(self._problem(graph, k), key, self._spool)
            if key in self._saved:
                _restore(self._live[key], self._saved.pop(key))
        return self._live[key]

    def save(self) -> dict[str, SavedPiece]:
        """Pieces that this run has not met yet are kept as they were."""
        return self._saved | {key: _save(piece) for key, piece in self._live.items() if piece.trees}


def _save(piece: Piece) -> SavedPiece:
    kept = [piece.prover()] if piece.solved else piece.trees
    trees = {
        name: SavedTree(tree.root_id, tree.work, tree.nodes()) for name, tree in piece.trees.items() if name in kept
    }
    return SavedPiece(piece.colors(), piece.improved_at, piece.forecasts, piece.problem.pool.columns, trees)


def _restore(piece: Piece, saved: SavedPiece) -> None:
    piece.incumbent.offer(saved.colors)
    for name, tree in saved.trees.items():
        piece.trees[name] = Tree(tree.root_id, tree.nodes)
        piece.trees[name].work = tree.work
    piece.note_progress("", None)
    piece.improved_at, piece.forecasts, piece.problem.pool.columns = saved.improved_at, saved.forecasts, saved.columns
