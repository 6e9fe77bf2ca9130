"""All the pieces of a run. Equal graphs share one piece, and a checkpoint restores them by content."""

from __future__ import annotations

from collections.abc import Callable

from mkcs_exact.graph import Graph
from mkcs_exact.node import Node
from mkcs_exact.search.piece import Piece, fingerprint
from mkcs_exact.search.spool import Spool
from mkcs_exact.search.state import SavedPiece, SavedTree
from mkcs_exact.search.task import Problem
from mkcs_exact.search.tree import Memory, Tree


class Pieces:
    def __init__(
        self, problem: Callable[[Graph, int], Problem], spool: Spool, saved: dict[str, SavedPiece]
    ) -> None:
        self.spool = spool
        self._problem = problem
        self._memory = Memory()
        self._saved = dict(saved)
        self._live: dict[str, Piece] = {}
        # The others are as good as new, and need no place in a checkpoint.
        self._searched: dict[str, Piece] = {}

    def get(self, graph: Graph, k: int) -> Piece:
        key = fingerprint(graph, k)
        if key not in self._live:
            self._live[key] = Piece(self._problem(graph, k), key, self.spool)
            if key in self._saved:
                self._restore(self._live[key], self._saved.pop(key))
        return self._live[key]

    def plant(self, piece: Piece, method: str, root: Node) -> None:
        piece.trees[method] = Tree(root.id, [root], self._memory)
        self._searched[piece.key] = piece

    def save(self) -> dict[str, SavedPiece]:
        """A copy that the search does not change. Pieces that this run has not met are kept as they were."""
        return self._saved | {key: _save(piece) for key, piece in self._searched.items()}

    def _restore(self, piece: Piece, saved: SavedPiece) -> None:
        piece.incumbent.offer(saved.colors)
        for name, tree in saved.trees.items():
            piece.trees[name] = Tree(tree.root_id, tree.nodes, self._memory)
            piece.trees[name].work = tree.work
        piece.note_progress("", None)
        piece.improved_at, piece.forecasts = saved.improved_at, dict(saved.forecasts)
        piece.problem.pool.columns = saved.columns
        self._searched[piece.key] = piece


def _save(piece: Piece) -> SavedPiece:
    trees = {name: SavedTree(tree.root_id, tree.work, tree.nodes()) for name, tree in piece.trees.items()}
    columns = None if piece.solved else piece.problem.pool.columns
    return SavedPiece(piece.colors(), piece.improved_at, dict(piece.forecasts), columns, trees)
