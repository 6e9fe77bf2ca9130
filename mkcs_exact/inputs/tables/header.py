"""Which of a table's top rows are titles, the header, its units, or already data."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import replace

from mkcs_exact.inputs.common.numbers import is_number
from mkcs_exact.inputs.common.reading import Reading
from mkcs_exact.inputs.tables import headings
from mkcs_exact.inputs.tables.cells.lists import Splitter, punctuated_parts
from mkcs_exact.inputs.tables.cells.places import is_coordinate, is_measure
from mkcs_exact.inputs.tables.cells.sheet import Sheet
from mkcs_exact.inputs.tables.cells.times import is_open, is_time, unit_of_length
from mkcs_exact.inputs.tables.columns import MOST_COLUMNS, Columns
from mkcs_exact.inputs.tables.where import filtered, has_named_columns, named_columns

_MOST_TITLES, _ROWS_BELOW = 10, 20
_OF_GROUPS = (headings.GROUP, headings.MEMBER, "id|name")
_VOCABULARIES = {
    "groups": _OF_GROUPS,
    "memberships": _OF_GROUPS,
    "vertices": (headings.NAME, *headings.LIKE_CONSTRAINTS.values(), "colou?r"),
    "intervals": (
        headings.OF_A_VERTEX,
        headings.START,
        headings.END,
        headings.LENGTH,
        headings.DAY,
        "times?",
    ),
    "points": (headings.OF_A_VERTEX, *headings.AXES.values()),
}
_NO_NAME = r"(?i)[-–]?|units?|name|text|[(\[].*[)\]]"
_UNIT = _NO_NAME + r"|[°%€$£].*|[kc]?m|mi|ft|met(?:er|re)s?"
_UNIT += r"|deg\w*|dd|kg|[kmg]?hz|dbm?|[hmsyd:./ -]{4,}"

Rows = list[list[str]]


def find_header(sheet: Sheet, reading: Reading, kind: str | None) -> Columns:
    """The table below its header, with the verdicts of `--where` on its rows."""
    sheet = sheet.without_empty_columns()
    top = [sheet.table.words(row, most=MOST_COLUMNS) for row in sheet.rows[: _MOST_TITLES + _ROWS_BELOW]]
    if sheet.verbatim or not top:
        titles, has_header = 0, bool(top and reading.header)
    elif reading.header is not False and (known := _known_header(sheet, top, reading, kind)) is not None:
        titles, has_header = known, True
    else:
        titles = _count_titles(sheet, top, reading, kind)
        has_header, is_sure = reading.header or False, True
        if reading.header is None:
            has_header, is_sure = _is_header(replace(sheet, rows=sheet.rows[titles:]), top[titles:], kind)
        if titles and not has_header and kind in ("groups", "adjlist"):  # Lists may well be short.
            has_header, is_sure = _is_header(sheet, top, kind) if reading.header is None else (False, True)
            titles = 0
        if not is_sure:
            data = "data" if kind in _VOCABULARIES else "an edge"
            sheet = sheet.noting(sheet.two_readings(titles, has_header, "a header", data))
    sheet = sheet.without_titles(titles)
    return filtered(_below(sheet, kind) if has_header else Columns(sheet), reading)


def _below(sheet: Sheet, kind: str | None) -> Columns:
    table, header, rows = sheet.table, sheet.rows[0], sheet.rows[1:]
    names = table.words(header, most=MOST_COLUMNS)
    if rows.size and (table.widths[rows] == len(names) + 1).all() and sheet.counts_rows(rows):
        names.insert(0, "")  # R leaves the row names without a heading.
    columns = Columns(replace(sheet, rows=table.without_copies(header, rows)), names)
    return _below_units(columns, kind) if len(columns.sheet.rows) > 1 else columns


def _below_units(columns: Columns, kind: str | None) -> Columns:
    """A row of units has words above values, and names nothing. Its units join the headings."""
    units = columns.sheet.table.words(columns.sheet.rows[0], most=len(columns.headings))
    if any(re.search(r"(?<![A-Za-z^])\d", word) for word in units):
        return columns
    rest = Columns(replace(columns.sheet, rows=columns.sheet.rows[1:]))
    found = rest.holding(_is_value(kind), [column for column, word in enumerate(units) if word])
    named = {column: units[column] for column in found if not is_open(units[column])}
    others = [word for column, word in enumerate(units) if column not in found]
    is_unnamed = all(re.fullmatch(_NO_NAME, word) for word in others) if others else _are_units(units)
    has_units = named and _are_units([*named.values(), *others * (kind not in _VOCABULARIES)])
    if not (found and (is_unnamed or has_units)):
        return columns
    names = [f"{x} ({named[c].strip('()[]')})" if c in named else x for c, x in enumerate(columns.headings)]
    return Columns(rest.sheet, names)


def _are_units(cells: list[str]) -> bool:
    return all(re.fullmatch(_UNIT, cell) or (unit_of_length(cell) and " " not in cell) for cell in cells)


def _known_header(sheet: Sheet, top: Rows, reading: Reading, kind: str | None) -> int | None:
    """The row with the user's columns, or with the most words that are known as headings."""
    best, most, may_be_alone = None, 0, True
    vocabulary = "|".join(_VOCABULARIES.get(kind or "", ("(?!)",)))
    for place, cells in enumerate(top[: _MOST_TITLES + 1]):
        words = list(filter(None, cells))
        if has_named_columns(words, reading):
            return place
        count = sum(bool(re.fullmatch(vocabulary, headings.bare(word))) for word in words)
        count += 2 * _has_pattern(words, top[place + 1 :], kind, is_first=not place)
        values = sum(map(_is_value(kind), words[:50])) if kind in ("intervals", "points") else 0
        if (values and count < 2) or all(map(is_number, words[:1])):
            may_be_alone = may_be_alone and values < 2 and not (words[1:] and is_number(words[0]))
            continue
        # Short names may be those of an edge between two vertices that have no other.
        is_set_off = not place or len(cells) != len(top[place - 1]) or sheet.delimited
        is_data = (bool(count) or kind in _VOCABULARIES) and _is_data(sheet, top, place, count > 1)
        if count > max(most, not may_be_alone) and is_set_off and not is_data:
            best, most = place, count
        may_be_alone = may_be_alone and not is_data
    return 0 if best is None and named_columns(reading) else best


def _has_pattern(words: list[str], below: Rows, kind: str | None, is_first: bool) -> bool:
    """Whether the words go together as headings do: Source and Target, or Exam 1 and Exam 2.

    Below other rows, which are then titles, less will do.
    """
    if kind == "intervals":
        return all(headings.matching(words, side) for side in (headings.START, headings.END))
    if kind in ("points", "vertices"):
        return bool(headings.coordinates(words))
    numbered = headings.series(words) or [column for pair in headings.twins(words) for column in pair]
    stems = {headings.stem(word) for row in below for word in row[:50]} if numbered else set()
    if numbered and below and headings.stem(words[numbered[0]]) not in stems:
        return kind in _VOCABULARIES or len(words[numbered[0]]) > 2 or len(words) > 2 or not is_first
    ends = headings.named_ends(words)
    plural = [word for word in words if word.lower().endswith(("s", " with", " to")) or not is_first]
    is_named = bool(ends and len(words[ends[0]]) > 1) or any(map(headings.lists_neighbors, plural))
    return is_named and len(words) > 1 and kind not in _VOCABULARIES


def _is_data(sheet: Sheet, top: Rows, place: int, wholly: bool = False) -> bool:
    """Whether a name in this row, or each one, is in another row too, alone or in a list."""
    words = [word for word in top[place][:8] if word and not is_number(word)]
    cells = (cell for row in top if row != top[place] for cell in row[:50])
    parts = {part for cell in cells for part in punctuated_parts(cell)}
    found = (
        not parts.isdisjoint(punctuated_parts(word)) or sheet.recurs(sheet.rows[place], [word])
        for word in words
    )
    return 2 * sum(found) >= len(words) if wholly else any(found)


def _count_titles(sheet: Sheet, top: Rows, reading: Reading, kind: str | None) -> int:
    """Titles name no vertex, and either have another shape than the table, or stand above its header."""
    filled = [list(filter(None, cells)) for cells in top[: _MOST_TITLES + 2]]
    if len(filled) < 2 or not all(filled):
        return 0
    if kind in ("intervals", "points"):
        values = [sum(map(_is_value(kind), words)) for words in filled]
        first = next(place for place, value in enumerate(values) if value >= min(2, max(values)))
        valued = [column for column, cell in enumerate(top[first]) if _is_value(kind)(cell)]
        cells = [[cell for column in valued for cell in row[column : column + 1]] for row in top]
        while first > 1 and (all(map(is_open, cells[first - 1])) or _are_units(cells[first - 1])):
            first -= 1  # A row without times, or of units.
        return first - 1 if first and not values[first - 1] else 0
    is_numeric = all(len(words) > 1 and all(map(is_number, words[:2])) for words in filled[-2:])
    count = 0
    for words, following in zip(filled, filled[1:], strict=False):
        if sheet.delimited:  # Merged cells above a header leave gaps.
            misfit = len(words) < len(following) and top[count][:2] == [words[0], ""]
        else:
            misfit = len(words) not in (len(filled[-1]), len(filled[-1]) - 1)
        is_above_header = is_numeric and not (any(map(is_number, following)) or _are_units(following))
        if is_number(words[0]) or not (misfit or len(words) < 2 or is_above_header):
            break
        if sheet.recurs(sheet.rows[count], [word for word in words if not is_number(word)]):
            break
        count += 1
    if count and reading.header and sheet.recurs(sheet.rows[count], filled[count]):
        return count - 1  # The next row is data, so the header that the user means is the last title.
    if sheet.delimited or is_numeric:
        return count
    # Among pairs, names alone are vertices if more follow further down, or if there is no header.
    is_alone = sheet.table.widths[sheet.rows] == 1
    are_vertices = is_alone[:count].all() and (reading.header is False or is_alone[count:].any())
    return 0 if are_vertices or count == len(filled) - 1 else count


def _is_value(kind: str | None) -> Callable[[str], bool]:
    """What no heading is. Mon is a time and `1 2` a place only where those are expected."""
    return {"intervals": is_time, "points": is_coordinate}.get(kind or "", is_measure)


def _is_header(sheet: Sheet, top: Rows, kind: str | None) -> tuple[bool, bool]:
    """Whether the first row, which has no known headings, is a header, and whether that is sure."""
    row, first, below = sheet.rows[0], top[0], top[1:]
    rest = Columns(replace(sheet, rows=sheet.rows[1 : _ROWS_BELOW + 1]))
    # pandas numbers the columns that have no names, and leaves the index's heading empty.
    if len(first) > 2 and not first[0] and all(first[1:3]) and (first[1] == "0" or kind not in _VOCABULARIES):
        return True, True
    if kind in ("intervals", "points"):
        is_numbered = first == [str(c) for c in range(len(first))] and not rest.holding(is_number, [0])
        is_untimed = len(first) > 1 and first[-1] and is_open(first[-1])
        return is_numbered or not (any(map(_is_value(kind), first)) or is_untimed), True
    if kind in ("adjlist", "vertices") or (len(first) < 2 and not sheet.delimited):
        is_known = any(map(headings.lists_neighbors, first)) and sheet.delimited
        return is_known and not sheet.recurs(row, first), True
    if sheet.delimited and below and first == [str(column) for column in range(len(first))] and not kind:
        return (False, False) if rest.holding(is_number, [0]) else (not sheet.recurs(row, first[:2]), True)
    are_numbered = len(first) > 3 and first[1:] == [str(place) for place in range(1, len(first))]
    if sheet.delimited and are_numbered and not sheet.recurs(row, first):
        return True, False
    named = headings.named_ends(first)
    ends = first if kind in _VOCABULARIES else [first[c] for c in named] if named else first[:2]
    if any(map(is_number, ends[:1] if kind in _VOCABULARIES else ends)):
        return False, True
    if sheet.recurs(row, ends):
        is_header = bool(named) and sheet.delimited and len(ends[0]) > 1
        return is_header, not is_header
    is_known = bool(named or headings.twins(first) or any(map(headings.lists_neighbors, first)))
    if any(x and not is_measure(x) and rest.holding(is_measure, [c]) for c, x in enumerate(first[:50])):
        return True, sheet.delimited or is_known or kind in _VOCABULARIES
    if kind in _VOCABULARIES:
        if len(below) < 2 or _is_data(sheet, top, 0):
            return False, True
        shapes = {headings.shape(word) for words in below for word in words if word}
        are_linked = all(_is_data(sheet, top, place) for place in range(1, len(top)))
        return are_linked and shapes.isdisjoint(map(headings.shape, first)), False
    is_like = set(map(headings.shape, ends)) <= {headings.shape(x) for words in below for x in words[:2]}
    owners = {words[0] for words in below}
    listed = Splitter(owners, first[1:2])(first[1]) if len(first) > 1 else []
    is_listed = len(listed) > 1 and 2 * sum(part in owners for part in listed) >= len(listed)
    in_ends = {word for words in below for word in words[:2] if word}
    if any(map(is_number, first)) or (not is_known and (is_listed or in_ends.intersection(first[2:]))):
        return False, True
    if below and headings.lists_neighbors(first[min(1, len(first) - 1)]):
        return True, False
    # Two names that occur nowhere else: headings, or an edge that touches no other.
    if below and headings.twins(first) and not is_like:
        return True, True
    if sheet.delimited:
        return bool(below) and (not is_like or not headings.twins(first) and len("".join(ends)) > 4), False
    return False, not below or (is_like and not named)
