"""The negative part of a symmetric matrix, from as few eigenvectors as will do."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import get_lapack_funcs

# Up to this share of the eigenvectors, computing only those beats divide and conquer.
PARTIAL_SHARE = 0.15


def negative_part(matrix: NDArray[Any], expected_rank: int) -> tuple[NDArray[Any], int]:
    """The projection on the negative semidefinite cone, and its rank. A wrong guess only costs time."""
    size = len(matrix)
    few_negative = 2 * expected_rank <= size
    if min(expected_rank, size - expected_rank) <= PARTIAL_SHARE * size:
        (partial,) = get_lapack_funcs(("syevr",), (matrix,))
        reach = 1.0 + 2.0 * float(np.linalg.norm(matrix))
        low, high = (-reach, 0.0) if few_negative else (0.0, reach)
        values, vectors, found, _, failed = partial(
            matrix.T, range="V", vl=low, vu=high, lower=1, lwork=64 * size
        )
        if not failed:
            return _assemble(matrix, values[:found], vectors[:, :found], few_negative)
    (full,) = get_lapack_funcs(("syevd",), (matrix,))
    values, vectors, failed = full(matrix.T, lower=1)
    if failed:
        values, vectors = np.linalg.eigh(matrix)
    rank = int(np.searchsorted(values, 0.0))
    side = slice(rank) if 2 * rank <= size else slice(rank, size)
    return _assemble(matrix, values[side], vectors[:, side], 2 * rank <= size)


def _assemble(
    matrix: NDArray[Any], values: NDArray[Any], vectors: NDArray[Any], negative: bool
) -> tuple[NDArray[Any], int]:
    factor = vectors * np.sqrt(np.abs(values))
    part = factor @ factor.T
    return (-part, len(values)) if negative else (matrix - part, len(matrix) - len(values))
