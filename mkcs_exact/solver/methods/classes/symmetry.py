"""The automorphisms of a node's undecided vertices, for the orbit rule."""

from __future__ import annotations

import numpy as np

from mkcs_exact.algorithms.symmetry.jobs import finish
from mkcs_exact.algorithms.symmetry.search import find_automorphisms
from mkcs_exact.model.graph import Graph, Ints, Mask

_MOST_GENERATORS = 40
_MOST_WORK = 300_000


def automorphisms(matrix: Mask, weights: Ints, universe: Mask) -> Ints:
    """Generators, as rows, of symmetries of the graph on `universe`. They fix every other vertex."""
    vertices = np.flatnonzero(universe)
    local = matrix[vertices].take(vertices, axis=1)
    if 2 * np.count_nonzero(local) > local.size:
        local = ~local
        np.fill_diagonal(local, False)
    found = finish(find_automorphisms(Graph.from_matrix(local, weights[vertices]), most_work=_MOST_WORK))
    assert found is not None
    generators = np.tile(np.arange(len(matrix)), (min(len(found), _MOST_GENERATORS), 1))
    generators[:, vertices] = vertices[found[-_MOST_GENERATORS:]]
    return generators
