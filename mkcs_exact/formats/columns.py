"""A sheet whose columns each have a meaning, which their headings or `--columns` tell."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection
from dataclasses import dataclass, replace

import numpy as np

from mkcs_exact.errors import InputError
from mkcs_exact.formats.numbers import counted, shown
from mkcs_exact.formats.sheet import Sheet

MOST_TITLES = 10
MOST_COLUMNS = 1000


def simple(heading: str) -> str:
    """A heading without its case, spacing and punctuation."""
    return re.sub(r"[\W_]", "", heading.lower())


@dataclass(frozen=True, eq=False)
class Columns:
    """The rows of `sheet` are data only. `headings` is empty if there is no header."""

    sheet: Sheet
    headings: list[str]

    @classmethod
    def below(cls, sheet: Sheet, is_header: Callable[[list[str]], object]) -> Columns | None:
        """The table under the first of the top rows that passes for a header."""
        table, rows = sheet.table, sheet.rows
        for place, row in enumerate(rows[: MOST_TITLES + 1]):
            if is_header(headings := table.words(row, most=MOST_COLUMNS)):
                if place:
                    sheet.note_titles(place)
                return cls(replace(sheet, rows=table.without_copies(row, rows[place + 1 :])), headings)
        return None

    @property
    def width(self) -> int:
        return max(len(self.headings), int(self.sheet.table.widths[self.sheet.rows].max(initial=0)))

    def headed(self, names: Collection[str]) -> int | None:
        """The column with one of these simple headings. The earlier name wins."""
        headings = [simple(heading) for heading in self.headings]
        return next((headings.index(name) for name in names if name in headings), None)

    def find(self, wanted: str) -> int:
        """The column that the user calls `wanted`: by its heading, or by its number from 1."""
        if wanted.isdecimal() and len(wanted) < 10:
            if not 1 <= int(wanted) <= self.width:
                count = counted(self.width, "column")
                raise InputError(f"there is no column {wanted}: the file has {count}, from 1")
            return int(wanted) - 1
        for spell in (str, str.lower, simple):
            if spell(wanted) in (spelled := [spell(heading) for heading in self.headings]):
                return spelled.index(spell(wanted))
        header = f"the header is {shown(', '.join(self.headings))}" if self.headings else "there is no header"
        raise InputError(f"no column is called {shown(wanted)}; {header}")

    def title(self, column: int) -> str:
        """What a message calls the column."""
        heading = self.headings[column] if column < len(self.headings) else ""
        return shown(heading) if heading else str(column + 1)

    def texts(self, column: int) -> list[str]:
        """Each row's cell. A row that ends before the column has an empty one."""
        table, rows = self.sheet.table, self.sheet.rows
        reaches = table.widths[rows] > column
        codes = np.full(len(rows), -1)
        codes[reaches], texts = table.distinct(table.first[rows[reaches]] + column)
        texts.append("")
        return [texts[code] for code in codes.tolist()]
