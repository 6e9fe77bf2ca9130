"""Orbitals as an association scheme, on which the relaxations are small exact linear programs."""

from __future__ import annotations

import numpy as np

from mkcs_exact.algorithms.sdp.schemes import MAX_CLASSES, Scheme
from mkcs_exact.algorithms.symmetry.orbitals import Orbitals
from mkcs_exact.algorithms.symmetry.spectra import Module


def scheme_in(orbitals: Orbitals, random: np.random.Generator) -> Scheme | None:
    """If there is one orbit, and the orbitals are symmetric and have whole eigenvalues."""
    count, valencies, table = orbitals.count, orbitals.valencies, orbitals.table
    if len(orbitals.roots) > 1 or count > MAX_CLASSES + 1 or (orbitals.transposes != np.arange(count)).any():
        return None
    vectors = np.linalg.eigh(Module.at(orbitals, 0).matrix(random.normal(size=count)))[1]
    guesses = np.rint((vectors / vectors[0]).T * np.sqrt(valencies)).clip(-valencies, valencies)
    eigenvalues = guesses.astype(np.int64)
    # They are right if they multiply as the orbitals do, since the algebra has just `count` such maps.
    codes = table[0].astype(np.int64) * count + table[orbitals.heads]
    paths = np.array([np.bincount(row, minlength=count**2) for row in codes])
    products = (eigenvalues[:, :, None] * eigenvalues[:, None, :]).reshape(count, -1)
    spaces = sorted(set(map(tuple, eigenvalues.tolist())), key=sum, reverse=True)
    if len(spaces) < count or (eigenvalues[:, 0] != 1).any() or (eigenvalues @ paths != products).any():
        return None
    return Scheme(tuple(spaces), frozenset(np.flatnonzero(orbitals.are_edges).tolist()))
