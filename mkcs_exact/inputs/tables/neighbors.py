"""Tables with a vertex in each row, and its neighbors in one cell or across columns."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from mkcs_exact.inputs.common import limits
from mkcs_exact.inputs.common.numbers import is_number, shown, whole_number
from mkcs_exact.inputs.common.parsed import EDGE_WEIGHTS, Parsed, pairs
from mkcs_exact.inputs.common.reading import Reading
from mkcs_exact.inputs.tables import headings
from mkcs_exact.inputs.tables.columns import MOST_COLUMNS, Columns, filled_down
from mkcs_exact.inputs.tables.header import split_header
from mkcs_exact.inputs.tables.labels import labeled, numbers_if_whole, read_names
from mkcs_exact.inputs.tables.lists import Splitter, holds_lists, is_torn, means_nobody
from mkcs_exact.inputs.tables.sheet import Sheet
from mkcs_exact.inputs.tables.where import named_columns, passing, tested_column
from mkcs_exact.inputs.text.cells import line_error
from mkcs_exact.support.errors import InputError

_MOST_OWNERS_TRIED = 3
_LONG_LIST = 20_000
_WITH_WEIGHT = re.compile(r"(.+?) ?(?:[:=] ?[-\d.]+|\([-\d.]+\)|\[[-\d.]+\])")


@dataclass(frozen=True)
class NeighborColumns:
    owner: int
    listed: list[int]


def find(columns: Columns, reading: Reading) -> NeighborColumns | None:
    """The column of vertices and those of their neighbors, unless the table may as well list edges."""
    if reading.columns is not None and reading.format is None:
        owner, *listed = columns.find_all(reading.columns)
        return NeighborColumns(owner, listed) if len(listed) > 1 else None
    if reading.format in ("csv", "edgelist") or not columns.sheet.rows.size:
        return None
    if columns.width <= 2 or len(columns.sheet.rows) > limits.MAX_VERTICES:
        return None
    if headings.named_ends(columns.headings):
        return None
    in_series = headings.series(columns.headings)
    owners = [
        column
        for column, cells in enumerate(columns.sample if columns.headings else columns.sample[:1])
        if all(cells) and len(set(cells)) == len(cells) and column not in in_series
        if not headings.lists_neighbors(columns.heading(column))
    ]
    owners.sort(key=lambda column: headings.simple(columns.heading(column)) in headings.ROW_NUMBERS)
    found = [
        (share, NeighborColumns(owner, listed))
        for owner in owners[:_MOST_OWNERS_TRIED]
        for share, listed in [_listed_beside(columns, owner)]
        if listed
    ]
    return max(found, key=lambda each: each[0])[1] if found else None


def among_ends(columns: Columns, ends: tuple[int, int]) -> NeighborColumns | None:
    """The same, for what looks like the two columns of an edge: one may hold lists, or skip repeats."""
    table, rows = columns.sheet.table, columns.sheet.rows
    if not rows.size or max(ends) >= len(columns.sample):
        return None
    # In a long list of edges, a sample without lists or gaps is enough. Later lists are refused as names.
    if len(rows) > _LONG_LIST and not _may_hold_lists(columns, ends):
        return None
    texts = {column: columns.texts(column) for column in ends}
    for owner, listed in (ends, ends[::-1]):
        is_announced = headings.lists_neighbors(columns.heading(listed))
        if holds_lists(set(texts[owner]) - {""}, zip(texts[owner], texts[listed], strict=True), is_announced):
            return NeighborColumns(owner, [listed])
    if headings.lists_neighbors(columns.heading(ends[0])) > headings.lists_neighbors(
        columns.heading(ends[1])
    ):
        ends = ends[::-1]
    tails, heads = texts[ends[0]], texts[ends[1]]
    gaps = [place for place, (tail, head) in enumerate(zip(tails, heads, strict=True)) if head and not tail]
    if not gaps or not gaps[0]:
        return None
    # A name alone in the second column may be a vertex without edges, but not if it has some.
    uses = Counter(tails + heads)
    if all(uses[heads[place]] == 1 for place in gaps):
        columns.sheet.warnings.append(f"{_gap(columns, gaps[0])}; --format adjlist takes the one above")
        return None
    if len(gaps) == 1:
        cause = f"{table.quote(rows[gaps[0]])} has no first vertex; --format adjlist takes the one above"
        raise line_error(rows[gaps[0]], cause)
    columns.sheet.warnings.append(f"{_gap(columns, gaps[0])}: here and below, the one above is taken")
    return NeighborColumns(ends[0], [ends[1]])


def _may_hold_lists(columns: Columns, ends: tuple[int, int]) -> bool:
    tails, heads = (columns.sample[column] for column in ends)
    marks = [{mark for cell in cells for mark in re.findall(r"\W", cell)} for cells in (tails, heads)]
    return marks[0] != marks[1] or not all(tails)


def _gap(columns: Columns, place: int) -> str:
    return f"line {columns.sheet.rows[place] + 1} has no first vertex"


def read_as_told(sheet: Sheet, reading: Reading) -> Parsed:
    """For `--format adjlist`: unless headings or options say more, the first cell is the vertex."""
    is_plain = not (sheet.delimited or reading.columns or reading.where)
    top = sheet.table.words(sheet.rows[0], most=MOST_COLUMNS) if sheet.rows.size else []
    is_known = any(map(headings.lists_neighbors, top)) or headings.series(top) or headings.named_ends(top)
    if reading.header is None and not named_columns(reading):
        reading = replace(
            reading, header=bool(is_known) and not is_plain and not sheet.recurs(sheet.rows[0], top)
        )
    columns = split_header(sheet, reading) if reading.header is not False else Columns(sheet, [])
    if is_plain and not any(mark in sheet.table.data for mark in (b",", b";")):
        return _read_words(columns.sheet, reading)
    owner, *listed = columns.find_all(reading.columns) if reading.columns else range(max(columns.width, 1))
    found = None if reading.columns or not columns.headings else find(columns, reading)
    return read(columns, found or NeighborColumns(owner, listed), reading)


def _read_words(sheet: Sheet, reading: Reading) -> Parsed:
    """NetworkX's lists may be long, and need no look at each cell."""
    table, rows = sheet.table, sheet.rows
    cells = table.all_cells(rows)
    owners = np.repeat(table.first[rows], table.widths[rows])
    codes, names = read_names(sheet, np.column_stack([owners, cells]), trusted=True)
    parsed = labeled(codes[owners != cells], names, reading.vertices)
    parsed.warnings += sheet.warnings
    return parsed


def _listed_beside(columns: Columns, owner: int) -> tuple[float, list[int]]:
    """The columns that name the vertices of column `owner`, and the share of their names that do."""
    others = [column for column in range(len(columns.sample)) if column != owner]
    if not columns.headings:
        others = list(range(1, columns.width))
        return 1, others if _point_back(columns, owner, others) else []
    names, own = set(columns.texts(owner)), columns.sample[owner]
    numeric = all(map(is_number, own))
    split = Splitter(names, [cell for column in others for cell in columns.sample[column]])
    listed, shares, has_lists = [], [], False
    for column in others:
        heading, cells = columns.heading(column), columns.sample[column]
        announced = headings.lists_neighbors(heading)
        found = [n for name, cell in zip(own, cells, strict=True) for n in split(cell) if n != name]
        share = sum(name in names for name in found) / max(len(found), 1)
        is_decimal = not announced and all(is_number(cell) for cell in cells if cell)
        is_list = not is_decimal and share > 0 and holds_lists(names, zip(own, cells, strict=True), announced)
        runs_on = column - 1 in listed and headings.is_blank(heading)
        if is_list or announced or runs_on or (share > 0.5 and not numeric):
            listed.append(column)
            shares.append(share)
            has_lists |= is_list
    in_series = headings.series(columns.headings)
    if set(in_series) & set(listed):
        listed = sorted({*listed, *in_series})
    elif numeric and not has_lists and len(listed) < 2:
        listed = in_series or others
        return 1, listed if _point_back(columns, owner, listed) else []
    # An index may run over the numbers of the vertices in Conflict A and Conflict B.
    is_index = headings.simple(columns.heading(owner)) in headings.ROW_NUMBERS + headings.IDENTIFIERS
    if numeric and is_index and len(listed) == 2 and not has_lists:
        has_gaps = not all(all(columns.sample[column]) for column in listed)
        return 1, listed if has_gaps or _point_back(columns, owner, listed) else []
    if not any(shares) or (len(listed) < 2 and not has_lists):
        return 0, []
    beyond = range(len(columns.sample), columns.width) if len(columns.sample) - 1 in listed else []
    return max(shares), [*listed, *beyond]


def _point_back(columns: Columns, owner: int, listed: list[int]) -> bool:
    """Whether every vertex is among the neighbors of its neighbors, which is rare by chance."""
    own = columns.texts(owner)
    names = set(own)
    first = {columns.sample[column][0] for column in listed[:10]}
    if len(names) < len(own) or not all(not text or text in names or means_nobody(text) for text in first):
        return False
    places, codes, texts = columns.filled(listed)
    arcs = {(own[place], texts[code]) for place, code in zip(places.tolist(), codes.tolist(), strict=True)}
    arcs = {(tail, head) for tail, head in arcs if tail != head and not means_nobody(head)}
    return len(arcs) > len(own) and all((head, tail) in arcs for tail, head in arcs)


def read(columns: Columns, found: NeighborColumns, reading: Reading) -> Parsed:
    sheet, owners = columns.sheet, filled_down(columns.texts(found.owner))
    if owners and not owners[0]:
        raise line_error(sheet.rows[0], f"{sheet.table.quote(sheet.rows[0])} names no vertex")
    places, codes, texts = columns.filled(found.listed)
    names = set(owners)
    is_one_cell = not (np.diff(places) == 0).any()
    rows_of_cells = (
        (owners[place], texts[code]) for place, code in zip(places.tolist(), codes.tolist(), strict=True)
    )
    has_lists = holds_lists(names, rows_of_cells, is_announced=is_one_cell and len(names) == len(owners))
    split = Splitter(names, texts)
    parts = [split(text) if has_lists else [text] for text in texts]
    if len(found.listed) > 1 and "0" not in names and all(name.isdigit() for name in names):
        parts = [[name for name in each if name != "0"] for each in parts]  # Padding.
    lists: list[list[str]] = [[] for _ in owners]
    for place, code in zip(places.tolist(), codes.tolist(), strict=True):
        lists[place] += parts[code]
    rows = zip(owners, lists, passing(columns, reading), strict=True)
    parsed = from_lists([(owner, listed) for owner, listed, kept in rows if kept], reading, sheet.verbatim)
    is_filled_down = is_one_cell and all(len(each) < 2 for each in parts)
    if not (reading.is_explicit or is_filled_down) and not any(
        headings.lists_neighbors(columns.heading(c)) for c in found.listed
    ):
        other = "--format csv reads a cell as one name" if is_one_cell else "--format groups joins them all"
        parsed.warnings.append(f"each row is read as a vertex and its neighbors; {other}")
    parsed.warnings += sheet.warnings
    used = {found.owner: "vertex"} | dict.fromkeys(found.listed, "neighbors")
    parsed.layout = columns.layout(tested_column(columns, reading) | used)
    return parsed


def from_lists(rows: Iterable[tuple[str, list[str]]], reading: Reading, verbatim: bool = False) -> Parsed:
    """The graph of these vertices, each with the names of its neighbors."""
    rows = list(rows)
    if not rows:
        raise InputError("the file lists no edges")
    limits.check_listed_edges(sum(len(listed) for _, listed in rows))
    owners = {owner for owner, _ in rows}
    meant = {name: _meant(name, owners) for _, listed in rows for name in listed if name not in owners}
    index: dict[str, int] = {}
    ends: list[int] = []
    for owner, listed in rows:
        vertex = index.setdefault(owner, len(index))
        for name in listed:
            if name := meant.get(name, name):
                ends += vertex, index.setdefault(name, len(index))
    codes, names = pairs(ends), list(index)
    parsed = labeled(*((codes, names) if verbatim else numbers_if_whole(codes, names)), reading.vertices)
    uses = Counter(name for _, listed in rows for name in listed)
    if len(owners) > 2 and owners.isdisjoint(uses) and uses.total() > len(uses) and not reading.is_explicit:
        parsed.warnings.append("no neighbor has a row of its own; --format groups joins all in a list")
    if blank := [name for name, vertex in meant.items() if not vertex]:
        parsed.warnings.append(f"{shown(blank[0])} is taken to mean no neighbor")
    parsed.warnings += [EDGE_WEIGHTS] * any(_WITH_WEIGHT.fullmatch(n) for n in meant if meant[n] != n)
    return parsed


def _meant(name: str, owners: set[str]) -> str:
    """The vertex that is meant by a neighbor without a row of its own, or "" for none."""
    if name.isalnum() and not means_nobody(name):
        return name
    if means_nobody(name) or (name == "-1" and not any(owner.startswith("-") for owner in owners)):
        return ""
    if name[:-1] in owners and name[-1] in ".;":
        return name[:-1]
    if (weighted := _WITH_WEIGHT.fullmatch(name)) and not any(map(_WITH_WEIGHT.fullmatch, owners)):
        return weighted[1]
    if (number := whole_number(name)) is not None and str(number) in owners:
        return str(number)
    if is_torn(name) or (name[0] == '"' and name.count('"') == 1):
        raise InputError(
            f"{shown(name)} is only part of a name or of a list: list the neighbors' names alone"
        )
    return name
