"""Rows as a CSV file or a workbook, in which users' text stays text."""

from __future__ import annotations

import io
import re
from collections.abc import Mapping, Sequence

from mkcs_exact.cli.terminal import warn
from mkcs_exact.model.labels import printable
from mkcs_exact.model.result import counted
from mkcs_exact.support.errors import InputError

FORMULA = r"[\t\r]|\s*[=+\-@]"
NEGATIVE_NUMBER = r"-[0-9]*[.,]?[0-9]+([eE][-+]?[0-9]+)?"
NOT_XML = "[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]"
MOST_SHEET_ROWS, MOST_SHEET_COLUMNS = 2**20, 2**14
LARGEST_SHEET_NUMBER = 10**15
LONGEST_SHEET_TEXT = 32_767
WIDEST_COLUMN = 50
ROWS_MEASURED = 1000

Cell = str | int | float | None
Rows = Sequence[Sequence[Cell]]


def csv_text(rows: Rows) -> str:
    import csv

    formula, negative = re.compile(FORMULA), re.compile(NEGATIVE_NUMBER)

    def inert(cell: Cell) -> Cell:
        is_formula = isinstance(cell, str) and formula.match(cell) and not negative.fullmatch(cell)
        return f"'{cell}" if is_formula else cell

    text = io.StringIO()
    csv.writer(text).writerows(map(inert, row) for row in rows)
    return text.getvalue()


def workbook_bytes(sheets: Mapping[str, Rows]) -> bytes:
    """The first row of each sheet is its heading. Text is never a formula, number or date."""
    import xlsxwriter

    for rows in sheets.values():
        if len(rows) > MOST_SHEET_ROWS or max(map(len, rows), default=0) > MOST_SHEET_COLUMNS:
            raise InputError(
                f"a sheet has room for {MOST_SHEET_ROWS:,} rows and {MOST_SHEET_COLUMNS:,} columns:"
                " write the answer as .csv"
            )
    buffer, too_long = io.BytesIO(), []
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as workbook:
        for name, rows in sheets.items():
            sheet = workbook.add_worksheet(name)
            sheet.set_row(0, None, workbook.add_format({"bold": True}))
            sheet.freeze_panes(1, 0)
            for column, width in _widths(rows).items():
                sheet.set_column(column, column, width)
            for row, cells in enumerate(rows):
                for column, cell in enumerate(cells):
                    if cell is None or cell == "":
                        continue
                    if not isinstance(cell, str) and abs(cell) < LARGEST_SHEET_NUMBER:
                        sheet.write_number(row, column, cell)
                        continue
                    if len(text := xml_text(str(cell))) > LONGEST_SHEET_TEXT:
                        too_long.append(text)
                        text = f"{text[: LONGEST_SHEET_TEXT - 1]}…"
                    if text.startswith("<r>"):  # XlsxWriter would copy such a string into the file as markup.
                        sheet.write_rich_string(row, column, text[0], text[1], text[2:])
                    else:
                        sheet.write_string(row, column, text)
    if too_long:
        warn(
            f"a cell of a workbook holds {LONGEST_SHEET_TEXT:,} characters, so"
            f" {counted(len(too_long), 'text')} had to be cut, as '{too_long[0][:20]}...'; .csv keeps all"
        )
    return buffer.getvalue()


def xml_text(text: str) -> str:
    return text if text.isprintable() else re.sub(NOT_XML, lambda match: printable(match[0]), text)


def _widths(rows: Rows) -> dict[int, int]:
    widths: dict[int, int] = {}
    for cells in rows[:ROWS_MEASURED]:
        for column, cell in enumerate(cells):
            widths[column] = max(widths.get(column, 8), min(len(str(cell)) + 2, WIDEST_COLUMN))
    return widths
