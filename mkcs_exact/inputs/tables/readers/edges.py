"""Tables with an edge in each row."""

from __future__ import annotations

import re
from functools import partial

import numpy as np

from mkcs_exact.inputs.common import limits
from mkcs_exact.inputs.common.edge_data import in_column
from mkcs_exact.inputs.common.numbers import counted, shown
from mkcs_exact.inputs.common.parsed import Parsed, lists_every_pair, pairs
from mkcs_exact.inputs.common.reading import Reading
from mkcs_exact.inputs.tables.cells.sheet import Declared, Sheet
from mkcs_exact.inputs.tables.columns import Columns
from mkcs_exact.inputs.tables.layout import Proposal
from mkcs_exact.inputs.tables.readers.labels import labeled, read_names
from mkcs_exact.model.graph import Ints, Mask
from mkcs_exact.model.instance import UNNAMED
from mkcs_exact.support.errors import InputError


def read(layout: Proposal, reading: Reading) -> Parsed:
    columns, sheet = layout.columns, layout.columns.sheet
    declared = sheet.declared
    if declared.right not in (None, declared.vertices):
        declared = Declared(edges=declared.edges)  # Two sides, which the user wants read as one set.
    if not sheet.rows.size and declared.vertices is None and reading.vertices is None:
        raise InputError("the file lists no edges")
    limits.check_listed_edges(len(sheet.rows))
    parsed, lines = whole, _ = _read_rows(layout, columns, declared, reading)
    if reading.where and lists_every_pair(whole) and len(lines) == len(sheet.rows):
        # A table of every pair measures one population, so its vertices all stay.
        parsed.edges, parsed.declared_edges, lines = parsed.edges[columns.kept], None, lines[columns.kept]
    elif reading.where:
        if not columns.kept.any():
            raise InputError(f"no row passes --where {' and '.join(map(shown, reading.where))}")
        parsed, lines = _read_rows(layout, columns.passing, Declared(), reading)
        if lost := len(whole.labels) - len(parsed.labels):
            note = f"--where leaves out {counted(lost, 'vertex', 'vertices')} that no kept row names"
            parsed.warnings.append(f"{note}; --vertex-table adds them as isolated")
    if reading.format is None and declared.vertices is None and _zero_may_be_nobody(parsed):
        parsed.warnings.append("0 is read as a vertex; if it means no neighbor, leave those cells empty")
    for column in (data := columns.others(layout.of())):
        name = columns.heading(column) or (UNNAMED if len(data) == 1 else str(column + 1))
        parsed.edge_data[name] = partial(in_column, sheet.table, lines, column, parsed.edges)
    return parsed


def _read_rows(
    layout: Proposal, columns: Columns, declared: Declared, reading: Reading
) -> tuple[Parsed, Ints]:
    """The graph, and the line of each of its edges."""
    sheet, ends = columns.sheet, layout.of("source", "target")
    table, rows = sheet.table, sheet.rows
    if len(ends) > 2:
        index: dict[str, int] = {}
        both = zip(*(columns.texts(*layout.of(role)) for role in ("source", "target")), strict=True)
        edges = pairs([index.setdefault(name, len(index)) for edge in both for name in edge])
        if "" in index:
            raise columns.complaint(np.argwhere(edges == index[""])[0, 0], "{} lacks a vertex")
        return labeled(edges, list(index), reading.vertices), rows
    if ends == (0, 1):
        cells = table.first[rows][:, None] + np.minimum(table.widths[rows][:, None] - 1, ends, dtype=np.int32)
    else:
        cells = table.cells(rows, *ends)
    empty = table.lengths(cells) == 0
    empty[:, 1] |= cells[:, 0] == cells[:, 1]
    for place in np.flatnonzero(empty.all(axis=1))[:1]:
        raise columns.complaint(place, "{} has no vertex in the edge's columns; see --columns")
    if layout.nobody:
        empty[:, 1] |= np.isin(cells[:, 1], table.find(layout.nobody))
    cells[empty] = cells[:, ::-1][empty]
    if declared.numbered_in_range:
        table.counts(cells, "a vertex number")
    codes, names = read_names(sheet, cells, trusted=reading.format is not None)
    parsed = labeled(codes, names, reading.vertices, declared)
    if isinstance(names, list):
        parsed.warnings += _names_like_comments(sheet)
    if not (lone := empty.any(axis=1)).any():
        return parsed, rows
    _refuse_stray_names(columns, parsed, lone, max(ends))
    parsed.edges = parsed.edges[~lone]
    note = f"a row with one name adds a vertex and no edge ({lone.sum():,} from line {rows[lone][0] + 1})"
    parsed.warnings.append(note)
    return parsed, rows[~lone]


def _refuse_stray_names(columns: Columns, parsed: Parsed, lone: Mask, last_column: int) -> None:
    """A name alone in its row says something only if it is a new vertex, or if all are listed so."""
    table, rows = columns.sheet.table, columns.sheet.rows
    alone, in_edges = parsed.edges[:, 0], parsed.edges[~lone]
    if np.isin(in_edges, alone[lone]).all() and in_edges.size:
        return
    is_short, has_edges = table.widths[rows] <= last_column, lone & np.isin(alone, in_edges)
    if columns.sheet.verbatim and has_edges.any():
        raise columns.complaint(int(has_edges.argmax()), "{} lacks a vertex")
    if not isinstance(parsed.labels[0], str) and (has_edges & is_short).any():
        raise table.cut_short(rows[has_edges & is_short][0])
    names = set(map(str, parsed.labels))
    for place in np.flatnonzero(lone & is_short)[:1000]:
        parts = re.split(r"\s*[-–,;:|]+\s*", str(parsed.labels[alone[place]]))
        if not in_edges.size or (len(parts) > 1 and (names.issuperset(parts) or is_short.mean() > 0.5)):
            raise columns.complaint(place, "expected an edge's two vertices, found only {}")


def _names_like_comments(sheet: Sheet) -> list[str]:
    table = sheet.table
    if sheet.delimited or not sheet.rows.size:
        return []
    lines = table.filled_lines()
    marked = lines[np.isin(table.initials(lines), list(b"#%"))]
    alike = (table.widths[marked] == table.widths[sheet.rows[0]]) & (table.lengths(table.first[marked]) > 1)
    return [f"line {line + 1}, {table.quote(line)}, is taken as a comment" for line in marked[alike][:1]]


def _zero_may_be_nobody(parsed: Parsed) -> bool:
    """Whether 0 only comes second, beside vertices of no other edge."""
    tails, heads = parsed.edges.T
    if 0 not in parsed.labels[:1] or not tails.all() or not 0 < (is_marked := heads == 0).sum() < len(heads):
        return False
    return not np.isin(parsed.edges[~is_marked], tails[is_marked]).any()
