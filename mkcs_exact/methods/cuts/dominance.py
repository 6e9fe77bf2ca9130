"""Pairs of vertices of which one is always at least as good to color as the other."""

from __future__ import annotations

import numpy as np

from mkcs_exact.graph import Graph
from mkcs_exact.node import Node

_MAX_VERTICES, _MAX_EDGES = 5_000, 500_000
_PAIRS_PER_VERTEX = 100


class Dominance:
    """u goes before v if it is no lighter and v is adjacent to all its other neighbors.

    If v is colored and u is not, u can take v's color in its place. Ties are broken by one total order,
    so these exchanges end, and some optimal coloring has u wherever it has v, for all pairs at once.
    """

    def __init__(self, graph: Graph) -> None:
        n = graph.n
        befores, afters = [np.zeros(0, dtype=np.int64)], [np.zeros(0, dtype=np.int64)]
        if n <= _MAX_VERTICES and graph.edge_count <= _MAX_EDGES:
            closed = np.packbits(graph.matrix() | np.eye(n, dtype=bool), axis=1)
            place = np.argsort(np.lexsort((-graph.weights, graph.degrees)))
            for vertex in np.flatnonzero(graph.degrees).tolist():
                common = np.bitwise_and.reduce(closed[graph.neighbors(vertex)])
                after = np.flatnonzero(np.unpackbits(common))
                worse = (place[after] > place[vertex]) & (graph.weights[after] <= graph.weights[vertex])
                afters.append(after[worse][:_PAIRS_PER_VERTEX])
                befores.append(np.full(len(afters[-1]), vertex))
        self.before, self.after = np.concatenate(befores), np.concatenate(afters)

    def propagate(self, node: Node) -> bool:
        """Require and drop what follows in a node with no colored vertex. False on a contradiction."""
        required, undecided = node.required & node.undecided, node.undecided.copy()
        # The relation is transitive, so one pass finds what follows.
        required[self.before[required[self.after]]] = True
        undecided[self.after[~undecided[self.before]]] = False
        node.required, node.undecided = required, undecided
        return not np.any(required & ~undecided)
