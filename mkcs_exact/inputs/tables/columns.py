"""A sheet below its header, by columns."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import filterfalse, islice

import numpy as np

from mkcs_exact.inputs.common.numbers import counted, shown
from mkcs_exact.inputs.tables.cells.sheet import Sheet
from mkcs_exact.inputs.tables.cells.times import is_open
from mkcs_exact.inputs.tables.headings import bare, is_blank, matching, simple
from mkcs_exact.inputs.text.cells import line_error
from mkcs_exact.model.graph import Ints, Mask
from mkcs_exact.model.origin import OwnTable
from mkcs_exact.support.errors import InputError

MOST_COLUMNS = 1000
_SAMPLE_ROWS, _CELLS_TESTED = 200, 40


@dataclass(frozen=True, eq=False)
class Columns:
    """The rows of `sheet` are data only. `headings` is empty if there is no header.

    `--where` looks at the columns `tested`, and its `verdicts` say which rows pass.
    """

    sheet: Sheet
    headings: list[str] = field(default_factory=list)
    tested: tuple[int, ...] = ()
    verdicts: Mask | None = None
    _texts: dict[tuple[int, ...], list[str]] = field(default_factory=dict, init=False, repr=False)

    @property
    def kept(self) -> Mask:
        return np.ones(len(self.sheet.rows), dtype=bool) if self.verdicts is None else self.verdicts

    @cached_property
    def passing(self) -> Columns:
        """The table of the rows that are kept."""
        if self.verdicts is None:
            return self
        return Columns(replace(self.sheet, rows=self.sheet.rows[self.verdicts]), self.headings, self.tested)

    @cached_property
    def width(self) -> int:
        return max(len(self.headings), int(self.sheet.table.widths[self.sheet.rows].max(initial=0)))

    @cached_property
    def _samples(self) -> list[list[str]]:
        width = min(self.width, MOST_COLUMNS)
        rows = [self.sheet.table.words(row, most=width) for row in self.sheet.rows[:_SAMPLE_ROWS]]
        return [[words[column] if column < len(words) else "" for words in rows] for column in range(width)]

    def sample(self, column: int) -> list[str]:
        """The first cells, with empty ones where a row ends early."""
        return self._samples[column] if column < len(self._samples) else self.texts(column)[:_SAMPLE_ROWS]

    def holding(self, test: Callable[[str], object], among: Iterable[int]) -> list[int]:
        """The columns in which most of the first cells pass the test, not counting gaps and TBA."""
        cells = {c: list(islice(filterfalse(is_open, self.sample(c)), _CELLS_TESTED)) for c in among}
        return [c for c, each in cells.items() if 2 * sum(map(bool, map(test, each))) > len(each)]

    def pairs_among(self, values: list[int]) -> list[list[int]]:
        """Which of these columns may be a pair: all, those that no test looks at, or those after an index."""
        return [values, [c for c in values if c not in self.tested], values[1:] * (values == [0, 1, 2])]

    def running_on(self, listed: Collection[int]) -> tuple[int, ...]:
        """The columns, and the filled ones without a heading that follow them."""
        found = set(listed)
        for column in range(self.width) if self.headings else ():
            if column - 1 in found and is_blank(self.heading(column)):
                found.add(column)
        return (*listed, *sorted(column for column in found - set(listed) if any(self.texts(column))))

    def heading(self, column: int) -> str:
        return self.headings[column] if column < len(self.headings) else ""

    def title(self, column: int) -> str:
        """What a message calls the column."""
        return shown(self.heading(column)) if self.heading(column) else str(column + 1)

    def spelling(self, column: int) -> str:
        """What `--columns` and `--where` can call it."""
        heading = self.heading(column)
        is_plain = re.fullmatch(r"(?!.*\.\.|\d+$)[^,+=<>!'\"`]{1,40}", heading) and heading.isprintable()
        return heading if is_plain and self.headings.index(heading) == column else str(column + 1)

    def headed(self, pattern: str, among: Iterable[int] | None = None) -> list[int]:
        """The columns whose simple heading fits. Those that fit an earlier part of the pattern come first."""
        names = {c: bare(self.heading(c)) for c in (range(len(self.headings)) if among is None else among)}
        fits = {column: fit for column, name in names.items() if (fit := re.fullmatch(pattern, name))}
        return sorted(fits, key=lambda column: fits[column].lastindex or 0)

    def mentioning(self, pattern: str, among: Collection[int] | None = None) -> list[int]:
        """The columns whose heading fits the pattern, or else those where one of its words does."""
        return matching([x * (among is None or c in among) for c, x in enumerate(self.headings)], pattern)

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

    def texts(self, *columns: int) -> list[str]:
        """Each row's cell, or its filled cells with spaces between. A short row ends with empty ones."""
        if len(columns) > 1:
            return [" ".join(filter(None, row)) for row in zip(*map(self.texts, columns), strict=True)]
        if columns not in self._texts:
            table, rows = self.sheet.table, self.sheet.rows
            codes, texts = np.full(len(rows), -1), list[str]()
            for column in columns:
                reaches = table.widths[rows] > column
                codes[reaches], texts = table.distinct(table.first[rows[reaches]] + column)
            texts.append("")
            self._texts[columns] = [texts[code] for code in codes.tolist()]
        return self._texts[columns].copy()

    def filled(self, chosen: Collection[int]) -> tuple[list[int], list[str]]:
        """The place of the row, and the text, of each filled cell of these columns."""
        table, rows = self.sheet.table, self.sheet.rows
        cells = table.all_cells(rows)
        places = np.repeat(np.arange(len(rows)), table.widths[rows])
        kept = np.isin(cells - table.first[rows][places], list(chosen)) & (table.lengths(cells) > 0)
        codes, texts = table.distinct(cells[kept])
        known = np.array(list(map(bool, texts)), dtype=bool)[codes]  # A cell may hold only rare white space.
        return places[kept][known].tolist(), [texts[code] for code in codes[known].tolist()]

    def count(self, *columns: int) -> int:
        """How many rows these columns tell apart."""
        return len(set(zip(*map(self.texts, columns), strict=True)))

    def is_key(self, *columns: int) -> bool:
        return self.count(*columns) == len(self.sheet.rows)

    def others(self, used: Collection[int] = ()) -> list[int]:
        """The columns, other than these, that have anything in them."""
        return [column for column, cells in enumerate(self._samples) if column not in used and any(cells)]

    def complaint(self, place: int, text: str) -> InputError:
        """An error about the row in this place, which takes the place of {} in the text."""
        line = self.sheet.rows[place]
        return line_error(line, text.replace("{}", self.sheet.table.quote(line), 1))

    def own_table(self, places: Ints, vertices: Ints) -> OwnTable:
        """The row in place `places[i]` names `vertices[i]`."""
        rows = [self.sheet.table.words(row) for row in self.sheet.rows.tolist()]
        named: list[dict[int, None]] = [{} for _ in rows]
        for place, vertex in zip(places.tolist(), vertices.tolist(), strict=True):
            named[place][vertex] = None
        headings, *rows = (row + [""] * (self.width - len(row)) for row in (self.headings, *rows))
        return OwnTable(headings if self.headings else [], rows, list(map(tuple, named)))


def filled_down(texts: list[str]) -> list[str]:
    """People leave a cell empty where it would repeat the one above."""
    last = ""
    return [last := text or last for text in texts]
