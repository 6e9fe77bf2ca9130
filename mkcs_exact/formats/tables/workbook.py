"""Excel and OpenDocument workbooks, whose sheets are tables like any other."""

from __future__ import annotations

import json
import os
import subprocess
import sys
from dataclasses import replace

import numpy as np

from mkcs_exact.errors import InputError
from mkcs_exact.formats import limits
from mkcs_exact.formats.decoding import as_it_looks
from mkcs_exact.formats.numbers import shown
from mkcs_exact.formats.parsed import Parsed
from mkcs_exact.formats.reading import BUILT_FORMATS, Reading
from mkcs_exact.formats.table import Table
from mkcs_exact.formats.tables import choice, vertex_table
from mkcs_exact.formats.tables.sheet import Sheet
from mkcs_exact.instance import Layout

_SCRIPT = os.path.join(os.path.dirname(__file__), "workbook_process.py")
_TOO_LARGE = (
    "the workbook is damaged, or a sheet spans more than the limit of {:,} cells:"
    " delete any far-off cell, or save the table as CSV"
)
_CELLS_A_BYTE, _CELLS_BESIDES = 200, 2**20


def read(data: bytes, reading: Reading) -> tuple[Parsed, str]:
    wanted = reading.sheet if reading.sheet is not None or reading.index is None else str(reading.index)
    sheets = read_sheets(data, wanted)
    name = max(sheets, key=lambda name: _promise(name, sheets[name], reading))
    others = ", ".join(shown(other) for other in list(sheets)[:10] if other != name)
    try:
        parsed, format = choice.read_table(sheets[name], replace(reading, sheet=None, index=None))
    except InputError as error:
        advice = f" (--sheet picks another sheet: {others})" * bool(others)
        raise InputError(f"sheet {shown(name)}: {error}{advice}") from None
    parsed.warnings += [f"read the sheet {shown(name)}; --sheet picks another: {others}"] * bool(others)
    parsed.layout = replace(parsed.layout or Layout({}, [], []), sheet=name)
    return parsed, format


def read_sheets(data: bytes, wanted: str | None = None) -> dict[str, Sheet]:
    """The sheet with this name or number, or else all that are visible and not empty.

    calamine fills the whole rectangle around a sheet's cells, and ends its process if the memory for that
    is lacking. So it runs in a process of its own.
    """
    most_cells = min(limits.MAX_SHEET_CELLS, _CELLS_BESIDES + _CELLS_A_BYTE * len(data))
    request = {"path": sys.path, "sheet": wanted, "most_cells": most_cells}
    command = [sys.executable, "-I", "-S", _SCRIPT]
    try:
        message = json.dumps(request, default=str).encode() + b"\n" + data
        done = subprocess.run(command, input=message, capture_output=True, check=False)
    except OSError as error:
        raise InputError(f"cannot start the process that reads workbooks: {error.strerror}") from None
    answer = {} if done.returncode else json.loads(done.stdout)
    if "sheets" not in answer:
        raise InputError(answer.get("error", _TOO_LARGE.format(most_cells)))
    if not answer["sheets"]:
        raise InputError("the workbook is empty" if wanted is None else f"the sheet {shown(wanted)} is empty")
    return {name: _sheet(**cells) for name, cells in answer["sheets"].items()}


def _sheet(texts: list[str], codes: list[list[int]], top: int) -> Sheet:
    texts = [
        text if text.isascii() else as_it_looks(text.encode(errors="replace")).decode() for text in texts
    ]
    table = Table.from_codes(texts, np.array(codes, dtype=np.int32))
    sheet = Sheet.of_cells(table, [])
    # Empty lines above the cells make a message's line the row that the spreadsheet shows.
    table = replace(table, first=np.pad(table.first, (top, 0)), widths=np.pad(table.widths, (top, 0)))
    return replace(sheet, table=table, rows=sheet.rows + top)


def _promise(name: str, sheet: Sheet, reading: Reading) -> tuple[bool, ...]:
    """A sheet of notes has one column, and a sheet of vertices may come before that of the edges."""
    is_wide = int(sheet.without_empty_columns().table.widths.max()) > 1
    if reading.format in BUILT_FORMATS:
        return (is_wide,)
    return is_wide, name.lower() in ("edges", "links", "conflicts"), vertex_table.fit(sheet) < 3
