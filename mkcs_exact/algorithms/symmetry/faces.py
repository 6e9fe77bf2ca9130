"""Subgraphs worth averaging over, in a vertex-transitive graph: faces of an eigenspace's polytope.

An eigenspace of the orbitals puts the vertices on a sphere, where the group permutes them (Godsil). The faces
of their hull have large groups again: in a Johnson graph they are the sets that hold one element, and in a
code the words with one letter fixed. Any subgraph gives a valid bound, so rounding errors do no harm.
"""

from __future__ import annotations

import numpy as np

from mkcs_exact.algorithms.symmetry.jobs import Job
from mkcs_exact.algorithms.symmetry.orbitals import Orbitals
from mkcs_exact.algorithms.symmetry.spectra import Module
from mkcs_exact.model.graph import Floats, Ints

_MOST_ORBITALS, _DIMENSIONS, _MOST_EIGENSPACES = 64, range(3, 65), 2
_FLAT = 1e-7


def faces(orbitals: Orbitals, random: np.random.Generator) -> Job[list[Ints]]:
    """Of the smallest eigenspaces, a facet and the face opposite to it, with half the vertices at most."""
    n, found = orbitals.graph.n, {}
    if len(orbitals.roots) > 1 or orbitals.count > _MOST_ORBITALS:
        return []
    module, entries = Module.at(orbitals, 0), random.normal(size=orbitals.count)
    vectors = np.linalg.eigh(module.matrix(entries + entries[orbitals.transposes]))[1]
    dimensions = np.rint(n * vectors[0] ** 2).astype(np.int64).tolist()
    spaces = sorted((size, space) for space, size in enumerate(dimensions) if size in _DIMENSIONS)
    for dimension, space in spaces[:_MOST_EIGENSPACES]:
        # Some columns of the projection on the eigenspace span it.
        sample = orbitals.table[random.permutation(n)[: 4 * dimension]]
        columns = (vectors[:, space] / module.lengths)[sample].T
        points = columns @ np.linalg.eigh(columns.T @ columns)[1][:, -dimension:]
        heights = _heights_over_a_facet(points / np.abs(points).max(), random)
        for level in (heights.min(), heights.max()):
            face = np.flatnonzero(np.abs(heights - level) < _FLAT)
            if 2 < len(face) <= n // 2:
                found[len(face)] = face
        yield 300 * dimension + n * dimension**2 / 300
    return list(found.values())


def _heights_over_a_facet(points: Floats, random: np.random.Generator) -> Floats:
    """Tilt a plane about the points that it touches, until they hold it fast."""
    heights, tilts = np.ones(len(points)), np.eye(points.shape[1])
    for _ in range(points.shape[1]):
        rates = points @ (tilts @ random.normal(size=tilts.shape[1]))
        nearing = rates > _FLAT
        if not nearing.any():
            break
        heights -= rates * (heights[nearing] / rates[nearing]).min()
        touched = points[heights < _FLAT]
        values, vectors = np.linalg.eigh(touched.T @ touched)
        tilts = vectors[:, values < _FLAT]
    return heights
