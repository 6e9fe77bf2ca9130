"""From a file to an Instance: unpack, decode, tell the format, and hand over to its reader.

A reader is imported only when a file needs it, which keeps the command's start short.
"""

from __future__ import annotations

import contextlib
import importlib
import os
import re
from collections.abc import Callable, Iterator
from typing import IO, TYPE_CHECKING, Any

from mkcs_exact.inputs.common import limits
from mkcs_exact.inputs.common.parsed import Parsed, Weight
from mkcs_exact.inputs.common.reading import BUILT_FORMATS, Reading
from mkcs_exact.inputs.graph_files import dimacs
from mkcs_exact.inputs.graph_files.detect import detect, is_json, refuse_calendar
from mkcs_exact.inputs.text.decoding import as_it_looks, decode
from mkcs_exact.inputs.text.unpacking import Content, read_path, read_stream
from mkcs_exact.model.instance import Instance
from mkcs_exact.support.errors import InputError

if TYPE_CHECKING:
    from mkcs_exact.inputs.tables.cells.sheet import Sheet

# Each format that its content marks: the module that reads it, and the choices that it takes.
_READERS = {
    "dimacs": ("graph_files.dimacs", "vertices"),
    "pace": ("graph_files.dimacs", "vertices"),
    "mtx": ("graph_files.matrix_market",),
    "bipartite": ("graph_files.bipartite", "header"),
    "graph6": ("graph_files.graph6", "index"),
    "hueffner": ("graph_files.hueffner",),
    "gml": ("graph_files.markup.gml", "index"),
    "graphml": ("graph_files.markup.graphml", "index"),
    "gexf": ("graph_files.markup.gexf", "index"),
    "dot": ("graph_files.markup.dot", "index"),
    "pajek": ("graph_files.markup.pajek", "index"),
    "json": ("objects.json_text", "columns", "where", "within"),
    "geojson": ("objects.json_text", "columns", "where", "within"),
}
_EXACT_TEXT = ("gml", "graphml")
_SLOW = ("gml", "graphml", "gexf", "dot", "json", "geojson", *BUILT_FORMATS)
_WINDOW, _FEW_LINES = 1 << 16, 100
_GUESSED_ENCODING = "the text is not UTF-8, so it is read as cp1252; save it as UTF-8 if names look wrong"


def read_file(source: str | IO[Any], reading: Reading, weight: Weight) -> Instance:
    """Read an open file, a path, or standard input for "-". Every error begins with the file's name."""
    with _opened(source) as (content, name):
        parsed, format = _parse(content, reading)
        parsed.warnings += content.warnings
        if isinstance(source, str) and source != "-" and format in ("dimacs", "dimacs-binary"):
            dimacs.attach_weight_file(parsed, source)
        return parsed.instance(name, format, weight)


def read_cells(source: str | IO[Any]) -> list[list[list[str]]]:
    """The filled rows of each sheet of a workbook, or of a CSV file as the one sheet."""
    with _opened(source) as (content, _):
        return [[each.table.words(row) for row in each.rows.tolist()] for each in _sheets(content)]


def _sheets(content: Content) -> list[Sheet]:
    if content.is_workbook:
        from mkcs_exact.inputs.tables.cells.workbook import read_sheets

        return list(read_sheets(content.data).values())
    from mkcs_exact.inputs.tables.cells.dialects import read_sheet

    return [read_sheet(as_it_looks(decode(content.data)[0]), expect_csv=True)]


def read_vertex_table(source: str | IO[Any], reading: Reading, is_vertex: Callable[[str], bool]) -> Parsed:
    from mkcs_exact.inputs.tables import vertex_table

    with _opened(source) as (content, _):
        return vertex_table.read(max(_sheets(content), key=vertex_table.fit), reading, is_vertex)


@contextlib.contextmanager
def _opened(source: str | IO[Any]) -> Iterator[tuple[Content, str]]:
    """Gives the content and the short name of a file, and puts its path before any InputError."""
    path = source if isinstance(source, str) else getattr(source, "name", None)
    place = "standard input" if path == "-" else path if isinstance(path, str) and path else "the open file"
    try:
        content = read_path(source) if isinstance(source, str) else read_stream(source, place)
        yield content, os.path.basename(place)
    except InputError as error:
        raise InputError(f"{place if place.isprintable() else ascii(place)}: {error}") from None


def _parse(content: Content, reading: Reading) -> tuple[Parsed, str]:
    format, suffix, data = reading.format, content.suffix, content.data
    if content.is_workbook:
        from mkcs_exact.inputs.tables.cells import workbook

        return workbook.read(data, reading)
    looks_binary = dimacs.is_binary(data) or (suffix == ".b" and dimacs.starts_as_binary(data))
    if format == "dimacs-binary" or (format in (None, "dimacs") and looks_binary):
        reading.allow_only("format", subject="a binary DIMACS file")
        return dimacs.read_binary(data), "dimacs-binary"
    text, guessed = decode(data)
    content.data = data = b""  # A large file need not be held twice.
    refuse_calendar(text)
    if reading.kind in BUILT_FORMATS:  # JSON may hold a table, whose kind the user names.
        format = "json" if is_json(text) else None
    else:
        format = format or detect(text, suffix)
    if (
        format in _SLOW
        or reading.kind in _SLOW
        or (format not in _READERS and content.packed and _repeats_words(text))
    ):
        limits.check_bytes(len(text), content.packed, limits.ALWAYS_INFLATED_IF_SLOW)
    if format not in _EXACT_TEXT and not text.isascii():
        text = as_it_looks(text)
    if format in _READERS:
        module, *choices = _READERS[format]
        reading.allow_only("format", *choices, subject=f"the format {format}")
        parsed = importlib.import_module(f"mkcs_exact.inputs.{module}").read(text, reading)
        format = "geojson" if parsed.places and parsed.places.features else format
    else:
        from mkcs_exact.inputs.tables.texts import read_text

        parsed, format = read_text(text, reading, suffix)
    if guessed and any(isinstance(label, str) and not label.isascii() for label in parsed.labels):
        parsed.warnings.append(_GUESSED_ENCODING)
    return parsed, format


def _repeats_words(text: bytes) -> bool:
    """Whether the middle of a table has a few lines over and over, and not the zeros of a matrix."""
    middle = text[len(text) // 2 : len(text) // 2 + _WINDOW]
    others = re.sub(rb"(?i)false|nan?|no|[0-9.,;|\s+e-]", b"", middle)
    return len(set(middle.split(b"\n"))) < _FEW_LINES and 20 * len(others) > len(middle)
