"""A table with a row for each vertex of a graph that comes from elsewhere."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import replace
from decimal import Decimal

import numpy as np

from mkcs_exact.inputs.common.numbers import is_number
from mkcs_exact.inputs.common.parsed import Parsed
from mkcs_exact.inputs.common.reading import Reading
from mkcs_exact.inputs.tables import headings
from mkcs_exact.inputs.tables.cells.sheet import TOTALS, Sheet
from mkcs_exact.inputs.tables.decision import read_table
from mkcs_exact.inputs.tables.header import find_header

_FEWEST_SUMMED = 5


def fit(sheet: Sheet) -> int:
    """How much a sheet looks like a vertex table, to find it in a workbook."""
    columns = find_header(sheet, Reading(), "vertices")
    constraints = sum(bool(columns.headed(pattern)) for pattern in headings.CONSTRAINTS.values())
    return 2 * bool(columns.headed(headings.NAME)) + constraints


def read(sheet: Sheet, reading: Reading, is_vertex: Callable[[str], bool]) -> Parsed:
    """A row of totals is skipped, unless the graph has a vertex of its name."""
    columns = find_header(sheet, reading, "vertices")
    name = next(iter(columns.headed(headings.NAME)), 0)
    names, lines = columns.texts(name), columns.sheet.rows
    for place in range(len(names)) if len(names) > 1 else ():
        is_total = bool(re.fullmatch(TOTALS, names[place]))
        if not is_total and place in (0, len(names) - 1) and not is_number(names[place]):
            may_sum = len(names) > _FEWEST_SUMMED or not names[place]
            is_total = may_sum and any(_is_sum(columns.texts(c), place) for c in columns.others([name]))
        if is_total and not is_vertex(names[place]):
            note = f"skipped line {lines[place] + 1}, {sheet.table.quote(lines[place])}, as totals"
            sheet = replace(sheet, rows=np.setdiff1d(sheet.rows, lines[place])).noting(note)
    return read_table(sheet, reading, "vertices")[0]


def _is_sum(cells: list[str], place: int) -> bool:
    if not all(map(is_number, filter(None, cells))):
        return False
    numbers = [Decimal(cell.replace(",", ".") or 0) for cell in cells]
    return sum(numbers) == 2 * numbers[place] and sum(map(bool, numbers)) > 2
