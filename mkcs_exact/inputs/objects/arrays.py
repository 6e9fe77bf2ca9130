"""NumPy arrays and SciPy's sparse matrices: adjacency matrices, or edges in two columns or two rows."""

from __future__ import annotations

from typing import Any

import numpy as np

from mkcs_exact.inputs.common import limits
from mkcs_exact.inputs.common.parsed import Parsed, matrix_entries, pairs
from mkcs_exact.inputs.objects.pairs import from_edges
from mkcs_exact.model.graph import Ints
from mkcs_exact.support.errors import InputError


def from_sparse(matrix: Any) -> Parsed:
    _check_square(matrix.shape)
    limits.check_listed_edges(matrix.nnz)
    entries = matrix.tocoo(copy=True)
    entries.sum_duplicates()
    entries.eliminate_zeros()
    return _from_entries(matrix.shape[0], pairs(np.column_stack([entries.row, entries.col])), entries.data)


def from_array(array: np.ndarray, format: str | None) -> tuple[Parsed, str]:
    """A masked entry of a matrix is no edge."""
    is_masked = np.ma.is_masked(array) if type(array) is not np.ndarray else False
    array = np.asarray(np.ma.filled(array, 0) if is_masked else array)
    numeric = array.dtype.kind in "biufc"
    if format is None and array.shape == (2, 2) and numeric and not np.isin(array, (0, 1)).all():
        raise InputError("a 2 x 2 array can be a matrix or two edges: pass --format matrix or 'edgelist'")
    # An edge index has an edge in each column. Two rows of three may also be two edges with weights.
    has_two_rows = array.ndim == 2 and len(array) == 2 and array.shape[1] != 2
    if has_two_rows and (format is None or (format == "edgelist" and array.shape[1] != 3)):
        if array.dtype.kind == "f" and (array % 1 != 0).any():
            raise InputError("an edge index needs whole numbers; --format edgelist reads an edge a row")
        array, format = array.T, "edgelist"
    two_columns = array.shape[1:] == (2,) and (len(array) != 2 or not numeric)
    if format == "edgelist" or (format is None and two_columns):
        if is_masked:
            raise InputError("an edge has a masked end: drop such edges with numpy.ma.compress_rows")
        if array.dtype.kind == "f" and (np.abs(array) < 2**53).all() and (array % 1 == 0).all():
            array = array.astype(np.int64)
        if array.dtype.kind not in "iu" or array.shape[1:] != (2,):
            return from_edges(np.atleast_1d(array).tolist()), "edgelist"
        labels, ends = np.unique(array, return_inverse=True)
        return Parsed(labels.tolist(), pairs(ends)), "edgelist"
    if format is None and array.shape[1:] == (3,) and len(array) != 3:
        raise InputError(
            f"an adjacency matrix must be square, not of shape {array.shape};"
            " --format edgelist reads an edge a row"
        )
    _check_square(array.shape)
    if not numeric:
        raise InputError(f"an adjacency matrix must hold numbers, not {array.dtype}")
    limits.check_listed_edges(int(np.count_nonzero(array)))
    entries = pairs(np.argwhere(array))
    return _from_entries(len(array), entries, array[entries[:, 0], entries[:, 1]]), "matrix"


def _check_square(shape: tuple[int, ...]) -> None:
    if len(shape) != 2 or shape[0] != shape[1]:
        raise InputError(f"an adjacency matrix must be square, not of shape {shape}")
    limits.check_vertices(shape[0])


def _from_entries(n: int, entries: Ints, values: np.ndarray) -> Parsed:
    if (undefined := np.flatnonzero(~np.isfinite(values))).size:
        row, column = entries[undefined[0]]
        raise InputError(f"the matrix has {values[undefined[0]]} in row {row}, column {column}")
    return matrix_entries(range(n), entries, bool((values != 1).any()))
