"""Excel and OpenDocument workbooks, whose sheets are tables like any other."""

from __future__ import annotations

import contextlib
import re
from dataclasses import replace

import numpy as np

from mkcs_exact.inputs.common import limits
from mkcs_exact.inputs.common.numbers import shown
from mkcs_exact.inputs.common.parsed import Parsed
from mkcs_exact.inputs.common.reading import BUILT_FORMATS, Reading
from mkcs_exact.inputs.tables import vertex_table
from mkcs_exact.inputs.tables.cells import workbook_process
from mkcs_exact.inputs.tables.cells.lists import Splitter
from mkcs_exact.inputs.tables.cells.sheet import Sheet
from mkcs_exact.inputs.tables.columns import Columns
from mkcs_exact.inputs.tables.decision import read_table
from mkcs_exact.inputs.tables.texts import read_text
from mkcs_exact.inputs.text.cells import Table
from mkcs_exact.inputs.text.decoding import as_it_looks
from mkcs_exact.model.origin import Layout
from mkcs_exact.support.child import Child, ChildEnded
from mkcs_exact.support.errors import InputError

_TOO_LARGE = (
    "the workbook is damaged, or a sheet spans more than the limit of {:,} cells:"
    " delete any far-off cell, or save the table as CSV"
)
_NOTES = re.compile(r"(?i)read ?me|notes?|about|info|instructions|cover|legend")
_CELLS_A_BYTE, _CELLS_BESIDES = 200, 2**20


def read(data: bytes, reading: Reading) -> tuple[Parsed, str]:
    wanted = reading.sheet if reading.sheet is not None or reading.index is None else str(reading.index)
    sheets = read_sheets(data, wanted)
    name = max(sheets, key=lambda name: _promise(name, sheets[name], reading))
    others = ", ".join(shown(other) for other in list(sheets)[:10] if other != name)
    try:
        parsed, format = _read_sheet(sheets[name], replace(reading, sheet=None, index=None))
    except InputError as error:
        advice = f" (--sheet picks another sheet: {others})" * bool(others)
        raise InputError(f"sheet {shown(name)}: {error}{advice}") from None
    parsed.warnings += [f"read the sheet {shown(name)}; --sheet picks another: {others}"] * bool(others)
    parsed.layout = replace(parsed.layout or Layout({}, [], []), sheet=name)
    return parsed, format


def _read_sheet(sheet: Sheet, reading: Reading) -> tuple[Parsed, str]:
    """A single column may hold the lines of a text that was pasted into it."""
    trimmed = sheet.without_empty_columns()
    if trimmed.table.widths.max() > 1:
        return read_table(sheet, reading)
    lines = [""] * len(sheet.table.first)
    for row, text in zip(sheet.rows.tolist(), Columns(trimmed).texts(0), strict=True):
        lines[row] = text.replace("\n", ", ")
    return read_text("\n".join([*lines, ""]).encode(), reading, "")


def read_sheets(data: bytes, wanted: str | None = None) -> dict[str, Sheet]:
    """The sheet with this name or number, or else all that are visible and not empty.

    calamine fills the whole rectangle around a sheet's cells, and ends its process if the memory for that
    is lacking. So it runs in a process of its own.
    """
    most_cells = min(limits.MAX_SHEET_CELLS, _CELLS_BESIDES + _CELLS_A_BYTE * len(data))
    try:
        with contextlib.closing(Child(workbook_process.serve)) as child:
            child.send((data, wanted, most_cells))
            answer = child.receive()
    except ChildEnded:
        answer = {}
    except OSError as error:
        raise InputError(f"cannot start the reader of workbooks: {error.strerror or error}") from None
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
    sheet = Sheet.of_cells(table)
    # Empty lines above the cells make a message's line the row that the spreadsheet shows.
    table = replace(table, first=np.pad(table.first, (top, 0)), widths=np.pad(table.widths, (top, 0)))
    return replace(sheet, table=table, rows=sheet.rows + top)


def _promise(name: str, sheet: Sheet, reading: Reading) -> tuple[bool, ...]:
    """A sheet of notes may come first, and so may one of vertices, in which no name is in two columns."""
    is_table = int(sheet.without_empty_columns().table.widths.max()) > 1 and not _NOTES.fullmatch(name)
    if reading.kind in BUILT_FORMATS:
        return (is_table,)
    columns = Columns(sheet)
    names = [name for c in columns.others() for name in set(columns.sample(c)) if name]
    is_named = name.lower() in ("edges", "links", "conflicts")
    return is_table, is_named, vertex_table.fit(sheet) < 3, _recur(names)


def _recur(cells: list[str]) -> bool:
    """Whether a cell comes again, alone or in a list."""
    whole = set(cells)
    split = Splitter(whole - {cell for cell in whole if re.search(r"[,;|]|\d \d", cell)}, cells)
    return len(whole) < len(cells) or any(
        part != cell and part in whole for cell in whole for part in split(cell)
    )
