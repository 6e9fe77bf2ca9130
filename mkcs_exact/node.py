"""A subproblem of the search. It is data only, so it can be checkpointed or sent to a worker."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mkcs_exact.graph import UNCOLORED, Graph, Ints, Mask

Notes = dict[str, NDArray[Any]]


@dataclass(eq=False)
class Node:
    """All the colorings that extend `colors` on `undecided` vertices and color the `required` ones.

    Colors below `closed` take no more vertices, those from there up to `used` are open, and the rest
    are fresh. Arrays are shared between nodes: replace them, never write to them.
    """

    colors: Ints
    undecided: Mask
    required: Mask
    bound: int
    closed: int = 0
    used: int = 0
    id: int = 0
    # What the node's method keeps for itself: warm starts, or a paused search.
    notes: Notes = field(default_factory=dict)

    @classmethod
    def root(cls, graph: Graph) -> Node:
        everything = np.ones(graph.n, dtype=bool)
        return cls(np.full(graph.n, UNCOLORED), everything, ~everything, graph.total_weight)

    @property
    def nbytes(self) -> int:
        return 500 + 10 * len(self.colors) + sum(note.nbytes for note in self.notes.values())

    def with_notes(self, notes: Notes) -> Node:
        return replace(self, notes=notes)

    def assign(self, vertex: int, color: int) -> Node:
        """Give `vertex` an open color, or the first fresh one."""
        colors = self.colors.copy()
        colors[vertex] = color
        return replace(self.drop(vertex), colors=colors, used=max(self.used, color + 1))

    def drop(self, vertex: int) -> Node:
        undecided = self.undecided.copy()
        undecided[vertex] = False
        return replace(self, undecided=undecided, notes={})

    def require(self, vertex: int) -> Node:
        required = self.required.copy()
        required[vertex] = True
        return replace(self, required=required, notes={})

    def close(self, members: Mask) -> Node:
        """Give `members` the first fresh color, and close it. No color may be open."""
        colors = np.where(members, self.used, self.colors)
        after = self.used + 1
        undecided = self.undecided & ~members
        return replace(self, colors=colors, undecided=undecided, closed=after, used=after, notes={})

    def blocks(self, graph: Graph, k: int) -> list[tuple[Ints, int]]:
        """Candidates and multiplicity: a block for each open color, then one for any fresh colors."""
        blocks = []
        for color in range(self.closed, self.used):
            candidates = self.undecided.copy()
            candidates[graph.adjacent[np.repeat(self.colors == color, graph.degrees)]] = False
            blocks.append((np.flatnonzero(candidates), 1))
        if self.used < k:
            blocks.append((np.flatnonzero(self.undecided), k - self.used))
        return blocks

    def color_children(self, graph: Graph, k: int, vertex: int) -> list[Node]:
        """Vertex-color branching. Fresh colors are interchangeable, so only the first one is tried."""
        taken = set(self.colors[graph.neighbors(vertex)].tolist())
        free = [color for color in range(self.closed, min(self.used + 1, k)) if color not in taken]
        children = [self.assign(vertex, color) for color in free]
        return children if self.required[vertex] else [*children, self.drop(vertex)]
