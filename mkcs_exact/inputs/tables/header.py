"""Which of the top rows of a list of edges or of neighbors are titles, a header, or already data."""

from __future__ import annotations

import re
from dataclasses import replace

from mkcs_exact.inputs.common.numbers import is_number
from mkcs_exact.inputs.common.reading import Reading
from mkcs_exact.inputs.tables.columns import MOST_COLUMNS, MOST_TITLES, Columns
from mkcs_exact.inputs.tables.headings import lists_neighbors, named_ends, twins
from mkcs_exact.inputs.tables.lists import Splitter
from mkcs_exact.inputs.tables.sheet import Sheet
from mkcs_exact.inputs.tables.where import has_named_columns, named_columns
from mkcs_exact.inputs.text.cells import Table


def split_header(sheet: Sheet, reading: Reading) -> Columns:
    if not sheet.verbatim:
        sheet = _without_titles(sheet, reading).without_empty_columns()
    return Columns.under(sheet, 0) if sheet.rows.size and _has_header(sheet, reading) else Columns(sheet, [])


def _filled(table: Table, row: int) -> list[str]:
    return [word for word in table.words(row, most=MOST_COLUMNS) if word]


def _without_titles(sheet: Sheet, reading: Reading) -> Sheet:
    table, rows = sheet.table, sheet.rows
    top = [_filled(table, row) for row in rows[: MOST_TITLES + 2]]
    if len(top) < 2 or not all(top):
        return sheet
    numeric_body = all(len(words) > 1 and all(map(is_number, words[:2])) for words in top[-2:])
    count = 0
    for place, words in enumerate(top[:-1]):
        is_heading = named_ends(words) or twins(words) or has_named_columns(words, reading)
        is_heading = is_heading or (len(words) > 1 and any(map(lists_neighbors, words)))
        if place and is_heading and reading.header is not False and not sheet.recurs(rows[place], words):
            # Short names may be those of an edge between two vertices that have no other.
            if sheet.delimited and len("".join(words)) > 4 or len(words) != len(top[place - 1]):
                count = place
            break
        if is_heading or (is_number(words[0]) and len(words) > 1):
            break
        if is_number(words[0]):
            continue  # A year, or a count: only a heading below can make it a title.
        names_a_vertex = sheet.recurs(rows[place], [word for word in words if not is_number(word)])
        if sheet.delimited:
            # Merged cells above a header leave gaps.
            misfit = len(words) < len(top[place + 1]) and table.words(rows[place], most=2) == [words[0], ""]
        else:
            misfit = len(words) not in (len(top[-1]), len(top[-1]) - 1)
        above_words = numeric_body and not any(map(is_number, top[place + 1]))
        if names_a_vertex:
            break
        if count == place and (misfit or len(words) < 2 or above_words):
            count = place + 1
    if count and reading.header and sheet.recurs(rows[count], top[count]):
        count -= 1  # The next row is data, so the header that the user means is the last title.
    if not count or (count == len(top) - 1 and not sheet.delimited and not numeric_body):
        return sheet
    # Among pairs, names alone are vertices if more follow further down, or if there is no header.
    is_alone = table.widths[rows] == 1
    may_be_vertices = not (sheet.delimited or numeric_body) and is_alone[:count].all()
    if may_be_vertices and (reading.header is False or is_alone[count:].any()):
        return sheet
    sheet.note_titles(count)
    return replace(sheet, rows=rows[count:])


def _has_header(sheet: Sheet, reading: Reading) -> bool:
    if reading.header is not None:
        return reading.header
    table, row = sheet.table, sheet.rows[0]
    first = table.words(row, most=MOST_COLUMNS)
    if named_columns(reading):
        return True
    if len(first) < 2 and not sheet.delimited:
        return False
    below = [table.words(other, most=len(first) + 1) for other in sheet.rows[1:21]]

    def holds_numbers(column: int) -> bool:
        cells = [words[column] for words in below if len(words) > column and words[column]]
        return bool(cells) and all(map(is_number, cells))

    doubt = sheet.note_first_row
    # pandas numbers the columns that have no names, and leaves the index's heading empty.
    if len(first) > 2 and not first[0] and all(first[1:3]):
        return True
    if sheet.delimited and first == [str(column) for column in range(len(first))] and below:
        return doubt(False) if holds_numbers(0) else not sheet.recurs(row, first[:2])
    named = named_ends(first)
    ends = [first[column] for column in named] if named else first[:2]
    are_numbered = len(first) > 3 and first[1:] == [str(place) for place in range(1, len(first))]
    if sheet.delimited and are_numbered and not sheet.recurs(row, first):
        return doubt(True)
    if any(map(is_number, ends)):
        return False
    if sheet.recurs(row, ends):
        return bool(named) and sheet.delimited and len(ends[0]) > 1 and doubt(True)
    is_known = bool(named or twins(first) or any(map(lists_neighbors, first)))
    if any(word and not is_number(word) and holds_numbers(column) for column, word in enumerate(first)):
        return sheet.delimited or is_known or doubt(True)
    in_ends = {word for words in below for word in words[:2] if word}
    if not is_known and (in_ends.intersection(first[2:]) or _is_listed_below(first, below)):
        return False
    if any(map(is_number, first)):
        return False
    if (named and len(ends[0]) > 1) or any(
        lists_neighbors(word) and word.lower().endswith(("s", " with", " to")) for word in first
    ):
        return True
    if below and lists_neighbors(first[min(1, len(first) - 1)]):
        return doubt(True)
    if not below:
        return sheet.delimited and doubt(False)
    # Two names that occur nowhere else: headings, or an edge that touches no other.
    shapes = {shape(word) for words in below for word in words[:2]}
    like_the_rest = all(shape(word) in shapes for word in ends)
    if twins(first) and not like_the_rest:
        return True
    if sheet.delimited:
        return doubt(not like_the_rest or not twins(first) and len("".join(ends)) > 4)
    return (not like_the_rest or bool(named)) and doubt(False)


def _is_listed_below(first: list[str], below: list[list[str]]) -> bool:
    """Whether the row's second cell is a list, with vertices that have rows of their own."""
    if len(first) < 2:
        return False
    owners = {words[0] for words in below}
    parts = Splitter(owners, first[1:2])(first[1])
    return len(parts) > 1 and 2 * sum(part in owners for part in parts) >= len(parts)


def shape(name: str) -> str:
    """Equal for names of one series, such as v7 and v12, or Room A and Room B."""
    return re.sub(r"\d+|\b\w\b", "#", name)
