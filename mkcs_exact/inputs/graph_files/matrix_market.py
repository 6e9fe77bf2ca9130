"""Matrix Market, as an adjacency matrix.

SciPy's reader is slow to import, and refuses the one-percent banners of the Network Repository.
"""

from __future__ import annotations

import numpy as np

from mkcs_exact.inputs.common import limits
from mkcs_exact.inputs.common.numbers import counted
from mkcs_exact.inputs.common.parsed import MATRIX_VALUES, Parsed, matrix_entries, pairs
from mkcs_exact.inputs.common.reading import Reading
from mkcs_exact.inputs.tables.readers.matrix import nonzero_cells
from mkcs_exact.inputs.text.cells import Table, at_line, line_error
from mkcs_exact.model.graph import Ints
from mkcs_exact.support.errors import InputError


def read(text: bytes, reading: Reading) -> Parsed:
    table = Table.split(text)
    banner = " ".join(table.words(table.filled_lines()[0], most=8)).lower()
    banner = banner if "matrixmarket" in banner else ""
    lines = table.filled_lines(comments=b"%#")
    if not lines.size:
        raise InputError("the file is cut short before the line with the matrix's size")
    dense = "array" in banner
    size = table.counts(table.cells(lines[:1], *range(2 if dense else 3)), "a count")[0].tolist()
    n = size[0]
    with at_line(lines[0]):
        if size[1] != n:
            raise InputError(f"an adjacency matrix must be square, not {n:,} by {size[1]:,}")
        limits.check_declared(n, 0 if dense else size[2])
    one_triangle = "symmetric" in banner or "hermitian" in banner
    parts = 2 if "complex" in banner else 1
    warnings: list[str] = []
    if dense:
        entries, valued = _array_entries(table, lines[1:], n, one_triangle, "skew" in banner, parts)
    else:
        entries, valued, warnings = _coordinate_entries(table, lines[1:], n, size[2], parts)
    if one_triangle:
        return Parsed(range(1, n + 1), entries, warnings + [MATRIX_VALUES] * valued)
    parsed = matrix_entries(range(1, n + 1), entries, valued)
    parsed.warnings += warnings
    return parsed


def _coordinate_entries(
    table: Table, lines: Ints, n: int, declared: int, parts: int
) -> tuple[Ints, bool, list[str]]:
    entries = table.vertices(table.cells(lines, 0, 1), n)
    warnings = []
    if len(lines) != declared:
        warnings.append(
            f"the header declares {counted(declared, 'entry', 'entries')} but the file lists"
            f" {len(lines):,}: it may be cut short or altered"
        )
    # Banners often say "pattern" over values, or "real" over none: the lines decide.
    if (table.widths[lines] == 2).all():
        return entries, False, warnings
    if (long := lines[table.widths[lines] > 2 + parts]).size:
        raise line_error(long[0], f"expected one entry, found {table.quote(long[0])}")
    nonzero, valued = nonzero_cells(table, table.cells(lines, *range(2, 2 + parts)))
    present = nonzero.any(axis=1)
    if not present.all():
        zeros = lines[~present]
        warnings.append(f"a listed zero is no edge ({len(zeros):,} in all, from line {zeros[0] + 1})")
    return entries[present], valued, warnings


def _array_entries(
    table: Table, lines: Ints, n: int, one_triangle: bool, skew: bool, parts: int
) -> tuple[Ints, bool]:
    """Column by column; of a symmetric matrix only the part from the diagonal down."""
    tops = np.arange(n) + skew if one_triangle else np.zeros(n, dtype=np.int64)
    column_starts = np.concatenate([[0], np.cumsum(n - tops)])
    cells = table.all_cells(lines)
    if len(cells) != (needed := parts * int(column_starts[-1])):
        raise InputError(f"the matrix needs {needed:,} numbers but has {len(cells):,}: cut short or altered")
    nonzero, valued = nonzero_cells(table, cells.reshape(-1, parts))
    places = np.flatnonzero(nonzero.any(axis=1))
    columns = np.searchsorted(column_starts, places, "right") - 1
    return pairs(np.column_stack([places - column_starts[columns] + tops[columns], columns])), valued
