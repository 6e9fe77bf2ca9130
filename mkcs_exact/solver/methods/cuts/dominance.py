"""Vertices that are always at least as good to color as the one that is branched on, or at most."""

from __future__ import annotations

import numpy as np

from mkcs_exact.model.graph import Ints
from mkcs_exact.model.node import Node
from mkcs_exact.model.problem import Problem


def comparable(problem: Problem, node: Node, vertex: int) -> tuple[Ints, Ints]:
    """The free vertices that can take this one's color in its place, and those whose color it can take.

    Where it is kept, the first may be required, and where it is dropped, the second may be dropped too:
    an exchange leads to the other branch. No vertex of the node may have a color.
    """
    graph, weights = problem.graph, problem.graph.weights
    is_neighbor = np.zeros(graph.n, dtype=bool)
    is_neighbor[graph.neighbors(vertex)] = True
    degrees, shared = (
        np.diff(np.concatenate([[0], flags[graph.adjacent].cumsum()])[graph.start])
        for flags in (node.undecided, node.undecided & is_neighbor)
    )
    shared += is_neighbor
    free = node.undecided & ~node.required
    free[vertex] = False
    before = free & (shared == degrees) & (weights >= weights[vertex])
    after = free & (shared == degrees[vertex]) & (weights <= weights[vertex])
    if (allowed := problem.allowed) is not None:
        before &= allowed[:, allowed[vertex]].all(axis=1)
        after &= ~allowed[:, ~allowed[vertex]].any(axis=1)
    before[vertex:] &= ~after[vertex:]
    return np.flatnonzero(before), np.flatnonzero(after & ~before)
