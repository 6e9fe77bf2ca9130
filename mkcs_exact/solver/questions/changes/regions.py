"""The sets of vertices that get a choice in the search for the fewest changes."""

from __future__ import annotations

import numpy as np

from mkcs_exact.model.graph import UNCOLORED, Graph, Ints, Mask
from mkcs_exact.model.problem import Problem

_GROWTH = 0.5


class Homes:
    """The start: `mask[v, c]` says that v may stay in c. Only a group can have several such colors."""

    def __init__(self, problem: Problem, mask: Mask) -> None:
        self._problem, self.mask, self.has_one = problem, mask, mask.any(axis=1)
        self._colors = np.where(mask.sum(axis=1) == 1, mask.argmax(axis=1), UNCOLORED)

    def unsettled(self) -> Mask:
        """The vertices that have no color to stay in, or several, or that clash in it."""
        graph, separation, colors = self._problem.graph, self._problem.separation, self._colors
        tails = np.repeat(np.arange(graph.n), graph.degrees)
        if separation is None:
            clashes = (colors[tails] == colors[graph.adjacent]) & (colors[tails] != UNCOLORED)
        else:
            clashes = separation.too_close(graph, colors)
        region = colors == UNCOLORED
        region[tails[clashes]] = True
        return region

    def blocker_counts(self, vertices: Ints) -> Ints:
        """For each of the vertices and each color, the neighbors that have it in the start."""
        graph, k = self._problem.graph, self._problem.k
        theirs = self._colors[graph.neighbors_of(vertices)[0]]
        cells = np.repeat(np.arange(len(vertices)), graph.degrees[vertices]) * k + theirs
        return np.bincount(cells[theirs != UNCOLORED], minlength=len(vertices) * k).reshape(-1, k)

    def grown(self, region: Mask) -> Mask:
        """Larger by a fixed share, so that the rounds are few. Those that block a color alone come first."""
        graph, inside = self._problem.graph, np.flatnonzero(region)
        heads, _ = graph.neighbors_of(inside)
        rows = np.repeat(np.arange(len(inside)), graph.degrees[inside])
        counts = self.blocker_counts(inside)[rows, self._colors[heads]]
        scores = np.bincount(heads, np.maximum(counts, 1) ** -3.0, graph.n)
        outside = np.flatnonzero(~region & self.has_one)
        grown = region.copy()
        grown[outside[np.argsort(-scores[outside], kind="stable")[: 1 + int(_GROWTH * len(inside))]]] = True
        return grown


def ball(graph: Graph, center: int, size: int, preferred: Mask, rng: np.random.Generator) -> Mask:
    """The vertices nearest to `center`. Of the farthest, the preferred ones are taken first."""
    inside, layer = np.zeros(graph.n, dtype=bool), np.array([center])
    while len(layer) and size > 0:
        layer = rng.permutation(layer)
        layer = layer[np.argsort(~preferred[layer], kind="stable")[:size]]
        inside[layer], size = True, size - len(layer)
        layer = np.unique(graph.neighbors_of(layer)[0]).astype(np.int64)
        layer = layer[~inside[layer]]
    return inside


def components(graph: Graph) -> Ints:
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import connected_components

    matrix = csr_array((np.ones(len(graph.adjacent), bool), graph.adjacent, graph.start), (graph.n, graph.n))
    return connected_components(matrix, directed=False)[1].astype(np.int64)
