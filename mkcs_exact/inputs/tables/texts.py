"""Text that no banner marks: METIS, typed lists of neighbors, or else a table."""

from __future__ import annotations

import re
from dataclasses import replace

from mkcs_exact.inputs.common.numbers import shown
from mkcs_exact.inputs.common.parsed import Parsed
from mkcs_exact.inputs.common.reading import BUILT_FORMATS, Reading
from mkcs_exact.inputs.graph_files import metis, typed
from mkcs_exact.inputs.tables.cells import dialects
from mkcs_exact.inputs.tables.cells.declared import from_comments
from mkcs_exact.inputs.tables.cells.sheet import CSV_SUFFIXES
from mkcs_exact.inputs.tables.decision import read_table
from mkcs_exact.inputs.tables.where import has_named_columns
from mkcs_exact.inputs.text.cells import Table, line_error

_FORMAT_BY_SUFFIX = {".adjlist": "adjlist", ".stu": "groups"}


def read_text(text: bytes, reading: Reading, suffix: str) -> tuple[Parsed, str]:
    """The graph, and the format that it was read in."""
    if suffix == ".sif" and reading.header is not None and reading.format in (None, "adjlist"):
        text = text.lstrip().partition(b"\n")[2] if reading.header else text
        return _read_text(text, replace(reading, header=None), suffix)
    parsed, format = _read_text(text, reading, suffix)
    if format == "adjlist" and reading.header is None and (title := _title(text, parsed)):
        parsed.warnings.append(f"the first line, {shown(title)}, is taken as vertices; --header yes skips it")
    return parsed, format


def _read_text(text: bytes, reading: Reading, suffix: str) -> tuple[Parsed, str]:
    if reading.format == "metis":
        reading.allow_only("format", subject="a METIS file")
        return metis.read(Table.split(text)), "metis"
    text = typed.without_bullets(dialects.without_outer_quotes(text))
    if reading.format in (None, "matrix"):
        text = dialects.with_entries_apart(text)
    if reading.kind in (None, "adjlist") and reading.columns is None and reading.where is None:
        if parsed := typed.read(text, reading, suffix):
            return parsed, "adjlist"
        _refuse_several_graphs(text, reading)
    if reading.kind is None:
        reading = replace(reading, format=_FORMAT_BY_SUFFIX.get(suffix))
    text = _with_plain_cells(text, reading)
    expect_csv = reading.format == "csv" or reading.kind in BUILT_FORMATS or suffix in CSV_SUFFIXES
    sheet = replace(dialects.read_sheet(text, expect_csv), suffix=suffix, declared=from_comments(text))
    if reading == Reading() and not sheet.delimited and sheet.declared.vertices is None and sheet.rows.size:
        parsed, is_meant = metis.recognize(sheet.table, sheet.rows, suffix, sheet.promises_edges)
        if parsed and is_meant:
            return parsed, "metis"
        sheet = sheet.noting(*["read as a list of edges; --format metis reads it as METIS"] * bool(parsed))
    return read_table(sheet, reading)


def _with_plain_cells(text: bytes, reading: Reading) -> bytes:
    """Typed text, with separators where its cells part and nowhere else."""
    first_line = text[:4096].partition(b"\n")[0].decode(errors="ignore")
    if first_line.startswith("#") and has_named_columns(re.split(r"[\s,;]", first_line), reading):
        text = text[1:].lstrip(b" ")  # PLINK and NumPy mark the header as a comment.
    elif re.match(r"#FID1?\s", first_line):
        text = text[1:]
    if reading.kind == "groups":
        return typed.named_lists_as_columns(text)
    if reading.kind == "intervals":
        text = re.sub(rb"(?i)(?<=\d) (?=[ap]\.?m\b)", "\u00a0".encode(), text)
    return dialects.with_wide_gaps_as_tabs(text) if reading.kind in ("intervals", "points") else text


def _refuse_several_graphs(text: bytes, reading: Reading) -> None:
    title = re.compile(rb"(?im)^[#%]+ *(?:graph|network|instance)[ #:_]*\d+\b")
    first = title.search(text, 0, 4096) if reading.format is None else None
    if first and (second := title.search(text, first.end())) and second[0] != first[0]:
        cause = "a second graph begins: give each a file, or merge them with --format edgelist"
        raise line_error(text.count(b"\n", 0, second.start()), cause)


def _title(text: bytes, parsed: Parsed) -> str | None:
    """The first of several lists of neighbors, if it is words that come up nowhere else."""
    first, _, rest = text.lstrip().partition(b"\n")
    line = first[:200].decode(errors="ignore").strip()
    if not re.match(r"[^\W\d]{2}", line) or ":" in line or rest.count(b"\n") < 2:
        return None
    taken = {line, *re.split(r"[\s,;|]+", line)}.intersection(map(str, parsed.labels))
    recurs = any(re.search(rb"(?<!\w)%s(?!\w)" % re.escape(name.encode()), rest) for name in taken)
    return line if taken and not recurs else None
