"""Plain tables, which no banner marks: what kind each is, and which reader takes it."""

from __future__ import annotations

import importlib
import re
from dataclasses import replace

import numpy as np

from mkcs_exact.inputs.common.numbers import is_number
from mkcs_exact.inputs.common.parsed import Parsed
from mkcs_exact.inputs.common.reading import BUILT_FORMATS, TABLE_FORMATS, Reading
from mkcs_exact.inputs.graph_files import metis
from mkcs_exact.inputs.tables import doubts, edges, matrix, neighbors, typed
from mkcs_exact.inputs.tables.columns import Columns
from mkcs_exact.inputs.tables.declared import Declared, from_comments, from_first_row
from mkcs_exact.inputs.tables.header import split_header
from mkcs_exact.inputs.tables.sheet import Sheet, read_sheet, with_wide_gaps_as_tabs, without_outer_quotes
from mkcs_exact.inputs.tables.where import has_named_columns
from mkcs_exact.inputs.text.cells import Table, line_error
from mkcs_exact.support.errors import InputError

_CSV_SUFFIXES = (".csv", ".tsv", ".tab")
_EDGE_SUFFIXES = (".edges", ".edgelist", ".el", ".ncol", *_CSV_SUFFIXES)
_METIS_SUFFIXES = (".graph", ".metis")
_FORMAT_BY_SUFFIX = {".adjlist": "adjlist", ".stu": "groups"}
_EDGE_CHOICES = ("format", "header", "columns", "vertices", "where")


def read_text(text: bytes, reading: Reading, suffix: str) -> tuple[Parsed, str]:
    """The graph, and the format that it was read in."""
    if suffix == ".sif" and reading.header is not None and reading.format in (None, "adjlist"):
        text = text.lstrip().partition(b"\n")[2] if reading.header else text
        return _read_text(text, replace(reading, header=None), suffix)
    parsed, format = _read_text(text, reading, suffix)
    if format == "adjlist" and reading.header is None:
        parsed.warnings += doubts.settle(doubts.about_a_title(text, parsed), reading)
    return parsed, format


def _read_text(text: bytes, reading: Reading, suffix: str) -> tuple[Parsed, str]:
    if reading.format == "metis":
        reading.allow_only("format", subject="a METIS file")
        return metis.read(Table.split(text)), "metis"
    text = typed.without_bullets(without_outer_quotes(text))
    if reading.format in (None, "matrix"):
        text = matrix.with_entries_apart(text)
    if reading.format in (None, "adjlist") and reading.columns is None and reading.where is None:
        if parsed := typed.read(text, reading, suffix):
            return parsed, "adjlist"
        _refuse_several_graphs(text, reading)
    format = reading.format or _FORMAT_BY_SUFFIX.get(suffix)
    text = _with_plain_cells(text, format, reading)
    sheet = read_sheet(text, expect_csv=format in ("csv", *BUILT_FORMATS) or suffix in _CSV_SUFFIXES)
    return read_table(sheet, replace(reading, format=format), suffix, from_comments(text))


def _with_plain_cells(text: bytes, format: str | None, reading: Reading) -> bytes:
    """Typed text, with separators where its cells part and nowhere else."""
    first_line = text[:4096].partition(b"\n")[0].decode(errors="ignore")
    if first_line.startswith("#") and has_named_columns(re.split(r"[\s,;]", first_line), reading):
        text = text[1:].lstrip(b" ")  # PLINK and NumPy mark the header as a comment.
    if format == "groups":
        return typed.named_lists_as_columns(text)
    if format == "intervals":
        text = re.sub(rb"(?i)(?<=\d) (?=[ap]\.?m\b)", "\u00a0".encode(), text)
    return with_wide_gaps_as_tabs(text) if format in ("intervals", "points") else text


def read_table(
    sheet: Sheet, reading: Reading, suffix: str = ".csv", declared: Declared | None = None
) -> tuple[Parsed, str]:
    """The same for cells, whether they come from text, a workbook or a frame."""
    format, declared = reading.format, declared or Declared()
    if format not in (None, *TABLE_FORMATS):
        raise InputError(f"a table cannot be in the format {format}: choose from {', '.join(TABLE_FORMATS)}")
    if format not in ("csv", "edgelist"):
        sheet = sheet.without_totals()
    if format in BUILT_FORMATS:
        choices = ("format", "header", "columns", "where", *["within"] * (format == "points"))
        reading.allow_only(*choices, subject=f"the format {format}")
        if not sheet.rows.size:
            raise InputError("the table has no rows")
        module = importlib.import_module(f"mkcs_exact.inputs.tables.{format}")
        return module.read(sheet.without_empty_columns(), reading, suffix), format
    is_open = format in (None, "csv") and replace(reading, format=None, header=None) == Reading()
    if format == "matrix" or (is_open and declared.vertices is None and sheet.rows.size):
        if parsed := _as_matrix(sheet, reading):
            reading.allow_only("format", "header", subject="a matrix")
            return parsed, "matrix"
        if reading == Reading() and not sheet.delimited and (parsed := _as_metis(sheet, suffix)):
            return parsed, "metis"
    reading.allow_only(*_EDGE_CHOICES, subject="a list of edges or of neighbors")
    if format == "adjlist":
        return neighbors.read_as_told(sheet, reading), "adjlist"
    if declared.right not in (None, declared.vertices):
        declared = Declared(edges=declared.edges)  # Two sides, which the user wants read as one set.
    counts = None
    if sheet.rows.size and declared.vertices is None and not (reading.columns or reading.where):
        counts = from_first_row(sheet, reading.header, format is not None or suffix in _EDGE_SUFFIXES)
    if counts:
        columns, ends, declared = Columns(counts[0], []), edges.Ends(), counts[1]
    else:
        columns = split_header(sheet, reading)
        lists = columns.with_whole_numbers()
        if found := neighbors.find(lists, reading):
            return neighbors.read(lists, found, reading), "adjlist"
        ends = edges.choose_ends(columns, reading)
        if format is None and (found := neighbors.among_ends(lists, ends.columns)):
            return neighbors.read(lists, found, reading), "adjlist"
    return edges.read(columns, ends, declared, reading), "csv" if sheet.delimited else "edgelist"


def _refuse_several_graphs(text: bytes, reading: Reading) -> None:
    title = re.compile(rb"(?im)^[#%]+ *(?:graph|network|instance)[ #:_]*\d+\b")
    first = title.search(text, 0, 4096) if reading.format is None else None
    if first and (second := title.search(text, first.end())) and second[0] != first[0]:
        cause = "a second graph begins: give each a file, or merge them with --format edgelist"
        raise line_error(text.count(b"\n", 0, second.start()), cause)


def _as_matrix(sheet: Sheet, reading: Reading) -> Parsed | None:
    if not sheet.rows.size:
        raise InputError("the file has no rows")
    insisted = reading.format == "matrix"
    # An empty first or last column may be padding, or a vertex without edges.
    for candidate in (sheet, sheet.without_empty_columns()) if _may_be_square(sheet) else ():
        square = matrix.find_square(candidate, reading.header)
        if square and not insisted and matrix.is_under_numbered_headings(candidate, square):
            return None
        if square and (insisted or matrix.is_convincing(candidate.table, square)):
            parsed = matrix.read_square(candidate.table, square)
            parsed.warnings += sheet.warnings
            if not insisted and _could_be_edges(candidate.table, square):
                parsed.warnings.append(
                    "read as an adjacency matrix; --format edgelist reads a row as an edge"
                )
            return parsed
        if square and reading.format is None and _could_be_matrix(candidate.table, square):
            sheet.warnings.append("not read as a matrix; --format matrix reads an adjacency matrix")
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
