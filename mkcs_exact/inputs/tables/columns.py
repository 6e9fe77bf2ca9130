"""A sheet below its header, whose columns each have a meaning that their headings or `--columns` tell."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from mkcs_exact.inputs.common import limits
from mkcs_exact.inputs.common.numbers import counted, shown
from mkcs_exact.inputs.tables.headings import bare, simple
from mkcs_exact.inputs.tables.sheet import Sheet
from mkcs_exact.model.graph import Ints, Mask
from mkcs_exact.model.origin import Layout, OwnTable
from mkcs_exact.support.errors import InputError

MOST_TITLES = 10
MOST_COLUMNS = 1000
_SAMPLE_ROWS = 200


@dataclass(frozen=True, eq=False)
class Columns:
    """The rows of `sheet` are data only. `headings` is empty if there is no header."""

    sheet: Sheet
    headings: list[str]

    @classmethod
    def below(cls, sheet: Sheet, is_header: Callable[[list[str]], object]) -> Columns | None:
        """The table under the first of the top rows that passes for a header."""
        for place, row in enumerate(sheet.rows[: MOST_TITLES + 1]):
            if is_header(sheet.table.words(row, most=MOST_COLUMNS)):
                return cls.under(sheet, place)
        return None

    @classmethod
    def under(cls, sheet: Sheet, place: int) -> Columns:
        """The table whose header is this row of the sheet. The rows above are titles."""
        table, header, rows = sheet.table, sheet.rows[place], sheet.rows[place + 1 :]
        if place:
            sheet.note_titles(place)
        headings = table.words(header, most=MOST_COLUMNS)
        if rows.size and (table.widths[rows] == len(headings) + 1).all() and sheet.counts_rows(rows):
            headings.insert(0, "")  # R leaves the row names without a heading.
        return cls(replace(sheet, rows=table.without_copies(header, rows)), headings)

    @cached_property
    def width(self) -> int:
        return max(len(self.headings), int(self.sheet.table.widths[self.sheet.rows].max(initial=0)))

    @cached_property
    def sample(self) -> list[list[str]]:
        """The first cells of each column, with empty ones where a row ends early."""
        width = min(self.width, MOST_COLUMNS)
        rows = [self.sheet.table.words(row, most=width) for row in self.sheet.rows[:_SAMPLE_ROWS]]
        return [[words[column] if column < len(words) else "" for words in rows] for column in range(width)]

    def heading(self, column: int) -> str:
        return self.headings[column] if column < len(self.headings) else ""

    def title(self, column: int) -> str:
        """What a message calls the column."""
        return shown(self.heading(column)) if self.heading(column) else str(column + 1)

    def headed(self, names: Collection[str]) -> int | None:
        """The column with one of these simple headings. The earlier name wins."""
        headings = [bare(heading) for heading in self.headings]
        return next((headings.index(name) for name in names if name in headings), None)

    def find(self, wanted: str) -> int:
        """The column that the user calls `wanted`: by its heading, or by its number from 1."""
        if wanted.isdecimal() and len(wanted) < 10:
            if not 1 <= int(wanted) <= self.width:
                count = counted(self.width, "column")
                raise InputError(f"there is no column {wanted}: the table has {count}, from 1")
            return int(wanted) - 1
        for spell in (str, str.lower, simple, bare):
            if spell(wanted) in (spelled := [spell(heading) for heading in self.headings]):
                return spelled.index(spell(wanted))
        header = f"the header is {shown(', '.join(self.headings))}" if self.headings else "there is no header"
        raise InputError(f"no column is called {shown(wanted)}; {header}")

    def find_all(self, wanted: Collection[str]) -> list[int]:
        """As `find`, where 2..5 is a range of columns, and 2.. runs to the last."""
        found: list[int] = []
        for name in wanted:
            first, dots, last = name.partition("..")
            if dots and first and name not in self.headings:
                found += range(self.find(first), self.find(last) + 1 if last else self.width)
            else:
                found.append(self.find(name))
        if not found or len(set(found)) < len(found):
            raise InputError("--columns needs two different columns, and names each once")
        return found

    def texts(self, column: int) -> list[str]:
        """Each row's cell. A row that ends before the column has an empty one."""
        table, rows = self.sheet.table, self.sheet.rows
        reaches = table.widths[rows] > column
        codes = np.full(len(rows), -1)
        codes[reaches], texts = table.distinct(table.first[rows[reaches]] + column)
        texts.append("")
        return [texts[code] for code in codes.tolist()]

    def filled(self, chosen: Collection[int]) -> tuple[Ints, Ints, list[str]]:
        """For each filled cell of these columns, its row's place and its text's; and the distinct texts."""
        table, rows = self.sheet.table, self.sheet.rows
        cells = table.all_cells(rows)
        places = np.repeat(np.arange(len(rows)), table.widths[rows])
        kept = np.isin(cells - table.first[rows][places], list(chosen)) & (table.lengths(cells) > 0)
        codes, texts = table.distinct(cells[kept])
        is_filled = np.array(list(map(bool, texts)), dtype=bool)  # A cell may hold only rare white space.
        known = is_filled[codes]
        return places[kept][known], (np.cumsum(is_filled) - 1)[codes[known]], list(filter(None, texts))

    def with_whole_numbers(self) -> Columns:
        """pandas writes 7 as 7.0 in a column that has gaps."""
        table = self.sheet.table
        if self.sheet.verbatim or len(self.sheet.rows) > limits.MAX_VERTICES or b".0" not in table.data:
            return self
        return replace(self, sheet=replace(self.sheet, table=table.without_zero_decimals()))

    def only(self, kept: Mask) -> Columns:
        return replace(self, sheet=replace(self.sheet, rows=self.sheet.rows[kept]))

    def others(self, used: Collection[int | None]) -> list[int]:
        """The columns, other than these, that have anything in them."""
        return [column for column, cells in enumerate(self.sample) if column not in used and any(cells)]

    def own_table(self, vertices: list[tuple[int, ...]]) -> OwnTable:
        rows = [self.sheet.table.words(row) for row in self.sheet.rows.tolist()]
        return OwnTable(self.headings, [row + [""] * (self.width - len(row)) for row in rows], vertices)

    def layout(self, used: Mapping[int, str]) -> Layout:
        return Layout(dict(sorted(used.items())), self.headings, self.others(used))


def filled_down(texts: list[str]) -> list[str]:
    """People leave a cell empty where it would repeat the one above."""
    last = ""
    return [last := text or last for text in texts]
