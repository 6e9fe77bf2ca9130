"""From a path to an Instance: decode, tell the format, and hand over to its reader."""

from __future__ import annotations

import contextlib
import os
from collections.abc import Iterator

from mkcs_exact.errors import InputError
from mkcs_exact.formats import (
    dimacs,
    edge_list,
    gml,
    graph6,
    graphml,
    hueffner,
    matrix_market,
    tabular,
    vertex_table,
)
from mkcs_exact.formats.decoding import as_it_looks, decode, read_bytes, without_compression_suffix
from mkcs_exact.formats.detect import detect
from mkcs_exact.formats.parsed import Parsed, Weight
from mkcs_exact.formats.reading import Reading
from mkcs_exact.formats.sheet import read_sheet
from mkcs_exact.formats.vertex_data import VertexRows
from mkcs_exact.instance import Instance

# Each format that its content marks: its reader, and the choices that the reader takes.
_READERS = {
    "dimacs": (dimacs.read_text, ("vertices",)),
    "pace": (dimacs.read_text, ("vertices",)),
    "mtx": (matrix_market.read, ()),
    "bipartite": (edge_list.read_bipartite, ("header",)),
    "gml": (gml.read, ("index",)),
    "graphml": (graphml.read, ("index",)),
    "graph6": (graph6.read, ("index",)),
    "hueffner": (hueffner.read, ()),
}
_GUESSED_ENCODING = "the text is not UTF-8, so it is read as cp1252; save it as UTF-8 if names look wrong"


def read_file(path: str, reading: Reading, weight: Weight) -> Instance:
    """Read a file, or standard input for "-". Every error begins with the file's name."""
    with _naming(path) as name:
        suffix = os.path.splitext(without_compression_suffix(path))[1].lower()
        parsed, format = _parse(read_bytes(path), reading, suffix)
        if path != "-" and format in ("dimacs", "dimacs-binary"):
            dimacs.attach_weight_file(parsed, path)
        return parsed.instance(name, format, weight)


def read_vertex_table(path: str) -> VertexRows:
    with _naming(path) as name:
        text = as_it_looks(decode(read_bytes(path))[0])
        return vertex_table.read(read_sheet(text, expect_csv=True), name)


@contextlib.contextmanager
def _naming(path: str) -> Iterator[str]:
    """Gives the file's short name, and puts its path before any InputError of the block."""
    place = "standard input" if path == "-" else path
    try:
        yield os.path.basename(place)
    except InputError as error:
        raise InputError(f"{place if place.isprintable() else ascii(place)}: {error}") from None


def _parse(data: bytes, reading: Reading, suffix: str) -> tuple[Parsed, str]:
    format = reading.format
    looks_binary = dimacs.is_binary(data) or (suffix == ".b" and dimacs.starts_as_binary(data))
    if format == "dimacs-binary" or (format in (None, "dimacs") and looks_binary):
        reading.allow_only("format", subject="a binary DIMACS file")
        return dimacs.read_binary(data), "dimacs-binary"
    text, guessed = decode(data)
    del data
    format = format or detect(text, suffix)
    if format not in ("gml", "graphml") and not text.isascii():
        text = as_it_looks(text)
    if format in _READERS:
        reader, choices = _READERS[format]
        reading.allow_only("format", *choices, subject=f"the format {format}")
        parsed = reader(text, reading)
    else:
        parsed, format = tabular.read(text, reading, suffix)
    if guessed and any(isinstance(label, str) and not label.isascii() for label in parsed.labels):
        parsed.warnings.append(_GUESSED_ENCODING)
    return parsed, format
