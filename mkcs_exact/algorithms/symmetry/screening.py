"""Whether a graph has a group that is large enough to use. Most graphs are ruled out with NumPy alone."""

from __future__ import annotations

import numpy as np

from mkcs_exact.algorithms.symmetry.jobs import Job
from mkcs_exact.model.graph import Graph, Ints

# The orbitals take two bytes for each pair of vertices.
MOST_VERTICES = 2**14
# On average.
_LEAST_ORBIT = 10
_ROUNDS = 3
_MULTIPLIER = np.uint64(0x9E3779B97F4A7C15)


def large_group(graph: Graph, kinds: Ints | None = None) -> Job[Ints]:
    """Generators of the automorphisms that keep the weights and `kinds`, or none if the orbits are small."""
    none = np.zeros((0, graph.n), np.int64)
    if not (yield from may_have_large_group(graph)):
        return none
    from mkcs_exact.algorithms.symmetry.groups import class_count, orbits
    from mkcs_exact.algorithms.symmetry.search import find_automorphisms

    generators = yield from find_automorphisms(graph, kinds)
    return generators if _LEAST_ORBIT * class_count(orbits(generators)) <= graph.n else none


def may_have_large_group(graph: Graph) -> Job[bool]:
    """Tell the vertices apart by their weights and degrees, and then by those of their neighbors."""
    hashes = _scrambled(_scrambled(graph.weights.astype(np.uint64)) + graph.degrees.astype(np.uint64))
    before, count, most = 1, _distinct(hashes), graph.n // _LEAST_ORBIT
    for _ in range(_ROUNDS):
        yield 50 + graph.n / 20
        if not before < count <= most:
            break
        sums = np.zeros(len(graph.adjacent) + 1, np.uint64)
        np.cumsum(hashes[graph.adjacent], out=sums[1:])
        hashes = _scrambled(hashes * _MULTIPLIER + np.diff(sums[graph.start]))
        before, count = count, _distinct(hashes)
        yield len(graph.adjacent) / 150
    return count <= most


def _distinct(values: np.ndarray) -> int:
    return 1 + int(np.count_nonzero(np.diff(np.sort(values))))


def _scrambled(values: np.ndarray) -> np.ndarray:
    for _ in range(2):
        values = (values ^ values >> np.uint64(29)) * _MULTIPLIER + np.uint64(1)
    return values
