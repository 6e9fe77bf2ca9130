"""The user's problem with its vertices in the order of a certificate, and with each group as one vertex."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from mkcs_exact.model.constraints import MAX_VERTEX_COLORS
from mkcs_exact.model.graph import Graph, Ints
from mkcs_exact.model.problem import Problem
from mkcs_exact.proof.checker.steps import require


def renumbered(problem: Problem, order: Ints, leaders: Ints | None = None) -> Problem:
    """Vertices with one leader become one, and all are numbered as they first come in `order`."""
    graph, k = problem.graph, problem.k
    if leaders is None and (order == np.arange(graph.n)).all():
        return problem
    numbers: dict[int, int] = {}
    new = np.zeros(graph.n, dtype=np.int64)
    new[order] = [
        numbers.setdefault(key, len(numbers))
        for key in (order if leaders is None else leaders[order]).tolist()
    ]
    n, edges = len(numbers), new[graph.edges()]

    def total(values: np.ndarray) -> np.ndarray:
        sums = np.zeros((n, *values.shape[1:]), dtype=np.int64 if values.ndim == 1 else bool)
        np.add.at(sums, new, values)
        return sums

    weights, required = total(graph.weights), total(problem.required_mask) > 0
    allowed = None if problem.allowed is None else ~total(~problem.allowed)
    # A group with an edge inside is never colored.
    torn = np.unique(edges[edges[:, 0] == edges[:, 1]])
    weights[torn[~required[torn]]] = 0
    if required[torn].any():
        require(n * k <= MAX_VERTEX_COLORS, "there are too many colors for a required group")
        allowed = np.ones((n, k), dtype=bool) if allowed is None else allowed
        allowed[torn[required[torn]]] = False
    result, apart = replace(Graph.from_edges(n, edges), weights=weights), problem.separation
    if apart is not None:
        arcs = new.repeat(graph.degrees) * n + new[graph.adjacent]
        is_proper = arcs // n != arcs % n
        distances = np.zeros(len(result.adjacent), dtype=np.int64)
        np.maximum.at(
            distances, np.unique(arcs[is_proper], return_inverse=True)[1], apart.distances[is_proper]
        )
        apart = replace(apart, distances=distances)
    capacity = problem.capacity and replace(problem.capacity, sizes=total(problem.capacity.sizes))
    return Problem(result, k, allowed, required, capacity, apart)
