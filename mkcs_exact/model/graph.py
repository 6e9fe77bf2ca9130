"""A simple undirected graph on the vertices 0..n-1, with whole vertex weights, 0 or more."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mkcs_exact.support.errors import InputError

Ints = NDArray[np.int64]
Mask = NDArray[np.bool_]
Floats = NDArray[np.float64]

UNCOLORED = -1
# Every sum of weights stays exact in a double, and leaves room for scaling in 64 bits.
MAX_TOTAL_WEIGHT = 10**15


@dataclass(frozen=True, eq=False)
class Graph:
    """Adjacency lists: the neighbors of v are `adjacent[start[v]:start[v + 1]]`, in ascending order."""

    start: Ints
    adjacent: NDArray[np.int32]
    weights: Ints

    @classmethod
    def from_edges(cls, n: int, edges: ArrayLike, weights: ArrayLike | None = None) -> Graph:
        """Build from pairs of vertices. Repeated edges count once, and self-loops are dropped."""
        pairs = np.asarray(edges, dtype=np.int64).reshape(-1, 2)
        if pairs.size and not (pairs.min() >= 0 and pairs.max() < n):
            raise InputError(f"an edge names a vertex outside 0..{n - 1}")
        proper = pairs[:, 0] != pairs[:, 1]
        tails, heads = pairs[proper, 0], pairs[proper, 1]
        arcs = np.concatenate([tails * n + heads, heads * n + tails])
        arcs.sort()
        if arcs.size:
            arcs = arcs[np.concatenate([[True], arcs[1:] != arcs[:-1]])]
        start = np.searchsorted(arcs, np.arange(n + 1) * n).astype(np.int64)
        return cls(start, (arcs % max(n, 1)).astype(np.int32), _checked_weights(n, weights))

    @classmethod
    def from_matrix(cls, matrix: Mask, weights: ArrayLike | None = None) -> Graph:
        """Build from a symmetric Boolean matrix with an empty diagonal."""
        n = len(matrix)
        start = np.concatenate([[0], np.cumsum(matrix.sum(axis=1))]).astype(np.int64)
        adjacent = np.broadcast_to(np.arange(n, dtype=np.int32), (n, n))[matrix]
        return cls(start, adjacent, _checked_weights(n, weights))

    @property
    def n(self) -> int:
        return len(self.weights)

    @property
    def edge_count(self) -> int:
        return len(self.adjacent) // 2

    @property
    def degrees(self) -> Ints:
        return np.diff(self.start)

    @property
    def total_weight(self) -> int:
        return int(self.weights.sum())

    def neighbors(self, vertex: int) -> NDArray[np.int32]:
        return self.adjacent[self.start[vertex] : self.start[vertex + 1]]

    def neighbors_of(self, vertices: Ints) -> tuple[NDArray[np.int32], Ints]:
        """Their lists of neighbors, one after another, and where each list ends."""
        counts = self.start[vertices + 1] - self.start[vertices]
        ends = np.cumsum(counts)
        arcs = np.repeat(self.start[vertices] - (ends - counts), counts) + np.arange(counts.sum())
        return self.adjacent[arcs], ends

    def edges(self) -> Ints:
        """Each edge once, as a row (u, v) with u < v."""
        tails = self._tails()
        forward = tails < self.adjacent
        return np.column_stack([tails[forward], self.adjacent[forward]]).astype(np.int64)

    def matrix(self) -> Mask:
        """The n × n adjacency matrix."""
        matrix = np.zeros((self.n, self.n), dtype=bool)
        matrix[self._tails(), self.adjacent] = True
        return matrix

    def complement(self) -> Graph:
        matrix = ~self.matrix()
        np.fill_diagonal(matrix, False)
        return Graph.from_matrix(matrix, self.weights)

    def with_weights(self, weights: ArrayLike | None) -> Graph:
        return Graph(self.start, self.adjacent, _checked_weights(self.n, weights))

    def subgraph(self, vertices: Ints) -> Graph:
        """The graph induced by ascending `vertices`, renumbered. The cost does not depend on n."""
        heads, ends = self.neighbors_of(vertices)
        if len(heads) > self.n // 8:
            place_of = np.full(self.n, -1, dtype=np.int32)
            place_of[vertices] = np.arange(len(vertices))
            places = place_of[heads]
            inside = places >= 0
        else:
            places = np.searchsorted(vertices, heads).astype(np.int32)
            inside = vertices[np.minimum(places, len(vertices) - 1)] == heads
        start = np.concatenate([[0], np.cumsum(inside)])[np.concatenate([[0], ends])]
        return Graph(start.astype(np.int64), places[inside], self.weights[vertices])

    def value(self, colors: Ints) -> int:
        """The weight of the colored vertices."""
        return int(self.weights[colors != UNCOLORED].sum())

    def is_proper(self, colors: Ints, k: int) -> bool:
        """Whether `colors` gives each vertex one of 0..k-1 or UNCOLORED, and no edge one color twice."""
        if colors.shape != (self.n,):
            return False
        if self.n and not (colors.min() >= UNCOLORED and int(colors.max()) < k):
            return False
        # On a large graph, the time goes into moving memory.
        colors = colors.astype(np.min_scalar_type(-2 - int(colors.max(initial=0))))
        colored = np.flatnonzero(colors != UNCOLORED)
        if 8 * len(colored) < self.n:
            heads = self.neighbors_of(colored)[0]
            return not np.any(np.repeat(colors[colored], self.degrees[colored]) == colors[heads])
        tail_colors = np.repeat(colors, self.degrees)
        return not np.any((tail_colors == colors[self.adjacent]) & (tail_colors != UNCOLORED))

    def _tails(self) -> NDArray[np.int32]:
        return np.repeat(np.arange(self.n, dtype=np.int32), self.degrees)


def _checked_weights(n: int, weights: ArrayLike | None) -> Ints:
    if weights is None:
        return np.ones(n, dtype=np.int64)
    too_heavy = InputError(f"the vertex weights add up to more than the limit of {MAX_TOTAL_WEIGHT:,}")
    try:
        checked = np.array(weights, dtype=np.int64)
    except OverflowError:
        raise too_heavy from None
    if checked.shape != (n,) or (n and checked.min() < 0):
        raise InputError("each vertex needs one weight, a whole number, 0 or more")
    if checked.sum(dtype=np.float64) > MAX_TOTAL_WEIGHT:
        raise too_heavy
    return checked
