"""A node of branch and reduce: its own graph, and the way back from there."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from mkcs_exact.model.graph import UNCOLORED, Graph, Ints
from mkcs_exact.model.node import NodeState
from mkcs_exact.solver.presolve.draft import Rewritten
from mkcs_exact.solver.presolve.stable.log import way_back


@dataclass(frozen=True, eq=False)
class Remainder(NodeState):
    """A stable set of its graph leads back to one that weighs `gain` more. Vertices of weight 0 are gone.

    `history` has a stage for each reduction so far: its log, the vertices that it left, those that were then
    chosen in parts of their own, the lengths of these three, and the vertices numbered before and after it.
    `portion` is a guess at its part of the whole search.
    """

    start: Ints
    adjacent: NDArray[np.int32]
    weights: Ints
    gain: int
    history: Ints
    portion: float

    @classmethod
    def of(cls, graph: Graph, gain: int = 0) -> Remainder:
        return cls(graph.start, graph.adjacent, graph.weights, gain, np.zeros(0, np.int64), 1.0)

    @property
    def graph(self) -> Graph:
        return Graph(self.start, self.adjacent, self.weights)

    def after(self, rewritten: Rewritten, left: Ints, chosen: Ints) -> Remainder:
        """`left` and `chosen` are vertices of the rewritten graph."""
        whole, kept, numbered, gain, log = rewritten
        graph = whole if len(left) == whole.n else whole.subgraph(left)
        sizes = [len(log), len(left), len(chosen), len(self.weights), numbered]
        history = np.concatenate([self.history, log, kept[left], kept[chosen], sizes])
        gain += self.gain + int(whole.weights[chosen].sum())
        return Remainder(graph.start, graph.adjacent, graph.weights, gain, history, self.portion)

    def without(self, vertices: Ints | NDArray[np.int32] | int, share: float) -> Remainder:
        weights = self.weights.copy()
        weights[vertices] = 0
        return replace(self, weights=weights, portion=share * self.portion)

    def lead_back(self, stable: Ints) -> Ints:
        """The coloring of the first graph that the `stable` vertices of this one stand for."""
        colors, history = np.full(len(self.weights), UNCOLORED), self.history
        colors[stable] = 0
        while len(history):
            *lengths, before, numbered = history[-5:].tolist()
            first = len(history) - 5 - sum(lengths)
            history, log, left, chosen, _ = np.split(history, np.cumsum([first, *lengths]))
            earlier = np.full(numbered, UNCOLORED)
            earlier[left], earlier[chosen] = colors, 0
            way_back(log.copy(), earlier)
            colors = earlier[:before]
        return colors
