"""K_k □ G, whose stable sets are the partial k-colorings of G, and the paper's two heuristics."""

from __future__ import annotations

import numpy as np

from mkcs_exact.model.graph import UNCOLORED, Graph, Ints
from mkcs_exact.model.separation import Separation
from mkcs_exact.support.errors import InputError

MAX_PRODUCT_SIZE = 20_000_000
TABU_ITERATIONS = 2000
# A vertex that gets a color keeps it for a number of iterations drawn from this range.
TABU_TENURE = (3, 20)


def product(graph: Graph, k: int) -> Graph:
    """Vertex r·n + v stands for "v has color r", and weighs what v does."""
    n = graph.n
    _check_size(graph, k)
    layers = n * np.arange(k if n else 0)
    same_color = graph.edges() + layers[:, None, None]
    same_vertex = layers[np.column_stack(np.triu_indices(len(layers), 1))] + np.arange(n)[:, None, None]
    edges = np.concatenate([same_color.reshape(-1, 2), same_vertex.reshape(-1, 2)])
    return Graph.from_edges(k * n, edges, np.tile(graph.weights, len(layers)))


def separated_product(graph: Graph, separation: Separation) -> Graph:
    """The product, with an edge also between the choices of two neighbors whose colors are too near."""
    n, k, positions = graph.n, len(separation.positions), separation.positions
    plain, arcs = product(graph, k), np.column_stack([np.repeat(np.arange(n), graph.degrees), graph.adjacent])
    edges, extra = [plain.edges()], 0
    for first in range(k):
        gaps = np.abs(positions - positions[first])
        for second in np.flatnonzero(gaps[:first] < separation.distances.max()).tolist():
            edges.append(arcs[separation.distances > gaps[second]] + [first * n, second * n])
            _check_size(graph, k, extra := extra + len(edges[-1]))
    return Graph.from_edges(k * n, np.concatenate(edges), plain.weights)


def _check_size(graph: Graph, k: int, extra: int = 0) -> None:
    size = k * (graph.n + graph.edge_count) + graph.n * k * (k - 1) // 2 + extra
    if size > MAX_PRODUCT_SIZE:
        raise InputError(
            f"the product has {size:,} vertices and edges, and the limit is {MAX_PRODUCT_SIZE:,}"
        )


def min_degree_coloring(graph: Graph, k: int) -> Ints:
    """Keep taking the product's vertex of least degree; of those, one whose neighbors' degrees sum most."""
    from scipy import sparse

    whole = product(graph.with_weights(None), k)
    ones = np.ones(len(whole.adjacent), dtype=np.int64)
    adjacency = sparse.csr_array((ones, whole.adjacent, whole.start), shape=(whole.n, whole.n))
    left, degrees = np.ones(whole.n, dtype=bool), whole.degrees
    colors = np.full(graph.n, UNCOLORED, dtype=np.int64)
    while left.any():
        least = np.flatnonzero(left & (degrees == degrees[left].min()))
        chosen = int(least[np.argmax(adjacency[least] @ (degrees * left))])
        colors[chosen % graph.n] = chosen // graph.n
        gone = np.append(whole.neighbors(chosen), chosen)
        gone = gone[left[gone]]
        left[gone] = False
        degrees = degrees - adjacency[gone].sum(axis=0)
    return colors


def tabu_coloring(graph: Graph, k: int) -> Ints:
    """Start greedily. Then uncolor a vertex with the most uncolored neighbors, and color what has room."""
    rng = np.random.default_rng(0)
    colors = np.full(graph.n, UNCOLORED, dtype=np.int64)
    conflicts = np.zeros((graph.n, k), dtype=np.int32)
    uncolored_neighbors, kept_until = graph.degrees, np.zeros(graph.n, dtype=np.int64)

    def change(vertex: int, color: int, sign: int) -> None:
        colors[vertex] = color if sign > 0 else UNCOLORED
        conflicts[graph.neighbors(vertex), color] += sign
        uncolored_neighbors[graph.neighbors(vertex)] -= sign

    def color_if_possible(vertices: Ints) -> None:
        for vertex in vertices[(conflicts[vertices] == 0).any(axis=1)]:
            if len(free := np.flatnonzero(conflicts[vertex] == 0)):
                change(vertex, free[0], 1)
                kept_until[vertex] = iteration + rng.integers(*TABU_TENURE)

    iteration = 0
    color_if_possible(np.argsort(graph.degrees, kind="stable"))
    best = colors.copy()
    while iteration < TABU_ITERATIONS and k and (best == UNCOLORED).any():
        iteration += 1
        movable = np.flatnonzero((colors != UNCOLORED) & (kept_until <= iteration))
        waiting = rng.permutation(np.flatnonzero(colors == UNCOLORED))
        if len(movable):
            vertex = movable[np.argmax(uncolored_neighbors[movable] + rng.random(len(movable)))]
            change(vertex, colors[vertex], -1)
            color_if_possible(np.append(waiting, vertex))
        if np.count_nonzero(colors != UNCOLORED) > np.count_nonzero(best != UNCOLORED):
            best = colors.copy()
    return best


HEURISTICS = {"min-degree": min_degree_coloring, "tabu": tabu_coloring}
