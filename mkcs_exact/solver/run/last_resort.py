"""A coloring and a bound for a run whose time ran out while it was still starting. They need no kernel."""

from __future__ import annotations

import time

import numpy as np

from mkcs_exact.model.graph import UNCOLORED, Ints
from mkcs_exact.model.problem import Problem

_MOST_CPU_SECONDS = 0.2


def hasty_coloring(problem: Problem) -> Ints:
    """First fit, the required vertices first, for as many vertices as a moment allows."""
    graph, deadline = problem.graph, time.thread_time() + _MOST_CPU_SECONDS
    colors = np.full(graph.n, UNCOLORED)
    for vertex in np.lexsort(((graph.degrees + 1) / graph.weights, ~problem.required_mask)):
        taken = set(colors[graph.neighbors(vertex)].tolist())
        options = range(problem.k) if problem.allowed is None else np.flatnonzero(problem.allowed[vertex])
        colors[vertex] = next((color for color in options if color not in taken), UNCOLORED)
        if time.thread_time() > deadline:
            break
    return colors


def hasty_bound(problem: Problem) -> int:
    """Each of some disjoint cliques loses all but its k heaviest vertices."""
    graph, deadline = problem.graph, time.thread_time() + _MOST_CPU_SECONDS
    free, bound = np.ones(graph.n, dtype=bool), graph.total_weight
    for vertex in np.argsort(-graph.degrees, kind="stable"):
        clique, candidates = [], np.array([vertex])
        while len(candidates := candidates[free[candidates]]) and time.thread_time() < deadline:
            clique.append(candidates[0])
            free[clique[-1]] = False
            neighbors = graph.neighbors(clique[-1])
            candidates = neighbors if len(clique) == 1 else np.intersect1d(candidates, neighbors, True)
        bound -= sum(sorted(graph.weights[clique].tolist(), reverse=True)[problem.k :])
        if time.thread_time() > deadline:
            break
    return bound
