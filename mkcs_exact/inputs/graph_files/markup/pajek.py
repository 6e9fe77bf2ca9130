"""Pajek's .net and .paj. NetworkX's reader drops edges of `*Edgeslist` without a word."""

from __future__ import annotations

import re
from dataclasses import replace
from functools import partial

import numpy as np

from mkcs_exact.inputs.common import limits
from mkcs_exact.inputs.common.edge_data import in_column
from mkcs_exact.inputs.common.parsed import DIRECTED, EDGE_WEIGHTS, Parsed, pairs
from mkcs_exact.inputs.common.reading import Reading
from mkcs_exact.inputs.graph_files.markup.records import Records
from mkcs_exact.inputs.tables.readers.labels import numbers_if_plain
from mkcs_exact.inputs.tables.readers.matrix import nonzero_cells
from mkcs_exact.inputs.text.cells import Indices, Table, at_line, line_error
from mkcs_exact.model.graph import Ints
from mkcs_exact.model.instance import UNNAMED
from mkcs_exact.support.errors import InputError

_WORD = re.compile(r'"([^"]*)"|(\S+)')
# Each of these has a *Vertices line of its own, with values in place of vertices.
_NOT_NETWORKS = ("partition", "vector", "permutation", "cluster", "hierarchy")
_MOST_SECTIONS = 100_000

Section = tuple[str, int, Ints]


def read(text: bytes, reading: Reading) -> Parsed:
    text = re.sub(rb"(?m)^[ \t]*+\d++:", b"", text) if b":" in text else text  # The number of a relation.
    table = Table.split(text)
    networks = _networks(table)
    place, warnings = reading.choose_graph(len(networks))
    (_, line, vertex_lines), *sections = networks[place]
    sizes = range(1, min(int(table.widths[line]), 3))
    n, *first_side = table.counts(table.cells(np.array([line]), *(sizes or [1])), "a count")[0].tolist()
    with at_line(line):
        limits.check_vertices(n)
    records = _vertices(table, vertex_lines, n)
    names = records.unique_values("label")
    parsed = records.parsed(numbers_if_plain(names) if names else range(1, n + 1), warnings)
    records.show(parsed, "label")
    edges = [_edges(table, section, n, sum(first_side), parsed.warnings) for section in sections]
    parsed.edges = np.concatenate([pairs([]), *edges])
    if EDGE_WEIGHTS in parsed.warnings and all(kind in ("edges", "arcs") for kind, _, _ in sections):
        lines = np.concatenate([lines for _, _, lines in sections])
        parsed.edge_data[UNNAMED] = partial(in_column, table, lines, 2, parsed.edges)
    return parsed


def _networks(table: Table) -> list[list[Section]]:
    """Each network's sections: their kind, the line that opens them, and the lines below it."""
    lines = table.filled_lines(comments=b"%#")
    marks = np.flatnonzero(table.initials(lines) == ord("*"))
    if not marks.size:
        raise InputError("a Pajek file needs a line *Vertices")
    if len(marks) > _MOST_SECTIONS:
        raise InputError(f"more than the limit of {_MOST_SECTIONS:,} sections")
    networks: list[list[Section]] = []
    is_network = True
    for part in np.split(lines, marks)[1:]:  # A title may come first.
        line = int(part[0])
        kind = table.text(table.first[line])[1:].lower()
        if kind == "network" or kind in _NOT_NETWORKS:
            is_network = kind == "network"
        elif kind == "vertices" and is_network:
            networks.append([(kind, line, part[1:])])
        elif is_network:
            if not networks or kind not in ("edges", "arcs", "edgeslist", "arcslist", "matrix"):
                raise line_error(line, f"expected *Vertices, then *Edges or *Arcs; found {table.quote(line)}")
            networks[-1].append((kind, line, part[1:]))
    return networks


def _vertices(table: Table, lines: Ints, n: int) -> Records:
    records = Records()
    nodes = [records.node(str(number), {}, 0) for number in range(1, n + 1)]
    if len(lines) > n:
        raise line_error(lines[n], f"more vertex lines than the {n:,} that *Vertices declares")
    for line, vertex in zip(lines.tolist(), table.vertices(table.first[lines], n).tolist(), strict=True):
        first, last = table.first[line], table.first[line] + table.widths[line] - 1
        text = table.data[table.ends[first] : table.ends[last]].decode()
        words = [quoted or plain for quoted, plain in _WORD.findall(text)]
        nodes[vertex].update(zip(("label", "x", "y"), words, strict=False))
        if "weight" in words[1:-1]:  # NetworkX adds a node's attributes as pairs of words.
            nodes[vertex]["weight"] = words[words.index("weight", 1) + 1]
        records.lines[vertex] = line
    return records


def _edges(table: Table, section: Section, n: int, first_side: int, warnings: list[str]) -> Ints:
    kind, line, lines = section
    limits.check_listed_edges(len(lines))
    if kind.startswith("arcs") and lines.size:
        warnings.append(DIRECTED)
    if kind in ("edges", "arcs"):
        values = table.first[lines[table.widths[lines] > 2][:1000]] + 2
        warnings += [EDGE_WEIGHTS] * bool((table.integers(values) != 1).any())
        return _ends(table, table.cells(lines, 0, 1), n)
    cells = table.all_cells(lines)
    if kind != "matrix":
        owners = np.repeat(table.first[lines], table.widths[lines])
        return _ends(table, np.column_stack([owners, cells])[owners != cells], n)
    # With two sides, the matrix has a row for each vertex of the first, and a column for each of the second.
    shape = (first_side or n, n - first_side)
    if len(cells) != shape[0] * shape[1] or shape[1] < 0:
        raise line_error(line, f"the matrix needs {shape[0]:,} rows of {shape[1]:,} numbers")
    return pairs(np.argwhere(nonzero_cells(table, cells.reshape(shape))[0]) + [0, first_side])


def _ends(table: Table, cells: Indices, n: int) -> Ints:
    """A minus sign says that a link is a negative one, or points back. It is a link all the same."""
    starts = table.starts.copy()
    starts[cells] = table.starts[cells] + (table.first_bytes(cells) == ord("-"))
    return replace(table, starts=starts).vertices(cells, n)
