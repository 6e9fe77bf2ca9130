"""The negative part of a symmetric matrix: exactly, or to first order from an earlier eigenbasis."""

from __future__ import annotations

import numpy as np

from mkcs_exact.algorithms.sdp.lapack import Matrix, all_eigenpairs, eigenpairs_between

# Up to this share of the eigenvectors, computing only those beats divide and conquer.
PARTIAL_SHARE = 0.15


class Projector:
    """Projects one cone's matrices. It works with the smaller side of the spectrum, negative or not.

    SciPy's LAPACK has single precision and partial spectra, but takes long to load.
    """

    def __init__(self, size: int, uses_scipy: bool = True) -> None:
        self._size, self._uses_scipy = size, uses_scipy
        self._negative_count = size // 2

    def exact(self, matrix: Matrix, keep_basis: bool) -> Matrix:
        """The projection on the negative semidefinite cone. `nearby` needs the basis kept."""
        if self._uses_scipy and not keep_basis and (part := self._partial(matrix)) is not None:
            return part
        values, vectors = self._decompose(matrix)
        count = self._negative_count = int(np.searchsorted(values, 0.0))
        side = slice(count) if self._few_negative else slice(count, None)
        if keep_basis:
            sizes = np.abs(values)
            shares = sizes[side] / (sizes[side] + sizes[:, None] + np.finfo(sizes.dtype).tiny)
            shares[side] = 0.5
            self._basis = vectors, vectors[:, side], shares
        return _assemble(matrix, values[side], vectors[:, side], self._few_negative)

    def nearby(self, matrix: Matrix) -> Matrix:
        """The projection linearized at the last exact one (Daleckii and Krein): four thin products."""
        vectors, side, shares = self._basis
        half = (vectors @ (shares * (vectors.T @ (matrix @ side)))) @ side.T
        part = half + half.T
        return part if self._few_negative else matrix - part

    @property
    def _few_negative(self) -> bool:
        return 2 * self._negative_count <= self._size

    def _decompose(self, matrix: Matrix) -> tuple[Matrix, Matrix]:
        pairs = all_eigenpairs(matrix) if self._uses_scipy else None
        return pairs or np.linalg.eigh(matrix)

    def _partial(self, matrix: Matrix) -> Matrix | None:
        if min(self._negative_count, self._size - self._negative_count) > PARTIAL_SHARE * self._size:
            return None
        negative, reach = self._few_negative, 1.0 + 2.0 * float(np.linalg.norm(matrix))
        low, high = (-reach, 0.0) if negative else (0.0, reach)
        if (pairs := eigenpairs_between(matrix, low, high)) is None:
            return None
        self._negative_count = len(pairs[0]) if negative else self._size - len(pairs[0])
        return _assemble(matrix, *pairs, negative)


def _assemble(matrix: Matrix, values: Matrix, vectors: Matrix, negative: bool) -> Matrix:
    factor = vectors * np.sqrt(np.abs(values))
    part = factor @ factor.T
    return -part if negative else matrix - part
