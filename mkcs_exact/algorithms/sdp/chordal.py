"""Splits a cone with many zero entries into small ones that overlap.

A matrix with a chordal pattern is semidefinite exactly if it is a sum of semidefinite matrices on the
pattern's cliques (Agler et al.), and a dual that is semidefinite on each clique can be completed to a
semidefinite matrix (Grone et al.). No bound rests on this module: it only proposes a dual.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
from scipy import sparse

from mkcs_exact.algorithms.sdp.program import Cone, Program
from mkcs_exact.model.graph import Floats, Ints, Mask

# A split cone needs more iterations, so they must be at least this much cheaper.
_LEAST_SAVING = 2.5
# A cone that could only be split into smaller ones than this is cheap as it is.
_SMALLEST_ORDER = 40
# Relative to the mean diagonal, these keep the matrices that are inverted away from singular ones.
_PRIMAL_RIDGE, _DUAL_RIDGE = 1e-3, 1e-7


class Clique(NamedTuple):
    """Rows of a matrix: its `own`, which no ancestor has, and those that it `shared` with its parent."""

    own: Ints
    shared: Ints
    parent: int

    @property
    def rows(self) -> Ints:
        return np.concatenate([self.own, self.shared])


def projection_work(orders: Iterable[int]) -> float:
    """About the microseconds that an iteration of SCS spends on cones of these orders."""
    return sum(10 + order**2 / 5 + order**3 / 2500 for order in orders)


def clique_tree(pattern: Mask) -> list[Clique]:
    """Cliques that cover the pattern, each before its parent. A single one, unless splitting pays."""
    size = len(pattern)
    whole = [Clique(np.arange(size), np.arange(0), -1)]
    affordable = projection_work([size]) / _LEAST_SAVING
    if affordable < projection_work([_SMALLEST_ORDER]):
        return whole
    left, is_left, degrees = pattern | np.eye(size, dtype=bool), np.ones(size, dtype=bool), pattern.sum(1)
    order, later = [], []
    for _ in range(size):
        row = int(np.where(is_left, degrees, size + 1).argmin())
        is_left[row] = False
        others = np.flatnonzero(left[row] & is_left)
        if projection_work([len(others)]) > affordable:
            return whole
        left[others] |= left[row] & is_left
        degrees[others] = (left[others] & is_left).sum(axis=1)
        order.append(row)
        later.append(others)
    cliques = _merged(np.array(order), later)
    return cliques if projection_work(len(clique.rows) for clique in cliques) <= affordable else whole


def _merged(order: Ints, later: list[Ints]) -> list[Clique]:
    """The cliques of an elimination. Each joins its parent if one cone is cheaper than the two."""
    place = np.argsort(order)
    own = [[row] for row in order.tolist()]
    parents = [int(place[others].min()) if len(others) else len(order) - 1 for others in later]
    home = list(range(len(order)))
    for child, parent in enumerate(parents[:-1]):
        sizes = [len(own[at]) + len(later[at]) for at in (child, parent)]
        if projection_work([sizes[1] + len(own[child])]) <= projection_work([*sizes, len(later[child])]):
            own[parent] += own[child]
            home[child] = parent
    for at in reversed(range(len(home))):
        home[at] = home[home[at]]
    number = {at: count for count, at in enumerate(sorted(set(home)))}
    return [Clique(np.array(own[at]), later[at], number[home[parents[at]]]) for at in number]


class SplitCones:
    """The packed entries of the small cones are `constant + matrix @ (x, overlaps)`.

    An entry that a clique shares with its parent is a new variable, which the parent's entry gives up.
    `source` has each entry's place among those of the program.
    """

    def __init__(self, program: Program) -> None:
        self._program = program
        is_used = (np.diff(program.cone_matrix.indptr) > 0) | (program.cone_constant != 0)
        self._trees = [clique_tree(cone.unpack(is_used)) for cone in program.cones]
        self.cones: list[Cone] = []
        sources, takers, givers = [], [np.arange(0)], [np.arange(0)]
        for cone, tree in zip(program.cones, self._trees, strict=True):
            first = len(self.cones)
            for clique in tree:
                self.cones.append(Cone(self.cones[-1].span.stop if self.cones else 0, clique.rows, 1))
                sources.append(cone.places[np.ix_(clique.rows, clique.rows)][self.cones[-1].triangle])
            for clique, small in zip(tree[:-1], self.cones[first:], strict=False):
                takers.append(_entries_among(small, clique.shared))
                givers.append(_entries_among(self.cones[first + clique.parent], clique.shared))
        self.source, self._takers = np.concatenate(sources), np.concatenate(takers)
        is_home = np.ones(len(self.source))
        is_home[self._takers] = 0
        count = len(self._takers)
        places = np.concatenate([self._takers, *givers]), np.tile(np.arange(count), 2)
        overlaps = sparse.csr_array((np.repeat([1.0, -1.0], count), places), shape=(len(is_home), count))
        self.constant = is_home * program.cone_constant[self.source]
        self.matrix = program.cone_matrix
        if len(self.cones) > len(program.cones):
            self.matrix = sparse.hstack(
                [sparse.diags_array(is_home) @ self.matrix[self.source], overlaps], "csr"
            )

    def variables(self, x: Floats) -> Floats:
        """x with the overlaps that make each small matrix semidefinite, if the large one is."""
        entries, matrices = np.zeros(len(self.source)), self._program.matrices(x)
        for cone, tree, smalls in self._split_cones():
            matrix = cone.unpack(matrices)
            ridge = _PRIMAL_RIDGE * np.abs(matrix.diagonal()).mean()
            for (own, shared, _), small in zip(tree[:-1], smalls, strict=False):
                values, vectors = np.linalg.eigh(matrix[np.ix_(own, own)])
                half = matrix[np.ix_(shared, own)] @ (vectors / np.sqrt(np.abs(values) + ridge))
                taken = half @ half.T
                matrix[np.ix_(shared, shared)] -= taken
                entries[_entries_among(small, shared)] = taken[np.triu_indices(len(shared))]
        return np.concatenate([x, entries[self._takers]])

    def completed(self, duals: Floats) -> Floats:
        """The program's packed duals, as nearly semidefinite as those of the small cones agree."""
        length = len(self._program.cone_constant)
        counts = np.maximum(np.bincount(self.source, minlength=length), 1)
        packed = np.bincount(self.source, duals, length) / counts
        for cone, tree, _ in self._split_cones():
            packed[cone.span] = _complete(cone.unpack(packed), tree)[cone.triangle]
        return packed

    def _split_cones(self) -> Iterator[tuple[Cone, list[Clique], list[Cone]]]:
        first = 0
        for cone, tree in zip(self._program.cones, self._trees, strict=True):
            if len(tree) > 1:
                yield cone, tree, self.cones[first : first + len(tree)]
            first += len(tree)


def _entries_among(small: Cone, rows: Ints) -> Ints:
    """Where the upper triangle on these rows of the large matrix lies in a small cone."""
    order = np.argsort(small.labels)
    local = order[np.searchsorted(small.labels, rows, sorter=order)]
    return small.places[np.ix_(local, local)][np.triu_indices(len(rows))]


def _complete(matrix: Floats, tree: list[Clique]) -> Floats:
    """Fill in the entries outside the cliques, as for the matrix shifted until each clique is definite."""
    least = min(np.linalg.eigvalsh(matrix[np.ix_(clique.rows, clique.rows)])[0] for clique in tree)
    shift = _DUAL_RIDGE * np.abs(matrix.diagonal()).mean() + np.finfo(float).eps - min(least, 0)
    matrix[np.diag_indices(len(matrix))] += shift
    known = tree[-1].own
    for own, shared, _ in reversed(tree[:-1]):
        mix = np.linalg.solve(matrix[np.ix_(shared, shared)], matrix[np.ix_(shared, own)])
        matrix[np.ix_(known, own)] = filled = matrix[np.ix_(known, shared)] @ mix
        matrix[np.ix_(own, known)] = filled.T
        known = np.concatenate([known, own])
    matrix[np.diag_indices(len(matrix))] -= shift
    return matrix
