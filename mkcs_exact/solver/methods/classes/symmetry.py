"""The automorphisms of a node's undecided vertices, for the orbit rule."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from mkcs_exact.algorithms.symmetry.jobs import complete, metered
from mkcs_exact.algorithms.symmetry.search import find_automorphisms
from mkcs_exact.model.graph import Graph, Ints, Mask

_MOST_GENERATORS = 40
# And as much again for each 80,000 arcs.
_MOST_WORK = 20_000


def automorphisms(
    matrix: Mask, weights: Ints, universe: Mask, spend: Callable[[float], object] = int
) -> Ints:
    """Generators, as rows, of symmetries of the graph on `universe`. They fix every other vertex."""
    vertices = np.flatnonzero(universe)
    local = matrix[vertices].take(vertices, axis=1)
    if 2 * np.count_nonzero(local) > local.size:
        local = ~local
        np.fill_diagonal(local, False)
    graph = Graph.from_matrix(local, weights[vertices])
    search = find_automorphisms(graph, most_work=_MOST_WORK * (1 + len(graph.adjacent) / 80_000))
    found, work = complete(metered(search))
    spend(work + local.size / 200)
    generators = np.tile(np.arange(len(matrix)), (min(len(found), _MOST_GENERATORS), 1))
    generators[:, vertices] = vertices[found[-_MOST_GENERATORS:]]
    return generators
