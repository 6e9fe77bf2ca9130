"""Graphs that Python callers hold in memory: NetworkX graphs, matrices and edge lists."""

from __future__ import annotations

import sys
from collections.abc import Hashable, Iterable, Mapping
from functools import partial
from typing import Any

import numpy as np

from mkcs_exact.errors import InputError
from mkcs_exact.formats import limits
from mkcs_exact.formats.numbers import shown
from mkcs_exact.formats.parsed import (
    DIRECTED,
    EDGE_WEIGHTS,
    WEIGHT,
    Parsed,
    Weight,
    coordinates,
    matrix_entries,
    pairs,
)
from mkcs_exact.formats.weights import vertex_weights
from mkcs_exact.graph import Ints


def read_object(source: Any, format: str | None, weight: Weight) -> tuple[Parsed, str]:
    """The graph in `source`, and the name of its kind."""
    if format not in (None, "matrix", "edgelist"):
        raise InputError(f"format {format!r} is for files; data in memory is a 'matrix' or an 'edgelist'")
    if _is_instance(source, "networkx", "Graph"):
        return _from_networkx(source, weight), "networkx"
    if _is_instance(source, "igraph", "Graph"):
        return _from_networkx(source.to_networkx(), weight), "networkx"
    if _is_instance(source, "scipy.sparse", "sparray") or _is_instance(source, "scipy.sparse", "spmatrix"):
        return _from_sparse(source), "matrix"
    if _is_instance(source, "pandas", "DataFrame"):
        return _from_frame(source, format)
    if isinstance(source, np.ndarray):
        return _from_array(np.asarray(source), format)
    if isinstance(source, Mapping) and not hasattr(source, "data"):
        return _from_neighbors(source), "adjlist"
    if isinstance(source, bytes | bytearray) or hasattr(source, "read") or not isinstance(source, Iterable):
        raise InputError(
            "expected a NetworkX graph, a path, a graph's name, an adjacency matrix or a list of edges,"
            f" not {type(source).__name__}"
        )
    rows = list(source)
    if format == "matrix" or (format is None and _is_nested_matrix(rows)):
        if not all(np.ndim(row) == 1 and len(row) == len(rows) for row in rows):
            raise InputError("an adjacency matrix must be square")
        return _from_array(np.array(rows).reshape(len(rows), len(rows)), format)
    return _from_edges(rows), "edgelist"


def _is_instance(source: object, module: str, name: str) -> bool:
    # An object of a library that nobody has imported cannot exist, so none is imported here.
    return isinstance(source, getattr(sys.modules.get(module), name, ()))


def _from_networkx(network: Any, weight: Weight) -> Parsed:
    limits.check_vertices(len(network))
    labels = list(network)
    index = {label: vertex for vertex, label in enumerate(labels)}
    ends = np.fromiter((index[end] for edge in network.edges() for end in edge), dtype=np.int64)
    parsed = Parsed(labels, pairs(ends), [DIRECTED] * network.is_directed())
    if network.is_multigraph():
        parsed.warnings.append("parallel edges count once")
    data = [network.nodes[label] for label in labels]
    for name in {WEIGHT, weight} if isinstance(weight, str) else {WEIGHT}:
        if any(name in attributes for attributes in data):
            values = [attributes.get(name) for attributes in data]
            parsed.attributes[name] = partial(vertex_weights, labels, values)
    parsed.positions = coordinates(each.get("pos", (each.get("x"), each.get("y"))) for each in data)
    return parsed


def _check_square(shape: tuple[int, ...]) -> None:
    if len(shape) != 2 or shape[0] != shape[1]:
        raise InputError(f"an adjacency matrix must be square, not of shape {shape}")
    limits.check_vertices(shape[0])


def _from_sparse(matrix: Any) -> Parsed:
    _check_square(matrix.shape)
    limits.check_listed_edges(matrix.nnz)
    entries = matrix.tocoo(copy=True)
    entries.sum_duplicates()
    entries.eliminate_zeros()
    return _from_entries(matrix.shape[0], pairs(np.column_stack([entries.row, entries.col])), entries.data)


def _from_entries(n: int, entries: Ints, values: np.ndarray) -> Parsed:
    if (undefined := np.flatnonzero(~np.isfinite(values))).size:
        row, column = entries[undefined[0]]
        raise InputError(f"the matrix has {values[undefined[0]]} in row {row}, column {column}")
    return matrix_entries(range(n), entries, bool((values != 1).any()))


def _from_array(array: np.ndarray, format: str | None) -> tuple[Parsed, str]:
    numeric = array.dtype.kind in "biufc"
    if format is None and array.shape == (2, 2) and numeric and not np.isin(array, (0, 1)).all():
        raise InputError("a 2 x 2 array can be a matrix or two edges: pass format='matrix' or 'edgelist'")
    two_columns = array.shape[1:] == (2,) and (len(array) != 2 or not numeric)
    if format == "edgelist" or (format is None and two_columns):
        if array.dtype.kind == "f" and (np.abs(array) < 2**53).all() and (array % 1 == 0).all():
            array = array.astype(np.int64)
        if array.dtype.kind not in "iu" or array.shape[1:] != (2,):
            return _from_edges(np.atleast_1d(array).tolist()), "edgelist"
        labels, ends = np.unique(array, return_inverse=True)
        return Parsed(labels.tolist(), pairs(ends)), "edgelist"
    _check_square(array.shape)
    if not numeric:
        raise InputError(f"an adjacency matrix must hold numbers, not {array.dtype}")
    limits.check_listed_edges(int(np.count_nonzero(array)))
    entries = pairs(np.argwhere(array))
    return _from_entries(len(array), entries, array[entries[:, 0], entries[:, 1]]), "matrix"


def _from_frame(frame: Any, format: str | None) -> tuple[Parsed, str]:
    labels = frame.index.tolist()
    labeled_alike = len(set(labels)) == len(labels) == len(frame.columns) and set(labels) == set(
        frame.columns
    )
    if format != "edgelist" and labeled_alike:
        parsed, kind = _from_array(frame[labels].to_numpy(), format)
        if kind == "matrix":
            parsed.labels = labels
        return parsed, kind
    if format == "matrix":
        return _from_array(frame.to_numpy(), format)
    if {"source", "target"} <= set(frame.columns):
        frame = frame[["source", "target"]]
    if len(frame.columns) != 2:
        raise InputError("a DataFrame needs two columns, 'source' and 'target', or its index as its columns")
    if frame.isna().to_numpy().any():
        raise InputError(f"row {shown(frame.isna().any(axis=1).idxmax())} of the DataFrame lacks a vertex")
    return _from_edges(list(frame.itertuples(index=False))), "edgelist"


def _is_nested_matrix(rows: list[Any]) -> bool:
    if len(rows) < 2 or not all(isinstance(row, list | tuple | np.ndarray) for row in rows):
        return False
    if any(len(row) != len(rows) for row in rows) or not all(np.isscalar(x) for row in rows for x in row):
        return False
    if len(rows) == 2:
        # The one case in which reading two pairs as edges would make little sense.
        return not any(rows[0]) and not any(rows[1])
    # Three weighted edges have the shape of a 3 x 3 matrix.
    return len(rows) > 3 or all(x in (0, 1) for row in rows for x in row) or _is_symmetric(rows)


def _is_symmetric(rows: list[Any]) -> bool:
    return [tuple(row) for row in rows] == list(zip(*rows, strict=True))


def _from_edges(edges: list[Any], vertices: Iterable[Hashable] = ()) -> Parsed:
    limits.check_listed_edges(len(edges))
    index = {label: vertex for vertex, label in enumerate(vertices)}
    ends: list[int] = []
    has_data = False
    for place, edge in enumerate(edges):
        try:
            tail, head, *data = edge
            valid = len(data) <= 1 and not isinstance(edge, str | bytes | Mapping)
            # NaN, a missing value, differs from itself.
            valid = valid and all(end is not None and end == end for end in (tail, head))
            ends += index.setdefault(tail, len(index)), index.setdefault(head, len(index))
        except (TypeError, ValueError):
            valid = False
        if not valid:
            raise InputError(f"item {place} of the edge list is not a pair of vertices: {shown(edge)}")
        has_data = has_data or any(not isinstance(extra, dict) or extra for extra in data)
    return Parsed(list(index), pairs(ends), [EDGE_WEIGHTS] * has_data)


def _from_neighbors(neighbors: Mapping[Hashable, Any]) -> Parsed:
    for label, others in neighbors.items():
        if isinstance(others, str | bytes) or not isinstance(others, Iterable):
            raise InputError(f"expected the neighbors of vertex {shown(label)}, found {shown(others)}")
    return _from_edges([(label, other) for label in neighbors for other in neighbors[label]], neighbors)
