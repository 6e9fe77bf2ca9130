"""Vertex weights in the cells of a table, and in a `.w` file beside the graph."""

from __future__ import annotations

import os

import numpy as np

from mkcs_exact.errors import InputError
from mkcs_exact.formats.decoding import decode, read_bytes, without_compression_suffix
from mkcs_exact.formats.numbers import counted, vertex_weight
from mkcs_exact.formats.parsed import WEIGHT, Parsed
from mkcs_exact.formats.table import Indices, Table, at_line
from mkcs_exact.graph import MAX_TOTAL_WEIGHT, Ints


def checked_weights(table: Table, cells: Indices, labels: Indices) -> Ints:
    """The weights in `cells`, which belong to the vertices numbered `labels`."""
    values = table.integers(cells)
    for place in np.flatnonzero((values < 1) | (values > MAX_TOTAL_WEIGHT))[:1]:
        with at_line(table.line_of(cells[place])):
            vertex_weight(int(labels[place]), table.text(cells[place]))
    return values


def attach_weight_file(parsed: Parsed, graph_path: str) -> None:
    """Offer the weights of NAME.col.w to NAME.col, NAME.col.gz or NAME.col.b."""
    plain = without_compression_suffix(graph_path)
    stems = (graph_path, plain, plain.removesuffix(".b"))
    path = next((stem + end for stem in stems for end in (".w", ".W") if os.path.isfile(stem + end)), None)
    if path is None:
        return
    if WEIGHT in parsed.attributes:
        parsed.warnings.append(f"{os.path.basename(path)} is ignored, as the graph has n lines")
    else:
        parsed.attributes[WEIGHT] = lambda: _read_weight_file(path, len(parsed.labels))


def _read_weight_file(path: str, n: int) -> Ints:
    try:
        table = Table.split(decode(read_bytes(path))[0])
        cells = table.all_cells(table.filled_lines(comments=b"c#%"))
        if len(cells) != n:
            raise InputError(f"{counted(len(cells), 'weight')} for {counted(n, 'vertex', 'vertices')}")
        return checked_weights(table, cells, np.arange(1, n + 1))
    except InputError as error:
        raise InputError(f"{os.path.basename(path)}: {error}") from None
