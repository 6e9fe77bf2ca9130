"""Rows of cells, wherever they come from."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace

import numpy as np

from mkcs_exact.inputs.common.numbers import is_number
from mkcs_exact.inputs.text.cells import Table
from mkcs_exact.model.graph import Ints

CSV_SUFFIXES = (".csv", ".tsv", ".tab")
TOTALS = (
    r"(?i)(?:(?:grand |sub-?)?tota+l[ets]?|sum(?:me|ma|a)?|(?:ins)?gesamt\w*|overall|[合总總][计計])"
    r"(?: ?\(.*\)| weight)? ?:?"
)
_MOST_COMPARED = 1000


@dataclass(frozen=True)
class Declared:
    """What a list of edges says of itself. `right` is the size of the second side of a bipartite graph."""

    vertices: int | None = None
    edges: int | None = None
    right: int | None = None
    directed: bool = False
    numbered_in_range: bool = False


@dataclass(frozen=True, eq=False)
class Sheet:
    """`rows` are the lines of `table` that are neither empty nor comments. `notes` warn of what was skipped.

    The cells of a `verbatim` sheet stand for Python objects, so their texts are not turned into numbers.
    """

    table: Table
    rows: Ints
    delimited: bool
    notes: tuple[str, ...] = ()
    verbatim: bool = False
    suffix: str = ".csv"
    declared: Declared = Declared()

    @classmethod
    def of_cells(cls, table: Table, verbatim: bool = False) -> Sheet:
        """For a table whose every line has a cell, filled or not."""
        filled = np.add.reduceat(table.ends > table.starts, table.first, dtype=np.int32)
        return cls(table, np.flatnonzero(filled), True, verbatim=verbatim)

    @property
    def promises_edges(self) -> bool:
        return self.suffix in (".edges", ".edgelist", ".el", ".ncol", *CSV_SUFFIXES)

    def noting(self, *notes: str) -> Sheet:
        return replace(self, notes=self.notes + notes)

    def counts_rows(self, rows: Ints) -> bool:
        """Whether the first column is 0, 1, 2, ... or 1, 2, 3, ..."""
        if not rows.size or self.table.text(self.table.first[rows[0]]) not in ("0", "1"):
            return False
        return bool((np.diff(self.table.plain_integers(self.table.first[rows])) == 1).all())

    def recurs(self, row: int, words: list[str]) -> bool:
        """Whether one of the words is in a later line, other than a copy of this one."""
        table = self.table
        whole = table.words(row, most=_MOST_COMPARED)
        for word in filter(None, words[:8]):
            cells = table.find(word)
            later = cells[cells >= table.first[row] + table.widths[row]][:_MOST_COMPARED]
            if any(table.words(table.line_of(cell), most=_MOST_COMPARED) != whole for cell in later):
                return True
        return False

    def without_titles(self, count: int) -> Sheet:
        if not count:
            return self
        first = self.rows[0]
        what = f"line {first + 1}" if count == 1 else f"{count} lines from line {first + 1}"
        is_alone = bool(self.table.widths[first] == 1 and not self.delimited)
        note = f"skipped {what}, {self.table.quote(first)}, as a title"
        return replace(self, rows=self.rows[count:]).noting(
            note + "; --header no reads it as a vertex" * is_alone
        )

    def two_readings(self, place: int, is_header: bool, as_header: str, as_data: str) -> str:
        """The warning that a row may be a header or data."""
        row = self.rows[place]
        taken, option, other = (as_header, "no", as_data) if is_header else (as_data, "yes", as_header)
        advice = f"--header {option} reads it as {other}"
        return f"line {row + 1}, {self.table.quote(row)}, is taken as {taken}; {advice}"

    def without_totals(self) -> Sheet:
        """Drop a last row that only sums the others, and a last column under the same word."""
        table = self.table
        if self.verbatim or not self.delimited or len(self.rows) < 3:
            return self
        last = self.rows[-1]
        word, *sums = [word for word in table.words(last, most=_MOST_COMPARED) if word] or [""]
        if not re.fullmatch(TOTALS, word) or not sums or not all(map(is_number, sums)):
            return self
        others, width = table.find(word)[:-1], table.widths[last]
        if (
            len(sums) > 2
            and len(others) == 1
            and others[0] == table.first[table.line_of(others[0])] + width - 1
        ):
            table = replace(table, widths=np.minimum(table.widths, width - 1))
        elif others.size:
            return self
        note = f"skipped line {last + 1}, {table.quote(last)}, as totals; --format csv keeps it"
        return replace(self, table=table, rows=self.rows[:-1]).noting(note)

    def without_empty_columns(self) -> Sheet:
        """Drop the columns left and right of the data, which a spreadsheet saves as empty cells."""
        if not self.delimited or self.verbatim or not self.rows.size:
            return self
        table = self.table
        widths = table.widths[self.rows]

        def is_empty(column: int) -> bool:
            return not table.lengths(table.first[self.rows[widths > column]] + column).any()

        left, right = 0, int(widths.max())
        if is_empty(left) or is_empty(right - 1):
            cells = table.all_cells(self.rows)
            filled = (cells - np.repeat(table.first[self.rows], widths))[table.lengths(cells) > 0]
            left, right = int(filled.min()), int(filled.max()) + 1
        trimmed = replace(table, first=table.first + left, widths=np.clip(table.widths, left, right) - left)
        return replace(self, table=trimmed)
