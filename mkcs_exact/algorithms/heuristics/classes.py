"""Rebuild whole classes with the stable-set tabu search. In dense graphs, single moves rarely get there."""

from __future__ import annotations

import numpy as np

from mkcs_exact.algorithms.bits.rows import pack, prices_of, unpack
from mkcs_exact.algorithms.stable.tabu import heavy_sets, moves_for
from mkcs_exact.model.graph import UNCOLORED, Graph, Ints

_MOST_STARTS = 100


class ClassBuilder:
    def __init__(self, graph: Graph, random: np.random.Generator) -> None:
        self._weights = graph.weights
        self._matrix = graph.matrix()
        self._rows = pack(self._matrix)
        self._random = random

    def rebuild(self, colors: Ints, chosen: Ints, work: int) -> Ints:
        """Empty the `chosen` colors, then give each in turn a heavy stable set of what is uncolored."""
        colors = np.where(np.isin(colors, chosen), UNCOLORED, colors)
        n = len(colors)
        moves = moves_for(work // len(chosen), n)
        for color in chosen:
            free = colors == UNCOLORED
            if not free.any():
                break
            seeds = self._random.choice(np.flatnonzero(free), min(_MOST_STARTS, 1 + moves // 60))
            starts = pack(seeds[:, None] == np.arange(n))
            prices, seed = self._weights.astype(np.float64), int(self._random.integers(1 << 31))
            found = heavy_sets(
                self._matrix, self._rows, free, prices, starts, 1 + moves // len(seeds), 8, seed
            )
            totals = prices_of(found, self._weights)
            colors[unpack(found[self._random.choice(np.flatnonzero(totals == totals.max()))], n)] = color
        return colors
