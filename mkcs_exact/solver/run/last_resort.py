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
    colors, apart, capacity = np.full(graph.n, UNCOLORED), problem.separation, problem.capacity
    room = None if capacity is None else capacity.limits.copy()
    for vertex in np.lexsort(((graph.degrees + 1) / graph.weights, ~problem.required_mask)):
        taken = set(colors[graph.neighbors(vertex)].tolist())
        if apart is not None:
            arcs = np.arange(graph.start[vertex], graph.start[vertex + 1])
            arcs = arcs[colors[graph.adjacent[arcs]] != UNCOLORED]
            gaps = np.abs(apart.positions[:, None] - apart.positions[colors[graph.adjacent[arcs]]])
            taken.update(np.flatnonzero((gaps < apart.distances[arcs]).any(axis=1)).tolist())
        if capacity is not None and room is not None:
            taken.update(np.flatnonzero(room < capacity.sizes[vertex]).tolist())
        options = range(problem.k) if problem.allowed is None else np.flatnonzero(problem.allowed[vertex])
        colors[vertex] = next((color for color in options if color not in taken), UNCOLORED)
        if capacity is not None and room is not None and colors[vertex] != UNCOLORED:
            room[colors[vertex]] -= capacity.sizes[vertex]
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
