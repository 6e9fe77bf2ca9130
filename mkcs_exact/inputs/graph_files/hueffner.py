"""Falk Hüffner's odd cycle transversal files: named vertices and edges under `#` headings."""

from __future__ import annotations

import numpy as np

from mkcs_exact.inputs.common.parsed import Parsed
from mkcs_exact.inputs.common.reading import Reading
from mkcs_exact.inputs.text.cells import Table, line_error
from mkcs_exact.model.graph import Ints
from mkcs_exact.support.errors import InputError

_HEADINGS = ("graph name", "number of vertices", "number of edges", "vertex names", "edges", "eof")


def read(text: bytes, reading: Reading) -> Parsed:
    table = Table.split(text)
    sections = _sections(table)
    for heading in ("vertex names", "edges"):
        if heading not in sections:
            raise InputError(f"the heading '# {heading.capitalize()}' is missing: the file may be cut short")
    names, edge_lines = sections["vertex names"], sections["edges"]
    for lines, width, what in ((names, 1, "one vertex name"), (edge_lines, 2, "two vertex names")):
        if (long := lines[table.widths[lines] > width]).size:
            raise line_error(long[0], f"expected {what}, found {table.quote(long[0])}")
    name_cells, ends = table.first[names], table.cells(edge_lines, 0, 1)
    codes, labels = table.distinct(np.concatenate([name_cells, ends.ravel()]))
    n = len(names)
    table.refuse(name_cells, codes[:n] != np.arange(n), "the vertex {} is named twice")
    edges = codes[n:].reshape(-1, 2)
    table.refuse(ends, edges >= n, "{} is not among the vertex names")
    parsed = Parsed(labels, edges, declared_edges=_count(table, sections.get("number of edges")))
    if (declared := _count(table, sections.get("number of vertices"))) not in (None, n):
        raise InputError(f"the header declares {declared:,} vertices but the file names {n:,}")
    if "eof" not in sections:
        parsed.warnings.append("the closing '# EOF' is missing: the file may be cut short")
    return parsed


def _sections(table: Table) -> dict[str, Ints]:
    filled, content = table.filled_lines(), table.filled_lines(comments=b"#")
    found = [
        (line, heading)
        for line in filled[table.initials(filled) == ord("#")]
        if (heading := " ".join(table.words(line, most=5)).lstrip("# ").lower()) in _HEADINGS
    ]
    sections: dict[str, Ints] = {}
    parts = np.split(content, np.searchsorted(content, [line for line, _ in found]))
    for (line, heading), lines in zip(found, parts[1:], strict=True):
        if heading in sections or (heading == "eof" and lines.size):
            raise line_error(line, "the file goes on past its one graph")
        sections[heading] = lines
    return sections


def _count(table: Table, lines: Ints | None) -> int | None:
    if lines is None or not lines.size:
        return None
    return int(table.counts(table.first[lines[:1]], "a count")[0])
