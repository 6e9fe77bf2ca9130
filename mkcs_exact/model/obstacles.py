"""The neighbors that keep a vertex from a color."""

from __future__ import annotations

import numpy as np

from mkcs_exact.model.graph import UNCOLORED, Graph, Ints
from mkcs_exact.model.separation import Separation


def blockers(
    graph: Graph, separation: Separation | None, colors: Ints, vertex: int, color: int
) -> tuple[Ints, Ints]:
    """Those that have the color or one too near it, and the arc to each."""
    arcs = np.arange(graph.start[vertex], graph.start[vertex + 1])
    theirs = colors[graph.adjacent[arcs]]
    if separation is None:
        arcs = arcs[theirs == color]
    else:
        apart = np.abs(separation.positions[theirs] - separation.positions[color])
        arcs = arcs[(theirs != UNCOLORED) & (apart < separation.distances[arcs])]
    return graph.adjacent[arcs].astype(np.int64), arcs
