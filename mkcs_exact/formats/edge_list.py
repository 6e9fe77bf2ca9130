"""Lists of edges, one a row, and lists of neighbors, one vertex a row."""

from __future__ import annotations

import re

import numpy as np

from mkcs_exact.errors import InputError
from mkcs_exact.formats import limits
from mkcs_exact.formats.declared import Declared, from_comments, from_first_row
from mkcs_exact.formats.labels import numbered_vertices, read_labels
from mkcs_exact.formats.layout import Layout, lay_out
from mkcs_exact.formats.matrix import WIDEST_EDGE_LIST
from mkcs_exact.formats.numbers import counted, is_number
from mkcs_exact.formats.parsed import DIRECTED, EDGE_WEIGHTS, Parsed
from mkcs_exact.formats.reading import Reading
from mkcs_exact.formats.sheet import Sheet, read_sheet, spaced_sheet
from mkcs_exact.formats.table import Indices, Table, line_error
from mkcs_exact.graph import Ints


def read_edges(sheet: Sheet, declared: Declared, reading: Reading, expect_edges: bool) -> Parsed:
    counts = None
    if sheet.rows.size and declared.vertices is None and not reading.columns:
        counts = from_first_row(sheet, reading.header, expect_edges)
    if counts:
        layout, declared = Layout(counts[0]), counts[1]
    else:
        layout = lay_out(sheet, reading)
    table, rows = layout.sheet.table, layout.sheet.rows
    if not rows.size and declared.vertices is None and reading.vertices is None:
        raise InputError("the file lists no edges")
    limits.check_listed_edges(len(rows))
    if not layout.columns_are_named and reading.format is None:
        _refuse_unclear_columns(layout.sheet)
    cells, lone = _ends(layout)
    if declared.numbered_in_range:
        table.counts(cells, "a vertex number")
    parsed = _labeled(layout.sheet, cells, declared, reading)
    if lone.any():
        parsed.edges = parsed.edges[~lone]
        parsed.warnings.append(
            f"a row with one name adds a vertex and no edge ({lone.sum():,} from line {rows[lone][0] + 1})"
        )
    parsed.warnings += _unread_data(layout, declared, parsed)
    return parsed


def read_neighbors(text: bytes, reading: Reading) -> Parsed:
    """Each row is a vertex and its neighbors: `a b c` as NetworkX writes it, `a: b, c`, or in CSV."""
    if has_colons(text):
        sheet = spaced_sheet(re.sub(rb"(?m)^([^:#\n]*):", rb"\1 ", text).replace(b",", b" "))
    else:
        sheet = read_sheet(text, expect_csv=False)
    table, rows = sheet.table, sheet.rows[bool(reading.header) :]
    cells = table.all_cells(rows)
    owners = np.repeat(table.first[rows], table.widths[rows])
    filled = table.lengths(cells) > 0
    table.refuse(
        cells, filled & (table.lengths(owners) == 0), "the row of {} has no vertex in its first cell"
    )
    parsed = _labeled(sheet, np.column_stack([owners, cells])[filled], Declared(), reading)
    parsed.edges = parsed.edges[(owners != cells)[filled]]
    return parsed


def has_colons(text: bytes) -> bool:
    lines = [line for line in text[:65536].split(b"\n")[:20] if line.strip() and not line.startswith(b"#")]
    return bool(lines) and all(
        re.match(rb"\s*[^\s:,;]+ ?:(?:\s|$|\d+(?:[ ,]|$))", line) for line in lines[:-1] or lines
    )


def read_bipartite(text: bytes, reading: Reading) -> Parsed:
    """KONECT's two-mode lists: each column numbers its own side from 1."""
    declared, sheet = from_comments(text), read_sheet(text, expect_csv=False)
    table, rows = sheet.table, sheet.rows[bool(reading.header) :]
    cells = table.cells(rows, 0, 1)
    edges = table.counts(cells, "a vertex number")
    base = int(edges.min(initial=1))
    sides: list[list[str]] = []
    for column, (side, size) in enumerate((("L", declared.vertices), ("R", declared.right))):
        if size is not None:
            limits.check_vertices(size)
            numbers, codes = np.arange(base, base + size), table.vertices(cells[:, column], size, base)
        else:
            numbers, codes = np.unique(edges[:, column], return_inverse=True)
        edges[:, column] = codes + sum(map(len, sides))
        sides.append([f"{side}{number}" for number in numbers.tolist()])
    if not any(sides):
        raise InputError("the file lists no edges")
    note = "bipartite: column 1 names the vertices L1, L2, ... and column 2 R1, R2, ...; --format edgelist"
    warnings = [f"{note} reads both as one set"] * (reading.format is None)
    warnings += [EDGE_WEIGHTS] * bool((table.widths[rows] > 2).any())
    return Parsed(sides[0] + sides[1], edges, warnings, declared_edges=declared.edges)


def _labeled(sheet: Sheet, cells: Indices, declared: Declared, reading: Reading) -> Parsed:
    format = "csv" if sheet.delimited else "edgelist"
    codes, labels, doubts = read_labels(sheet.table, cells, format, trusted=reading.format is not None)
    count = declared.vertices if reading.vertices is None else reading.vertices
    parsed = Parsed([], codes, sheet.warnings + doubts, declared_edges=declared.edges)
    if isinstance(labels, list):
        parsed.labels = labels
        if reading.vertices not in (None, len(labels)):
            raise InputError("--vertices needs vertices that are numbers, not names")
        if count not in (None, len(labels)):
            parsed.warnings.append(f"the header declares {count:,} vertices but edges name {len(labels):,}")
        parsed.warnings += _names_like_comments(sheet)
    else:
        strict = reading.vertices is not None or declared.numbered_in_range
        parsed.edges, parsed.labels, notes = numbered_vertices(codes, labels, count, strict)
        parsed.warnings += notes
    return parsed


def _ends(layout: Layout) -> tuple[Indices, np.ndarray]:
    """Two cells for each row, and the rows in which both are the one cell that is filled."""
    table, rows = layout.sheet.table, layout.sheet.rows
    cells = table.cells(rows, *layout.columns)
    empty = table.lengths(cells) == 0
    for row in rows[empty.all(axis=1)][:1]:
        raise line_error(row, f"{table.quote(row)} has no vertex in the edge's columns; see --columns")
    cells[empty] = cells[:, ::-1][empty]
    return cells, empty.any(axis=1)


def _refuse_unclear_columns(sheet: Sheet) -> None:
    """Without a header, whatever follows the first two cells must look like an edge's data."""
    table, rows = sheet.table, sheet.rows
    widths = table.widths[rows]
    if widths.max(initial=0) == 1:
        raise line_error(rows[0], f"expected an edge's two vertices, found only {table.quote(rows[0])}")
    if widths.max(initial=2) == 2:
        return
    options = "--columns 1,2 reads an edge from each line, --format adjlist or metis lists of neighbors"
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
    unclear = (
        usual > WIDEST_EDGE_LIST
        or _lists_neighbors(table, rows)
        or any(len({words[c] for words in sample}) == 1 and not numeric[c] and numeric[1 - c] for c in (0, 1))
    )
    if unclear or not (numeric[2] or all(numeric[:2]) or sheet.delimited):
        raise line_error(
            rows[0], f"cannot tell which cells of {table.quote(rows[0])} are the edge; {options}"
        )
    if sheet.delimited and not numeric[2]:
        sheet.warnings.append("the edges are read from columns 1 and 2; --columns A,B picks others")


def _lists_neighbors(table: Table, rows: Ints) -> bool:
    """The neighbor lists of a regular graph have the shape of weighted edges, but they point back."""
    if len(rows) > limits.MAX_VERTICES:
        return False
    vertex, *neighbors = table.words(rows[0], most=WIDEST_EDGE_LIST)
    for neighbor in neighbors:
        own_rows = rows[np.isin(table.first[rows], table.find(neighbor), kind="table")]
        if len(own_rows) != 1 or vertex not in table.words(own_rows[0], most=WIDEST_EDGE_LIST)[1:]:
            return False
    return len(set(neighbors)) > 1 and len(table.distinct(table.first[rows])[1]) == len(rows)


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


def _unread_data(layout: Layout, declared: Declared, parsed: Parsed) -> list[str]:
    table, rows = layout.sheet.table, layout.sheet.rows
    used = {*layout.columns, *[0] * layout.has_index}
    sample = [table.words(row, most=50) for row in rows[:50]]
    others = {word for words in sample for column, word in enumerate(words) if column not in used}
    others = {word for word in others if not re.fullmatch(r"<?[-=]*>?|[↔→,]", word)}
    directed = declared.directed or "directed" in {word.lower() for word in others}
    return [DIRECTED] * directed + [EDGE_WEIGHTS] * (bool(others) and EDGE_WEIGHTS not in parsed.warnings)
