"""Results made without the solver, for the tests of what shows them."""

import numpy as np

from mkcs_exact.model.graph import UNCOLORED, Graph
from mkcs_exact.model.instance import Instance
from mkcs_exact.model.result import Result


def greedy_result(instance, k, status="time_limit", history=()):
    graph = instance.graph
    colors = np.full(graph.n, UNCOLORED)
    for vertex in range(graph.n):
        taken = set(colors[graph.neighbors(vertex)].tolist())
        colors[vertex] = next((color for color in range(k) if color not in taken), UNCOLORED)
    upper_bound = graph.value(colors) if status == "optimal" else graph.total_weight
    return Result.from_colors(
        instance,
        k,
        colors,
        status=status,
        upper_bound=upper_bound,
        seconds=1.5,
        nodes=7,
        stats={"sdp_solves": np.int64(3)},
        history=history,
    )


def ring(labels, weights=None, name="ring"):
    """A cycle through `labels`. With an odd length and k = 2, `greedy_result` removes the last one."""
    n = len(labels)
    return Instance(Graph.from_edges(n, [(v, (v + 1) % n) for v in range(n)], weights), labels, name)
