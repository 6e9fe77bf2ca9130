"""The integer program that the exact peers solve.

It is the paper's: x[v, c] says that vertex v has color c, each vertex has at most one color, and the ends
of an edge differ. The edge constraints are merged into cliques, which is smaller and tighter.
"""

from __future__ import annotations

import numpy as np

from mkcs_exact.model.graph import UNCOLORED, Graph, Ints, Mask

# Above this, the n × n matrix is too large, and the peers' presolve is left to merge the edges.
MOST_VERTICES_WITH_CLIQUES = 20_000


def edge_clique_cover(graph: Graph) -> list[list[int]]:
    """Cliques that hold every edge. Each grows by the vertex that covers the most edges not yet covered."""
    if graph.n > MOST_VERTICES_WITH_CLIQUES:
        return graph.edges().tolist()
    adjacent = graph.matrix()
    uncovered = adjacent.copy()
    cliques = []
    for first in np.argsort(-graph.degrees, kind="stable").tolist():
        while uncovered[first].any():
            clique = [first]
            candidates = graph.neighbors(first)
            gains = uncovered[first, candidates].astype(np.int64)
            while len(candidates):
                vertex = int(candidates[gains.argmax()])
                clique.append(vertex)
                staying = adjacent[vertex, candidates]
                candidates = candidates[staying]
                gains = gains[staying] + uncovered[vertex, candidates]
            uncovered[np.ix_(clique, clique)] = False
            cliques.append(clique)
    return cliques


def allowed_colors(graph: Graph, k: int, cliques: list[list[int]]) -> Mask:
    """Symmetry breaking: the i-th vertex of an order that starts with a large clique has a color up to i."""
    priority = graph.degrees.copy()
    priority[max(cliques, key=len, default=[])] += graph.n
    ranks = np.argsort(np.argsort(-priority, kind="stable"))
    return np.arange(k) <= ranks[:, None]


def peeling_order(graph: Graph, allowed: Mask) -> list[int]:
    """Vertices that go one by one, each with fewer neighbors left than colors. They can always be colored."""
    excess = graph.degrees - allowed.sum(axis=1)
    order = np.flatnonzero(excess < 0).tolist()
    for vertex in order:
        neighbors = graph.neighbors(vertex)
        excess[neighbors] -= 1
        order += neighbors[excess[neighbors] == -1].tolist()
    return order


def color_peeled(graph: Graph, allowed: Mask, order: list[int], colors: Ints) -> None:
    for vertex in reversed(order):
        taken = colors[graph.neighbors(vertex)]
        free = allowed[vertex].copy()
        free[taken[taken != UNCOLORED]] = False
        colors[vertex] = free.argmax()


def colors_from(assignment: np.ndarray) -> Ints:
    """The coloring in an n × k solution. A solver's zeros and ones are only nearly so."""
    chosen = assignment > 0.5
    return np.where(chosen.any(axis=1), chosen.argmax(axis=1), UNCOLORED).astype(np.int64)
