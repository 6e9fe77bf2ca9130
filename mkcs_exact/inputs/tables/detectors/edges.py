"""Tables with an edge in each row."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import product

import numpy as np

from mkcs_exact.inputs.common.numbers import counted, is_number, shown
from mkcs_exact.inputs.common.reading import IN_ORDER, Reading
from mkcs_exact.inputs.tables import headings
from mkcs_exact.inputs.tables.cells.lists import ARROW, means_nobody
from mkcs_exact.inputs.tables.columns import Columns
from mkcs_exact.inputs.tables.detectors import rivals
from mkcs_exact.inputs.tables.detectors.matrix import WIDEST_EDGE_LIST
from mkcs_exact.inputs.tables.layout import Evidence, Proposal, Roles
from mkcs_exact.support.errors import InputError

_LONGEST_MARKER = 14


def propose(columns: Columns, stated: Roles, reading: Reading) -> Iterator[Proposal]:
    if strangers := stated.keys() - {IN_ORDER, "source", "target"}:
        raise InputError(f"{min(strangers)}= does not fit a list of edges: see --format and --vertex-table")
    if len(stated.get(IN_ORDER, stated)) not in (0, 2):
        raise InputError("--columns takes two names or numbers for an edge, as in --columns 2,3")
    if stated:
        roles = _ends(*stated[IN_ORDER]) if IN_ORDER in stated else stated
        layout = Proposal("edges", columns, roles, Evidence.HINT)
    else:
        layout = choose_ends(columns)
        is_unclear = layout.evidence == Evidence.PLACE and reading.format is None
        fault = layout.fault or _extra_cells(columns) or (_unclear(columns) if is_unclear else "")
        layout = replace(layout, fault=fault)
    if reading.format is None and len(layout.of()) == 2 and (marker := _marker(layout)):
        note = f"{shown(marker)} is taken to mean no neighbor; --format csv reads it as a name"
        layout = replace(layout, nobody=marker, notes=(*layout.notes, note))
    yield layout
    is_numeric = not columns.headings and all(x.isdigit() for c in layout.of() for x in columns.sample(c))
    if not (stated or is_numeric):
        yield from rivals.propose(layout)


def _ends(tail: int, head: int) -> Roles:
    return {"source": (tail,), "target": (head,)}


def choose_ends(columns: Columns) -> Proposal:
    sheet, sample = columns.sheet, columns.sample

    def found(tail: int, head: int, is_named: bool = True) -> Proposal:
        return Proposal("edges", columns, _ends(tail, head), Evidence(is_named))

    if named := headings.named_ends(columns.headings) or next(iter(headings.twins(columns.headings)), None):
        return found(*named)
    for owner, other in product(columns.headed(headings.NAME)[:1], columns.headed(headings.ONE_NEIGHBOR)):
        # An id that comes up twice is no row's number, and a column of yes and no names no neighbors.
        owners, others = sample(owner), set(sample(other))
        if len(set(owners)) < len(owners) and len(others) > 2 and not others.isdisjoint(owners):
            return found(owner, other)
    if list(map(headings.simple, columns.headings[:2])) == ["id", "label"]:
        return replace(found(0, 1), fault="this is a table of nodes (Id, Label): export the table of edges")
    if columns.width <= 2 or not sheet.rows.size:
        return found(0, 1, False)
    if len(second := set(sample(1)) - {""}) == 1 and re.fullmatch(ARROW, second.pop()):
        return found(0, 2)
    is_index = bool(columns.headings and columns.headed(headings.ROW_NUMBER, [0]))
    is_vertex = len(set(sample(0))) < len(sample(0)) and not set(sample(0)).isdisjoint(sample(1))
    counts_rows = len(sheet.rows) > 1 and sheet.counts_rows(sheet.rows)
    has_index = is_index or (columns.headed(headings.IDENTIFIER, [0]) and not is_vertex)
    has_index = has_index or (counts_rows and _ends_follow_index(columns))
    if headings.lists_neighbors(columns.heading(1)):
        has_index = counts_rows = False
    tail, head = (1, 2) if has_index else (0, 1)
    words = [c for c in columns.others() if any(x and not is_number(x) for x in sample(c)[:50])]
    # Numbers beside names are data, but a name beside two columns of numbers is a remark.
    if columns.headings and not has_index and len(words) == 2 and not (columns.width > 3 and words[0] > 1):
        tail, head = words
    is_guess = columns.headings or counts_rows or (sheet.delimited and 2 in words)
    note = f"the edges are read from columns {columns.title(tail)} and {columns.title(head)}"
    notes = [f"{note}; --columns A,B picks others"] * bool(is_guess and not (is_index and columns.width == 3))
    return replace(found(tail, head, bool(has_index)), notes=tuple(notes))


def _ends_follow_index(columns: Columns) -> bool:
    """A weighted path also counts its rows. An index runs past the vertices, or stands beside names."""
    table, rows = columns.sheet.table, columns.sheet.rows
    if (table.widths[rows] < 3).any():
        return False
    ends = table.integers(table.cells(rows, 1, 2))
    are_names = not any(is_number(word) for word in table.words(rows[0], most=3)[1:])
    return are_names or bool(ends.min() >= 0 and len(rows) > ends.max() + 1)


def _marker(layout: Proposal) -> str:
    """A word such as "none" or "-" that stands in the second column, in rows of their own."""
    table, rows = layout.columns.sheet.table, layout.columns.sheet.rows
    cells = table.cells(rows[table.widths[rows] > max(layout.of())], *layout.of("source", "target"))
    heads = cells[table.lengths(cells[:, 1]) <= _LONGEST_MARKER, 1]
    heads = heads[np.isin(table.first_bytes(heads), list(b"-.?/(<#nNkK\xe2"))]
    for marker in filter(means_nobody, table.distinct(heads)[1]):
        marked, codes = np.isin(cells, table.find(marker)), table.distinct(cells)[0]
        others = codes[~marked[:, 1]]
        # Lists that name each edge from one end only may mark a vertex that has edges.
        has_edges = np.isin(codes[marked[:, 1], 0], others[:, 0] if means_nobody(marker, True) else others)
        if not (marked[:, 0].any() or has_edges.any()):
            return marker
    return ""


def _extra_cells(columns: Columns) -> str:
    """A name with a separator in it, and no quotes around it, shifts the rest of its row."""
    table, rows, width = columns.sheet.table, columns.sheet.rows, len(columns.headings)
    longer = rows[table.widths[rows] > width] if width else rows[:0]
    for row in longer[table.lengths(table.first[longer] + width) > 0][:1]:
        options = "--columns A,B picks two, --format adjlist or groups reads them all"
        return f"line {row + 1}: {table.quote(row)} has more cells than the header; {options}"
    return ""


def _unclear(columns: Columns) -> str:
    """Without a header, whatever follows the first two cells must look like an edge's data."""
    sheet, table, rows = columns.sheet, columns.sheet.table, columns.sheet.rows
    if not rows.size or columns.width == 2 or (columns.headings and columns.width > 2):
        return ""
    if columns.width == 1:
        return f"line {rows[0] + 1}: expected an edge's two vertices, found only {table.quote(rows[0])}"
    # Beside longer rows, a number alone is more likely a list of neighbors than a lone vertex.
    longer = rows[table.widths[rows] > 1]
    rows = rows if all(map(is_number, table.words(longer[0], most=3))) else longer
    widths = table.widths[rows]
    if sheet.delimited:  # A spreadsheet pads its short rows.
        widths = np.add.reduceat(table.lengths(table.all_cells(rows)) > 0, np.cumsum(widths) - widths)
    usual = int(np.bincount(widths).argmax())
    sample = [table.words(row, most=3) for row in rows[widths > 2][:50]]
    options = "--columns 1,2 reads an edge from each line, --format adjlist or metis lists of neighbors"
    options += ", --format groups sets that all conflict"
    for row, width in zip(rows[widths != usual][:1], widths[widths != usual][:1].tolist(), strict=True):
        if row == rows[-1] and width < usual and len(rows) > 2:
            return str(table.cut_short(row))
        # A third cell such as 0.5 is a weight; a whole number could be one more neighbor.
        if not (sample and all(is_number(words[2]) and not words[2].isdigit() for words in sample)):
            found = f"{table.quote(row)} has {counted(width, 'cell')}"
            return f"line {row + 1}: {found}, other lines {usual}; {options}"
    numeric = [all(is_number(words[column]) for words in sample) for column in range(3)]
    is_word = any(len({x[c] for x in sample}) == 1 and not numeric[c] and numeric[1 - c] for c in (0, 1))
    if usual > WIDEST_EDGE_LIST or is_word or not (numeric[2] or all(numeric[:2]) or sheet.delimited):
        return (
            f"line {rows[0] + 1}: cannot tell which cells of {table.quote(rows[0])} are the edge; {options}"
        )
    return ""
