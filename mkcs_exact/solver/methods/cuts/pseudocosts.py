"""How much branching on each vertex has lowered the linear relaxation, for each unit that it moved."""

from __future__ import annotations

import numpy as np

from mkcs_exact.model.graph import Floats, Graph

KEPT, DROPPED = 0, 1


class Pseudocosts:
    def __init__(self, graph: Graph) -> None:
        # Until it has been tried, a vertex is expected to do well, so that many are tried.
        self._totals = np.tile(graph.weights / 2, (2, 1))
        self._counts = np.full((2, graph.n), 0.5)

    @staticmethod
    def note(vertex: int, side: int, point: Floats, objective: float) -> Floats:
        """What a child remembers of the branching that made it."""
        return np.array([vertex, side, abs(side - 1 + point[vertex]), objective])

    def learn(self, note: Floats, objective: float) -> None:
        vertex, side, distance, before = note.tolist()
        if distance > 0.01 and np.isfinite(before - objective):
            self._totals[int(side), int(vertex)] += max(0, before - objective) / distance
            self._counts[int(side), int(vertex)] += 1

    def scores(self, point: Floats) -> Floats:
        costs = self._totals / self._counts
        return costs[KEPT] * (1.001 - point) * costs[DROPPED] * (0.001 + point)
