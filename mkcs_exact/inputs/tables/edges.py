"""Tables with an edge in each row."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from mkcs_exact.inputs.common import limits
from mkcs_exact.inputs.common.edge_data import in_column
from mkcs_exact.inputs.common.numbers import counted, is_number, shown
from mkcs_exact.inputs.common.parsed import DIRECTED, EDGE_WEIGHTS, Parsed
from mkcs_exact.inputs.common.reading import Reading
from mkcs_exact.inputs.tables import doubts, headings
from mkcs_exact.inputs.tables.columns import Columns
from mkcs_exact.inputs.tables.declared import Declared
from mkcs_exact.inputs.tables.labels import labeled, read_names
from mkcs_exact.inputs.tables.lists import means_nobody
from mkcs_exact.inputs.tables.matrix import WIDEST_EDGE_LIST
from mkcs_exact.inputs.tables.sheet import Sheet
from mkcs_exact.inputs.tables.where import passing, tested_column
from mkcs_exact.inputs.text.cells import Indices, Table, line_error
from mkcs_exact.model.graph import Ints, Mask
from mkcs_exact.support.errors import InputError

_ARROW = re.compile(r"<?[-=]+>?|[↔→,]")
_LONGEST_MARKER = 14


@dataclass(frozen=True)
class Ends:
    """The two columns of an edge, and whether anything but their place says so."""

    columns: tuple[int, int] = (0, 1)
    are_named: bool = False
    has_index: bool = False
    warning: str | None = None


def choose_ends(columns: Columns, reading: Reading) -> Ends:
    if reading.columns:
        if len(found := columns.find_all(reading.columns)) != 2:
            raise InputError("--columns takes two names or numbers for an edge, as in --columns 2,3")
        return Ends((found[0], found[1]), True)
    sheet, sample = columns.sheet, columns.sample
    names = [headings.simple(heading) for heading in columns.headings]
    has_index = len(names) > 2 and _is_index(columns)
    if named := headings.named_ends(columns.headings) or next(iter(headings.twins(columns.headings)), None):
        return Ends(named, True, has_index)
    owner, neighbor = columns.headed(headings.NAMES), columns.headed(headings.ONE_NEIGHBOR)
    if owner is not None and neighbor is not None and _share_names(columns, owner, neighbor):
        return Ends((owner, neighbor), True)
    if names[:2] == ["id", "label"]:
        raise InputError("this is a table of nodes (Id, Label): export the table of edges")
    if columns.width <= 2 or not sheet.rows.size:
        return Ends()
    if len(second := set(sample[1]) - {""}) == 1 and _ARROW.fullmatch(second.pop()):
        return Ends((0, 2), True)
    counts_rows = len(sheet.rows) > 1 and sheet.counts_rows(sheet.rows)
    if names and headings.lists_neighbors(columns.headings[min(1, len(names) - 1)]):
        has_index = counts_rows = False
    has_index = has_index or (counts_rows and _ends_follow_index(sheet.table, sheet.rows))
    tail, head = (1, 2) if has_index else (0, 1)
    words = [c for c, cells in enumerate(sample) if any(x and not is_number(x) for x in cells[:50])]
    # Numbers beside names are data, but a name beside two columns of numbers is a remark.
    if names and not has_index and len(words) == 2 and not (len(names) > 3 and words[0] > 1):
        tail, head = words
    warning = None
    if (names or counts_rows) and not (has_index and len(names) == 3 and names[0] in headings.ROW_NUMBERS):
        chosen = f"{columns.title(tail)} and {columns.title(head)}"
        warning = f"the edges are read from columns {chosen}; --columns A,B picks others"
    return Ends((tail, head), bool(names) or has_index, has_index, warning)


def _share_names(columns: Columns, owner: int, neighbor: int) -> bool:
    """An id that comes up twice is no row's number, and a column of yes and no names no neighbors."""
    owners, neighbors = columns.sample[owner], set(columns.sample[neighbor])
    return len(set(owners)) < len(owners) and len(neighbors) > 2 and not neighbors.isdisjoint(owners)


def _is_index(columns: Columns) -> bool:
    """An id that comes up twice, beside numbers or names like it, is a vertex's and not the row's."""
    name, first = headings.simple(columns.headings[0]), columns.sample[0]
    is_vertex = len(set(first)) < len(first) and not set(first).isdisjoint(columns.sample[1])
    return name in headings.ROW_NUMBERS or (name in headings.IDENTIFIERS and not is_vertex)


def _ends_follow_index(table: Table, rows: Ints) -> bool:
    """A weighted path also counts its rows. An index runs past the vertices, or stands beside names."""
    if (table.widths[rows] < 3).any():
        return False
    second, third = table.integers(table.cells(rows, 1, 2)).T
    if not any(is_number(word) for word in table.words(rows[0], most=3)[1:]):
        return True
    return bool(min(second.min(), third.min()) >= 0 and len(rows) > max(second.max(), third.max()) + 1)


def read(columns: Columns, ends: Ends, declared: Declared, reading: Reading) -> Parsed:
    sheet = columns.sheet
    if not sheet.rows.size and declared.vertices is None and reading.vertices is None:
        raise InputError("the file lists no edges")
    limits.check_listed_edges(len(sheet.rows))
    warnings = [ends.warning] if ends.warning else []
    if reading.columns is None:
        warnings += doubts.settle(doubts.about_the_ends(columns, ends.columns), reading)
        _refuse_extra_cells(columns)
    if not ends.are_named and reading.format is None:
        _refuse_unclear_columns(replace(sheet, rows=_rows_with_edges(sheet)))
    parsed = _read_rows(columns, ends, declared, reading)
    if reading.where is not None:
        parsed = _filtered(parsed, columns, ends, reading)
    warnings += doubts.settle(doubts.about_the_rest(columns, ends.columns, parsed, reading), reading)
    if reading.format is None and declared.vertices is None:
        warnings += doubts.settle(doubts.about_zero(parsed), reading)
    used = tested_column(columns, reading) | dict.fromkeys(ends.columns, "end")
    parsed.warnings = [*sheet.warnings, *warnings, *parsed.warnings]
    if not (reading.where and reading.columns):
        parsed.warnings += _unread_data(columns, {*used, *[0] * ends.has_index}, declared)
    parsed.layout = columns.layout(used)
    return parsed


def _read_rows(columns: Columns, ends: Ends, declared: Declared, reading: Reading) -> Parsed:
    sheet = columns.sheet
    cells, lone, notes = _cells(sheet, ends.columns, reading)
    if declared.numbered_in_range:
        sheet.table.counts(cells, "a vertex number")
    codes, names = read_names(sheet, cells, trusted=reading.format is not None)
    parsed = labeled(codes, names, reading.vertices, declared)
    if isinstance(names, list):
        parsed.warnings += _names_like_comments(sheet)
    for column in columns.others(ends.columns):
        name = columns.heading(column) or ("" if columns.width == 3 else str(column + 1))
        parsed.edge_data[name] = partial(in_column, sheet.table, sheet.rows, column, parsed.edges)
    if lone.any():
        _refuse_stray_names(sheet, parsed, lone, max(ends.columns))
        parsed.edges = parsed.edges[~lone]
        line = sheet.rows[lone][0] + 1
        notes.append(f"a row with one name adds a vertex and no edge ({lone.sum():,} from line {line})")
    parsed.warnings += notes
    return parsed


def _filtered(whole: Parsed, columns: Columns, ends: Ends, reading: Reading) -> Parsed:
    """A table of every pair measures one population, so its vertices all stay."""
    is_complete = doubts.lists_every_pair(whole) and len(whole.edges) == len(columns.sheet.rows)
    kept = passing(columns, reading, may_be_none=is_complete)
    if is_complete:
        sheet, edges = columns.sheet, whole.edges[kept]
        data = {
            columns.heading(column): partial(in_column, sheet.table, sheet.rows[kept], column, edges)
            for column in columns.others(ends.columns)
        }
        return replace(whole, edges=edges, declared_edges=None, edge_data=data)
    parsed = _read_rows(columns.only(kept), ends, Declared(), reading)
    if lost := len(whole.labels) - len(parsed.labels):
        parsed.warnings.append(
            f"--where leaves out {counted(lost, 'vertex', 'vertices')} that no kept row names;"
            " --vertex-table adds them as isolated"
        )
    return parsed


def _cells(sheet: Sheet, columns: tuple[int, int], reading: Reading) -> tuple[Indices, Mask, list[str]]:
    """Two cells for each row, the rows in which both are the one cell that has a name, and warnings."""
    table, rows = sheet.table, sheet.rows
    if columns == (0, 1):
        cells = table.first[rows][:, None] + np.minimum(
            table.widths[rows][:, None] - 1, columns, dtype=np.int32
        )
    else:
        cells = table.cells(rows, *columns)
    empty = table.lengths(cells) == 0
    empty[:, 1] |= cells[:, 0] == cells[:, 1]
    for row in rows[empty.all(axis=1)][:1]:
        raise line_error(row, f"{table.quote(row)} has no vertex in the edge's columns; see --columns")
    notes = []
    if reading.format is None and (marker := _marker(table, cells)):
        empty[:, 1] |= np.isin(cells[:, 1], table.find(marker))
        notes.append(f"{shown(marker)} is taken to mean no neighbor; --format csv reads it as a name")
    cells[empty] = cells[:, ::-1][empty]
    return cells, empty.any(axis=1), notes


def _marker(table: Table, cells: Indices) -> str | None:
    """A word such as "none" or "-" that stands in the second column, in rows of their own."""
    heads = cells[table.lengths(cells[:, 1]) <= _LONGEST_MARKER, 1]
    heads = heads[np.isin(table.first_bytes(heads), list(b"-.?/(<#nNkK\xe2"))]
    for marker in filter(means_nobody, table.distinct(heads)[1]):
        marked = np.isin(cells, table.find(marker))
        if marked[:, 0].any():
            continue
        codes = table.distinct(cells)[0]
        others = codes[~marked[:, 1]]
        # Lists that name each edge from one end only may mark a vertex that has edges.
        if not np.isin(codes[marked[:, 1], 0], others[:, 0] if means_nobody(marker, True) else others).any():
            return marker
    return None


def _refuse_stray_names(sheet: Sheet, parsed: Parsed, lone: Mask, last_column: int) -> None:
    """A name alone in its row says something only if it is a new vertex, or if all are listed so."""
    table, rows = sheet.table, sheet.rows
    alone, in_edges = parsed.edges[:, 0], parsed.edges[~lone]
    if np.isin(in_edges, alone[lone]).all() and in_edges.size:
        return
    is_short = table.widths[rows] <= last_column
    has_edges = lone & np.isin(alone, in_edges)
    if sheet.verbatim and has_edges.any():
        raise line_error(rows[has_edges][0], f"{table.quote(rows[has_edges][0])} lacks a vertex")
    if not isinstance(parsed.labels[0], str) and (has_edges & is_short).any():
        raise table.cut_short(rows[has_edges & is_short][0])
    names = set(map(str, parsed.labels))
    for place in np.flatnonzero(lone & is_short)[:1000]:
        parts = re.split(r"\s*[-–,;:|]+\s*", str(parsed.labels[alone[place]]))
        if not in_edges.size or (len(parts) > 1 and (names.issuperset(parts) or is_short.mean() > 0.5)):
            line = rows[place]
            raise line_error(line, f"expected an edge's two vertices, found only {table.quote(line)}")


def _rows_with_edges(sheet: Sheet) -> Ints:
    rows = sheet.rows[sheet.table.widths[sheet.rows] > 1]
    # Beside longer rows, a number alone is more likely a list of neighbors than a lone vertex.
    is_numeric = rows.size and all(map(is_number, sheet.table.words(rows[0], most=3)))
    return rows if rows.size and not (is_numeric and sheet.table.widths[rows].max() > 2) else sheet.rows


def _refuse_extra_cells(columns: Columns) -> None:
    """A name with a separator in it, and no quotes around it, shifts the rest of its row."""
    table, rows, width = columns.sheet.table, columns.sheet.rows, len(columns.headings)
    longer = rows[table.widths[rows] > width] if width else rows[:0]
    for row in longer[table.lengths(table.first[longer] + width) > 0][:1]:
        options = "--columns A,B picks two, --format adjlist or groups reads them all"
        raise line_error(row, f"{table.quote(row)} has more cells than the header; {options}")


def _refuse_unclear_columns(sheet: Sheet) -> None:
    """Without a header, whatever follows the first two cells must look like an edge's data."""
    table, rows = sheet.table, sheet.rows
    widths = table.widths[rows]
    if widths.max(initial=0) == 1:
        raise line_error(rows[0], f"expected an edge's two vertices, found only {table.quote(rows[0])}")
    if widths.max(initial=2) == 2:
        return
    options = "--columns 1,2 reads an edge from each line, --format adjlist or metis lists of neighbors"
    options += ", --format groups sets that all conflict"
    if sheet.delimited:
        # A spreadsheet pads its short rows.
        widths = np.add.reduceat(table.lengths(table.all_cells(rows)) > 0, np.cumsum(widths) - widths)
    usual = int(np.bincount(widths).argmax())
    if (odd := rows[widths != usual]).size:
        if odd[0] == rows[-1] and widths[-1] < usual and len(rows) > 2:
            raise table.cut_short(rows[-1])
        if not _has_fractions(table, rows[widths > 2][:50]):
            found = counted(int(widths[widths != usual][0]), "cell")
            raise line_error(odd[0], f"{table.quote(odd[0])} has {found}, other lines {usual}; {options}")
    sample = [table.words(row, most=3) for row in rows[widths > 2][:50]]
    numeric = [all(is_number(words[column]) for words in sample) for column in range(3)]
    unclear = usual > WIDEST_EDGE_LIST or any(
        len({words[c] for words in sample}) == 1 and not numeric[c] and numeric[1 - c] for c in (0, 1)
    )
    if unclear or not (numeric[2] or all(numeric[:2]) or sheet.delimited):
        raise line_error(
            rows[0], f"cannot tell which cells of {table.quote(rows[0])} are the edge; {options}"
        )
    if sheet.delimited and not numeric[2]:
        sheet.warnings.append("the edges are read from columns 1 and 2; --columns A,B picks others")


def _has_fractions(table: Table, rows: Ints) -> bool:
    """A third cell such as 0.5 is a weight; a whole number could be one more neighbor."""
    thirds = [table.words(row, most=3)[2] for row in rows]
    return bool(thirds) and all(is_number(third) and not third.isdigit() for third in thirds)


def _names_like_comments(sheet: Sheet) -> list[str]:
    table = sheet.table
    if sheet.delimited or not sheet.rows.size:
        return []
    lines = table.filled_lines()
    marked = lines[np.isin(table.initials(lines), list(b"#%"))]
    alike = (table.widths[marked] == table.widths[sheet.rows[0]]) & (table.lengths(table.first[marked]) > 1)
    return [f"line {line + 1}, {table.quote(line)}, is taken as a comment" for line in marked[alike][:1]]


def _unread_data(columns: Columns, used: set[int], declared: Declared) -> list[str]:
    others = {cell for column in columns.others(used) for cell in columns.sample[column][:50]}
    others = {cell for cell in others if cell and not _ARROW.fullmatch(cell)}
    directed = declared.directed or "directed" in {cell.lower() for cell in others}
    return [DIRECTED] * directed + [EDGE_WEIGHTS] * bool(others)
