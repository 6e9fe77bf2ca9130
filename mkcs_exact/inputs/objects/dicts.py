"""A dict from each vertex to its neighbors, and the dicts that only look like one."""

from __future__ import annotations

import re
from collections.abc import Collection, Hashable, Iterable, Mapping
from numbers import Number
from typing import Any

import numpy as np

from mkcs_exact.inputs.common.numbers import shown
from mkcs_exact.inputs.common.parsed import EDGE_WEIGHTS, Parsed, matrix_entries, pairs
from mkcs_exact.inputs.objects.pairs import from_edges
from mkcs_exact.inputs.tables import headings
from mkcs_exact.inputs.tables.cells.lists import holds_lists
from mkcs_exact.support.errors import InputError

_NUMBER = Number | np.bool_


def is_table(source: Mapping[Any, Any]) -> bool:
    """Whether the keys are headings: they name the ends, or their lists repeat items as neighbors do not."""
    if not 2 <= len(source) <= 100 or not all(isinstance(key, str) for key in source):
        return False
    if not all(
        isinstance(value, Collection) and not isinstance(value, str | set) for value in source.values()
    ):
        return False
    lists = [list(value.values() if isinstance(value, Mapping) else value) for value in source.values()]
    if len({len(cells) for cells in lists}) > 1 or not lists[0]:
        return False
    are_dicts = [value for value in source.values() if isinstance(value, Mapping)]
    if any(key in source for value in are_dicts for key in value):
        return False
    if any(
        isinstance(cell, dict | tuple) or (isinstance(cell, str) and cell in source)
        for c in lists
        for cell in c
    ):
        return False
    if any(isinstance(cell, int) and str(cell) in source for cells in lists for cell in cells):
        return False
    keys = list(source)
    ends = headings.named_ends(keys)
    if any(map(headings.lists_neighbors, keys)) or (ends and len(keys[ends[0]]) > 1):
        return True
    if _is_matrix(dict(zip(keys, lists, strict=True))):
        return False
    has_repeats = any(len(set(map(str, cells))) < len(cells) for cells in lists)
    return not are_dicts and (has_repeats or (bool(ends) and len(lists[0]) > 1))


def holds_records(source: Mapping[Any, Any]) -> bool:
    """Whether each value is a row of one table, by its headings."""
    rows = list(source.values())
    if not rows or not all(isinstance(row, Mapping) and row.keys() == rows[0].keys() for row in rows):
        return False
    names = [name for name in rows[0] if isinstance(name, str) and name not in source]
    are_places = not {"lat", "latitude"}.isdisjoint(map(str.lower, names))
    return are_places or bool((ends := headings.named_ends(names)) and len(names[ends[0]]) > 1)


def is_split_frame(source: Mapping[Any, Any]) -> bool:
    """As DataFrame.to_dict("split") gives it."""
    return (
        {"columns", "data"} <= source.keys() <= {"index", "columns", "data"}
        and all(isinstance(value, list) for value in source.values())
        and all(isinstance(name, Hashable) for name in source["columns"])
        and all(isinstance(row, list) for row in source["data"])
    )


def has_typed_lists(source: Mapping[Any, str]) -> bool:
    """Whether the values are text that lists the keys, as "b, c" does."""
    return holds_lists(set(map(str, source)), ((str(key), text) for key, text in source.items()), False)


def has_headings(source: Mapping[Any, Any]) -> bool:
    """For a format that builds the conflicts, where a dict may also go from each name to its row."""
    names = {headings.bare(str(key)) for key in source}
    return not names.isdisjoint(
        ("start", "x", "lat", "latitude", "name", "id", "group", "members", "student")
    )


def from_dict(source: Mapping[Hashable, Any], is_told: bool) -> tuple[Parsed, str]:
    """`is_told` says that the user has named the format, so that the values are neighbors as they stand."""
    for label, others in source.items():
        if isinstance(others, str | bytes) or not isinstance(others, Iterable):
            raise InputError(f"expected the neighbors of vertex {shown(label)}, found {shown(others)}")
    lists = {label: list(others) for label, others in source.items()}
    warnings: list[str] = []
    if all(isinstance(others, Mapping) for others in source.values()):
        lists = lists if is_told else _without_zeros(source, warnings)
    elif not is_told and _is_matrix(lists):
        return from_rows(lists), "matrix"
    else:
        lists = _without_weights(lists, warnings)
    lists = _respelled(lists)
    parsed = from_edges([(label, other) for label, others in lists.items() for other in others], lists)
    may_be_table = all(isinstance(key, str) for key in lists) and len({len(v) for v in lists.values()}) == 1
    if (
        may_be_table
        and not is_told
        and len(lists) > 1
        and parsed.edges.size
        and parsed.edges[:, 1].min() >= len(lists)
    ):
        warnings.append("no key is a neighbor; if the keys are headings, --columns picks the edge's two")
    parsed.warnings += warnings
    return parsed, "adjlist"


def from_rows(rows: Mapping[Hashable, Any]) -> Parsed:
    """A dict from each vertex to its row of the adjacency matrix."""
    if not _is_square(rows):
        raise InputError("an adjacency matrix must be square, and hold numbers")
    matrix = np.nan_to_num(np.array([list(row) for row in rows.values()], dtype=complex))
    return matrix_entries(list(rows), pairs(np.argwhere(matrix)), not np.isin(matrix, (0, 1)).all())


def _is_square(rows: Mapping[Any, Any]) -> bool:
    return all(
        isinstance(row, Collection) and len(row) == len(rows) and all(isinstance(x, _NUMBER) for x in row)
        for row in rows.values()
    )


def _is_matrix(lists: Mapping[Any, list[Any]]) -> bool:
    """A list of neighbors has no item twice, and seldom the vertex 0 just where a diagonal would be."""
    if len(lists) < 2 or not _is_square(lists):
        return False
    rows = list(lists.values())
    is_hollow = not any(row[place] for place, row in enumerate(rows))
    is_binary = all(x in (0, 1) for row in rows for x in row)
    return (is_binary and (is_hollow or len(rows) > 2)) or (is_hollow and len(rows) > 2)


def _without_zeros(source: Mapping[Hashable, Any], warnings: list[str]) -> dict[Hashable, list[Any]]:
    """A zero is no edge if the values are flags, or if every pair has one. Else it may be a weight."""
    values = [x for row in source.values() for x in row.values()]
    if values and all(x is None or isinstance(x, _NUMBER) for x in values):
        n = len(source)
        is_full = (
            len(values) >= n * (n - 1) // 2
            and len({frozenset((u, v)) for u in source for v in source[u] if u != v}) >= n * (n - 1) // 2
        )
        has_zeros = any(x is not None and (not x or x != x) for x in values)
        if has_zeros and (is_full or all(x in (0, 1) for x in values)):
            lists = {u: [v for v, x in row.items() if x and x == x] for u, row in source.items()}
            known = {*source, *map(str, source)}
            return lists | {
                v: [] for row in source.values() for v in row if v not in known and str(v) not in known
            }
        if has_zeros:
            warnings.append("a neighbor with the value 0 counts as an edge: leave it out if it is none")
    return {label: list(row) for label, row in source.items()}


def _without_weights(lists: dict[Hashable, list[Any]], warnings: list[str]) -> dict[Hashable, list[Any]]:
    """Items may be (neighbor, weight), (weight, neighbor) or whole edges, unless such pairs are vertices."""
    items = [(label, item) for label, others in lists.items() for item in others]
    if not items or not all(isinstance(item, tuple | list) and len(item) in (2, 3) for _, item in items):
        return lists
    keys = {_spelling(key) for key in lists}
    if any(_spelling(item) in keys for _, item in items):
        return lists
    if all(_spelling(item[0]) == _spelling(label) for label, item in items):
        place = 1
    else:
        known = [sum(_spelling(item[place]) in keys for _, item in items) for place in (0, 1)]
        are_data = [all(isinstance(item[p], Number | Mapping) for _, item in items) for p in (0, 1)]
        kind = type(next(iter(lists)))
        place = int(are_data[0] and not are_data[1] and (known[1] > 0 or not known[0]))
        if all(are_data) and known[1] == len(items) > known[0] == 0:
            place = 1
        is_alike = all(isinstance(item[place], kind) for _, item in items)
        if not (known[place] or (is_alike and are_data[1 - place])):
            return lists
    warnings.append(EDGE_WEIGHTS)
    return {label: [item[place] for item in others] for label, others in lists.items()}


def _spelling(item: Any) -> str:
    """The same for 1 and numpy.int64(1), and for what JSON makes of them."""
    return str(item) if not isinstance(item, tuple | list) else f"({', '.join(map(str, item))})"


def _respelled(lists: dict[Any, list[Any]]) -> dict[Hashable, list[Any]]:
    """JSON turns the key 0 into "0", but not the neighbor 0. Then the numbers are meant."""
    kinds = {isinstance(other, str) for others in lists.values() for other in others}
    if kinds == {False} and all(isinstance(key, str) for key in lists):
        spelled = {
            _spelling(other): other
            for others in lists.values()
            for other in others
            if isinstance(other, Hashable)
        }
        if all(key in spelled or re.fullmatch("0|-?[1-9][0-9]{0,17}", key) for key in lists):
            return {spelled[key] if key in spelled else int(key): others for key, others in lists.items()}
    keys = {_spelling(key): key for key in lists}
    if len(keys) < len(lists) or kinds | {isinstance(key, str) for key in lists} != {True, False}:
        return lists
    return {label: [keys.get(_spelling(other), other) for other in others] for label, others in lists.items()}
