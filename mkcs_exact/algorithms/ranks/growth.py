"""Grows a compact set of vertices around a seed."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from mkcs_exact.model.graph import Floats, Graph, Ints
from mkcs_exact.support.jit import kernel


@kernel
def _grow(start: Ints, adjacent: NDArray[np.int32], pull: Floats, seed: Ints, size: int) -> Ints:
    n = len(pull)
    # The grown vertices come first in the line, and their neighbors after them.
    line, attraction = np.empty(n, np.int64), np.zeros(n)
    length = len(seed)
    for place in range(length):
        line[place], attraction[seed[place]] = seed[place], np.inf
    for grown in range(size):
        if grown == length:
            return line[:grown].copy()
        best = grown
        for place in range(grown, min(length, grown + 1000)):
            if attraction[line[place]] > attraction[line[best]]:
                best = place
        vertex = line[best]
        for place in range(best, grown, -1):
            line[place] = line[place - 1]
        line[grown] = vertex
        for other in adjacent[start[vertex] : start[vertex + 1]]:
            if attraction[other] == 0:
                line[length] = other
                length += 1
            attraction[other] += pull[vertex]
    return line[:size].copy()


def grow(graph: Graph, seed: Ints, size: int, pull: Floats) -> Ints:
    """The seed, then each time the vertex whose neighbors so far have most `pull`, which is positive."""
    return _grow(graph.start, graph.adjacent, pull, seed, max(size, len(seed)))
