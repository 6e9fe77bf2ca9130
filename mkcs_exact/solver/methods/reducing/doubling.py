"""The *double* has a vertex for each vertex and each of two colors. Its stable sets are the colorings.

A *tie* is a vertex with two neighbors, of which one is no heavier. Dropping that one does as much as dropping
the tie, so the tie is colored, and only asks that its neighbors do not differ. Two edges can say that.
"""

from __future__ import annotations

import numpy as np

from mkcs_exact.algorithms.heuristics.greedy import color_in_order
from mkcs_exact.model.graph import UNCOLORED, Graph, Ints
from mkcs_exact.model.problem import Problem
from mkcs_exact.proof import steps
from mkcs_exact.proof.steps import Step


def ties_of(graph: Graph) -> Ints:
    """A row for each of some ties that are not adjacent: the tie and its neighbors."""
    middles = np.flatnonzero(graph.degrees == 2)
    ends = graph.adjacent[graph.start[middles, None] + np.arange(2)]
    is_tie = (graph.weights[ends].min(axis=1) <= graph.weights[middles]) & (graph.degrees[ends] != 2).all(
        axis=1
    )
    return np.column_stack([middles, ends])[is_tie]


class Double:
    """Its `graph` has the vertices that are no ties with the first color, and then with the second."""

    def __init__(self, problem: Problem) -> None:
        self._problem, self._ties = problem, ties_of(problem.graph)
        whole, ties = problem.graph, self._ties
        self._others = np.setdiff1d(np.arange(whole.n), ties[:, 0])
        rest, size = whole.subgraph(self._others), len(self._others)
        agreeing = np.searchsorted(self._others, ties[:, 1:])
        across = np.vstack([agreeing, agreeing[:, ::-1], np.arange(size).repeat(2).reshape(-1, 2)])
        edges = np.vstack([rest.edges(), rest.edges() + size, across + [0, size]])
        self.graph = Graph.from_edges(2 * size, edges, np.tile(rest.weights, 2))
        self.gain = int(whole.weights[ties[:, 0]].sum())

    def colors(self, stable: Ints) -> Ints:
        colors = np.full(self._problem.graph.n, UNCOLORED)
        for color, half in enumerate(np.split(stable, 2)):
            colors[self._others[half != UNCOLORED]] = color
        color_in_order(self._problem, self._ties[:, 0].copy(), colors)
        return colors

    def proof(self) -> list[Step]:
        n, weights = self._problem.graph.n, self._problem.graph.weights.tolist()
        moves = [
            ["replace", [a, b, a + n, b + n], [tie, tie + n], [weights[a], weights[b]] * 2, [[0, 3], [1, 2]]]
            for tie, a, b in self._ties.tolist()
        ]
        return [steps.double(), steps.reduce(moves, [])]
