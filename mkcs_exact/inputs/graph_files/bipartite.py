"""KONECT's two-mode lists: each column numbers its own side from 1."""

from __future__ import annotations

import numpy as np

from mkcs_exact.inputs.common import limits
from mkcs_exact.inputs.common.parsed import EDGE_WEIGHTS, Parsed
from mkcs_exact.inputs.common.reading import Reading
from mkcs_exact.inputs.tables.cells.declared import from_comments
from mkcs_exact.inputs.tables.cells.dialects import read_sheet
from mkcs_exact.support.errors import InputError


def read(text: bytes, reading: Reading) -> Parsed:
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
