"""Adjacency matrices. The column of the first row's vertex comes first among the entries, and so on."""

from __future__ import annotations

from collections.abc import Hashable, Sequence

import numpy as np

from mkcs_exact.inputs.common import limits
from mkcs_exact.inputs.common.numbers import is_number, truth
from mkcs_exact.inputs.common.parsed import Parsed, matrix_entries, pairs
from mkcs_exact.inputs.common.reading import Reading
from mkcs_exact.inputs.tables.layout import Proposal
from mkcs_exact.inputs.tables.readers.labels import numbers_if_plain
from mkcs_exact.inputs.text.cells import NOT_AN_INTEGER, Indices, Table
from mkcs_exact.model.graph import Mask


def read(layout: Proposal, reading: Reading) -> Parsed:
    columns, entries = layout.columns, layout.of("entries")
    table = columns.sheet.table
    nonzero, valued = nonzero_cells(table, table.cells(columns.sheet.rows, *entries), blank_diagonal=True)
    limits.check_listed_edges(int(np.count_nonzero(nonzero)))
    labels: Sequence[Hashable] = range(len(entries))
    if "name" in layout.roles or columns.headings:
        names = columns.texts(*layout.of("name")) if layout.of("name") else map(columns.heading, entries)
        labels = numbers_if_plain([name.strip("[,]") if name.endswith(",]") else name for name in names])
    return matrix_entries(labels, pairs(np.argwhere(nonzero)), valued)


def nonzero_cells(table: Table, cells: Indices, blank_diagonal: bool = False) -> tuple[Mask, bool]:
    """Which cells are not zero, and whether any is other than 0 or 1."""
    values = table.plain_integers(cells)
    unusual = values == NOT_AN_INTEGER
    if unusual.any():
        codes, texts = table.distinct(cells[unusual])
        entries = [entry(text) for text in texts]
        classes = [-1 if entry is None else int(entry) if entry in (0, 1) else 2 for entry in entries]
        values[unusual] = np.array(classes)[codes]
        if blank_diagonal:
            # People cross out the diagonal in many ways.
            np.fill_diagonal(values, np.maximum(values.diagonal(), 0))
        table.refuse(cells, values < 0, "expected a number, found {}")
    return values != 0, bool((values > 1).any())


def entry(text: str) -> float | None:
    if is_number(text):
        return float(text.replace(",", "."))
    return 0 if text.lower() in ("", "na", ".") else truth(text)
