"""Plain tables, which no banner marks: METIS, an adjacency matrix, or a list of edges."""

from __future__ import annotations

import numpy as np

from mkcs_exact.errors import InputError
from mkcs_exact.formats import matrix, metis
from mkcs_exact.formats.declared import Declared, from_comments
from mkcs_exact.formats.edge_list import has_colons, read_edges, read_neighbors
from mkcs_exact.formats.numbers import is_number
from mkcs_exact.formats.parsed import Parsed
from mkcs_exact.formats.reading import Reading
from mkcs_exact.formats.sheet import Sheet, read_sheet
from mkcs_exact.formats.table import Table

_CSV_SUFFIXES = (".csv", ".tsv", ".tab")
_EDGE_SUFFIXES = (".edges", ".edgelist", ".el", ".ncol", *_CSV_SUFFIXES)
_METIS_SUFFIXES = (".graph", ".metis")


def read(text: bytes, reading: Reading, suffix: str) -> tuple[Parsed, str]:
    """The graph, and the format that it was read in."""
    format = reading.format
    if format == "adjlist" or (format is None and (suffix == ".adjlist" or has_colons(text))):
        reading.allow_only("format", "header", "vertices", subject="an adjacency list")
        return read_neighbors(text, reading), "adjlist"
    if format == "metis":
        reading.allow_only("format", subject="a METIS file")
        return metis.read(Table.split(text)), "metis"
    sheet = read_sheet(text, expect_csv=format == "csv" or suffix in _CSV_SUFFIXES)
    declared = from_comments(text)
    is_open = format in (None, "csv") and reading.columns is None and reading.vertices is None
    if format == "matrix" or (is_open and declared.vertices is None and sheet.rows.size):
        if parsed := _as_matrix(sheet, reading):
            reading.allow_only("format", "header", subject="a matrix")
            return parsed, "matrix"
        if reading == Reading() and not sheet.delimited and (parsed := _as_metis(sheet, suffix)):
            return parsed, "metis"
    reading.allow_only("format", "header", "columns", "vertices", subject="an edge list")
    if declared.right not in (None, declared.vertices):
        declared = Declared(edges=declared.edges)  # Two sides, which the user wants read as one set.
    parsed = read_edges(sheet, declared, reading, expect_edges=format is not None or suffix in _EDGE_SUFFIXES)
    return parsed, "csv" if sheet.delimited else "edgelist"


def _as_matrix(sheet: Sheet, reading: Reading) -> Parsed | None:
    if not sheet.rows.size:
        raise InputError("the file has no rows")
    insisted = reading.format == "matrix"
    # An empty first or last column may be padding, or a vertex without edges.
    for candidate in (sheet, sheet.without_empty_columns()) if _may_be_square(sheet) else ():
        square = matrix.find_square(candidate, reading.header)
        if square and (insisted or matrix.is_convincing(candidate.table, square)):
            parsed = matrix.read_square(candidate.table, square)
            if not insisted and _could_be_edges(candidate.table, square):
                parsed.warnings.append(
                    "read as an adjacency matrix; --format edgelist reads a row as an edge"
                )
            return parsed
        if square and reading.format is None and _could_be_matrix(candidate.table, square):
            sheet.warnings.append("read as a list of edges; --format matrix reads an adjacency matrix")
            return None
    if insisted or (matrix.looks_like_broken_matrix(sheet) and not metis.read_if_consistent(sheet.table)):
        raise matrix.refuse_shape(sheet)
    return None


def _may_be_square(sheet: Sheet) -> bool:
    return len(sheet.rows) <= int(sheet.table.widths[sheet.rows].max()) + 10


def _could_be_edges(table: Table, square: matrix.Square) -> bool:
    small = len(square.cells) <= matrix.WIDEST_EDGE_LIST and not isinstance(square.labels[0], str)
    return small and matrix.nonzero_cells(table, square.cells, True)[1]


def _could_be_matrix(table: Table, square: matrix.Square) -> bool:
    cells = square.cells
    framed_alike = isinstance(square.labels, range) or square.labeled_twice
    return (
        framed_alike
        and len(cells) > 2
        and all(is_number(table.text(cell)) for cell in cells[:5, :5].ravel().tolist())
    )


def _as_metis(sheet: Sheet, suffix: str) -> Parsed | None:
    table, rows = sheet.table, sheet.rows
    header = table.words(rows[0], most=5)
    if not (2 <= len(header) <= 4 and all(word.isascii() and word.isdigit() for word in header)):
        return metis.read(table) if suffix == ".metis" else None
    n = int(header[0][:18])
    like_edges = len(np.unique(table.widths[rows])) == 1
    parsed = metis.read_if_consistent(table) if len(rows) <= n + 1 else None
    if parsed is None:
        # Under these suffixes a damaged file gets the METIS reader's complaint, and is never an edge list.
        ragged = len(np.unique(table.widths[rows[1:]])) > 1
        too_few = len(rows) <= n + 1 and len(rows) - 1 != int(header[1][:18])
        fits = too_few and table.plain_integers(table.all_cells(rows[1:])).max(initial=0) <= n
        expected = suffix == ".metis" or (
            suffix == ".graph" and (ragged or fits or len(header) > 2 and not like_edges)
        )
        return metis.read(table) if expected else None
    if like_edges and suffix in _EDGE_SUFFIXES:
        sheet.warnings.append("read as a list of edges; --format metis reads it as METIS")
        return None
    if like_edges and suffix not in _METIS_SUFFIXES:
        parsed.warnings.append("read as METIS; --format edgelist reads each line as an edge")
    return parsed
