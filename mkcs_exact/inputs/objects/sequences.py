"""Lists of rows: edges, a matrix, each vertex's neighbors by its place, or the records of a table."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from typing import Any

import numpy as np

from mkcs_exact.inputs.common.parsed import EDGE_WEIGHTS, Parsed
from mkcs_exact.inputs.common.reading import Reading
from mkcs_exact.inputs.objects import frames
from mkcs_exact.inputs.objects.arrays import from_array
from mkcs_exact.inputs.objects.pairs import from_edges
from mkcs_exact.inputs.tables import headings
from mkcs_exact.inputs.tables.cells.times import is_evident_time
from mkcs_exact.support.errors import InputError


def from_rows(rows: list[Any], reading: Reading) -> tuple[Parsed, str]:
    format = reading.format
    if names := _headings(rows, reading):
        records = [[row.get(name) for name in names] if isinstance(row, Mapping) else row for row in rows]
        return frames.from_records(names, records, reading)
    if format is None and reading.header is None and _begins_with_header(rows):
        return frames.from_records(list(rows[0]), rows[1:], reading)
    if format == "adjlist" and not frames.asks_for_table(reading, but="adjlist") and _are_places(rows, 0):
        return _from_places(rows, 0), "adjlist"
    if frames.asks_for_table(reading):
        return frames.from_records(None, rows, reading)
    if format == "matrix" or (format is None and _is_nested_matrix(rows)):
        if not all(isinstance(row, Collection) and len(row) == len(rows) for row in rows) or not all(
            np.isscalar(x) for row in rows for x in row
        ):
            raise InputError("an adjacency matrix must be square")
        return from_array(np.array([list(row) for row in rows]).reshape(len(rows), len(rows)), format)
    if format is not None:
        return from_edges(rows), "edgelist"
    sizes = {len(row) if isinstance(row, Collection) and not isinstance(row, str) else -1 for row in rows}
    if len(rows) == 2 and len(sizes) == 1 and min(sizes) > 3 and not isinstance(rows[0], Mapping | set):
        return from_edges(list(zip(*rows, strict=True))), "edgelist"
    if (bare := _without_weights(rows)) and _are_places(bare, 0) and _point_back(bare, 0):
        parsed = _from_places(bare, 0)
        parsed.warnings.append(EDGE_WEIGHTS)
        return parsed, "adjlist"
    return _edges_or_lists(rows, sizes)


def _begins_with_header(rows: list[Any]) -> bool:
    """As the rows of csv.reader do."""
    if len(rows) < 2 or not all(
        isinstance(row, list | tuple) and len(row) == len(rows[0]) for row in rows[:9]
    ):
        return False
    ends = all(isinstance(name, str) for name in rows[0]) and headings.named_ends(rows[0])
    if not ends or len(rows[0][ends[0]]) < 2 or not all(isinstance(row, list | tuple) for row in rows):
        return False
    return not any(isinstance(cell, str) and cell in rows[0] for row in rows[1:] for cell in row)


def _without_weights(rows: list[Any]) -> list[Any] | None:
    """The neighbors alone, if each row is a list of pairs (neighbor, weight)."""
    if all(
        isinstance(row, list) and all(isinstance(x, tuple | list) and len(x) == 2 for x in row)
        for row in rows
    ):
        return [[item[0] for item in row] for row in rows] if any(rows) else None
    return None


def _headings(rows: list[Any], reading: Reading) -> list[Any] | None:
    """Those of dicts, or of named tuples that are more than an edge."""
    if rows and all(isinstance(row, Mapping) for row in rows):
        return list(dict.fromkeys(name for row in rows for name in row))
    fields = list(getattr(rows[0], "_fields", ())) if rows else []
    if not fields or any(type(row) is not type(rows[0]) for row in rows):
        return None
    ends = sorted(headings.named_ends(fields) or (0, 1))
    is_edge = fields[0] != "Index" and len(fields) <= 3 and ends == [0, 1]
    is_edge = is_edge and not any(map(headings.lists_neighbors, fields))
    return None if is_edge and not frames.asks_for_table(reading) else fields


def _edges_or_lists(rows: list[Any], sizes: set[int]) -> tuple[Parsed, str]:
    base = next((base for base in (0, 1) if _are_places(rows, base) and _point_back(rows, base)), None)
    if base is not None:
        lists = _from_places(rows, base)
        if not sizes <= {2, 3}:
            return lists, "adjlist"
        # The lists of a cycle are pairs too.
        if sizes != {2} or {frozenset(row) for row in rows} != {
            frozenset(e) for e in (lists.edges + base).tolist()
        }:
            if sizes == {2} and all(isinstance(row, tuple) for row in rows):
                parsed = from_edges(rows)
                parsed.warnings.append("read as edges; --format adjlist reads item i as the neighbors of i")
                return parsed, "edgelist"
            lists.warnings.append(
                "item i is read as the neighbors of vertex i; --format edgelist reads edges"
            )
            return lists, "adjlist"
    is_one_sided = 0 in sizes and len(sizes) > 1 and _are_places(rows, 0)
    if is_one_sided and not any(place in row for place, row in enumerate(rows)):
        parsed = _from_places(rows, 0)
        parsed.warnings.append("item i is read as the neighbors of vertex i, counted from 0")
        return parsed, "adjlist"
    if sizes == {3} and all(isinstance(row, list | tuple) for row in rows):
        return _from_triples(rows), "edgelist"
    parsed = from_edges(rows)
    if sizes == {2, 3} and _are_places(rows, 0):
        parsed.warnings.append("read as edges; --format adjlist reads item i as the neighbors of i")
    return parsed, "edgelist"


def _from_triples(rows: list[Any]) -> Parsed:
    """The third item is an edge's data, unless the first counts the rows, or the third is a vertex."""
    first, second, third = zip(*rows, strict=True)
    if all(is_evident_time(str(cell)) for cell in second[:200] + third[:200]):
        raise InputError("the rows have start and end times: --format intervals builds the conflicts")
    counts = len(rows) > 1 and all(type(x) is int and x == place for place, x in enumerate(first))
    if counts and all(isinstance(x, str) for x in second + third) and not set(second).isdisjoint(third):
        return from_edges([row[1:] for row in rows])
    if counts and all(type(x) is int and 0 <= x < len(rows) - 1 for x in second + third):
        parsed = from_edges([row[1:] for row in rows])
        parsed.warnings.append(
            "the first item is taken as the row's number; --format edgelist takes it as a vertex"
        )
        return parsed
    parsed = from_edges(rows)
    names = {label for label in parsed.labels if isinstance(label, str)}
    if 2 * sum(isinstance(row[2], str) and row[2] in names and row[2] not in row[:2] for row in rows) > len(
        rows
    ):
        raise InputError(
            "the third items name vertices too: --format adjlist reads a vertex and its neighbors,"
            " --format groups joins all three, and --format edgelist the first two"
        )
    if counts and not isinstance(third[0], float | dict):
        parsed.warnings.append(
            "the first item is taken as a vertex; if it is the row's number, pass --columns 2,3"
        )
    return parsed


def _are_places(rows: list[Any], base: int) -> bool:
    """Whether every item of every row is the place of a row."""
    places = range(base, len(rows) + base)
    return all(
        isinstance(row, list | tuple | set | frozenset | range | np.ndarray)
        and all(isinstance(x, int | np.integer) and not isinstance(x, bool) and int(x) in places for x in row)
        for row in rows
    )


def _point_back(rows: list[Any], base: int) -> bool:
    return bool(rows) and all(
        x != vertex and vertex in rows[x - base] for vertex, row in enumerate(rows, base) for x in row
    )


def _from_places(rows: list[Any], base: int) -> Parsed:
    edges = [(vertex, int(x)) for vertex, row in enumerate(rows, base) for x in row]
    parsed = from_edges(edges, range(base, len(rows) + base))
    if base == 0 and edges and not any(0 in edge for edge in edges):
        parsed.warnings.append("the empty item 0 is read as a vertex; leave it out to count from 1")
    return parsed


def _is_nested_matrix(rows: list[Any]) -> bool:
    if len(rows) < 2 or not all(isinstance(row, list | tuple | np.ndarray) for row in rows):
        return False
    if any(len(row) != len(rows) for row in rows) or not all(np.isscalar(x) for row in rows for x in row):
        return False
    if len(rows) == 2:
        # The one case in which reading two pairs as edges would make little sense.
        return not any(rows[0]) and not any(rows[1])
    # Three weighted edges have the shape of a 3 x 3 matrix.
    is_symmetric = [tuple(row) for row in rows] == list(zip(*rows, strict=True))
    return len(rows) > 3 or all(x in (0, 1) for row in rows for x in row) or is_symmetric
