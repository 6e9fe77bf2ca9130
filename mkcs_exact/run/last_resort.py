"""A coloring for a run whose time ran out while it was still starting. It needs no kernel."""

from __future__ import annotations

import time

import numpy as np

from mkcs_exact.graph import UNCOLORED, Ints
from mkcs_exact.problem import Problem

_MOST_CPU_SECONDS = 0.3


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
