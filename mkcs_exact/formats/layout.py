"""Where the edges are in a sheet: which rows are titles or a header, and which two columns are the ends."""

from __future__ import annotations

import re
from dataclasses import dataclass, field, replace

import numpy as np

from mkcs_exact.errors import InputError
from mkcs_exact.formats.numbers import counted, is_number, shown
from mkcs_exact.formats.reading import Reading
from mkcs_exact.formats.sheet import Sheet
from mkcs_exact.formats.table import Table, line_error
from mkcs_exact.graph import Ints

_END_NAMES = (
    ("source", "target"),
    ("from", "to"),
    ("src", "dst"),
    ("src", "dest"),
    ("src", "tgt"),
    ("source", "destination"),
    ("origin", "destination"),
    ("tail", "head"),
    ("start", "end"),
    ("u", "v"),
    ("i", "j"),
)
_INDEX_NAMES = ("", "unnamed0", "index", "id", "edge", "edgeid", "no", "nr", "row")
_MOST_TITLES = 10
_MOST_NAMES = 1000


@dataclass(eq=False)
class Layout:
    """The sheet's rows are now edges only. `names` is the header, or empty."""

    sheet: Sheet
    names: list[str] = field(default_factory=list)
    columns: tuple[int, int] = (0, 1)
    has_index: bool = False
    columns_are_named: bool = False


def lay_out(sheet: Sheet, reading: Reading) -> Layout:
    sheet = _without_titles(sheet, reading).without_empty_columns()
    layout = Layout(sheet)
    if sheet.rows.size and _has_header(sheet, reading):
        table, rows = sheet.table, sheet.rows[1:]
        layout.names = table.words(sheet.rows[0], most=_MOST_NAMES)
        if rows.size and (table.widths[rows] == len(layout.names) + 1).all() and _counts_rows(table, rows):
            layout.names.insert(0, "")  # R leaves the row names without a heading.
        layout.sheet = replace(sheet, rows=table.without_copies(sheet.rows[0], rows))
    _choose_columns(layout, reading)
    if layout.names and reading.columns is None:
        _refuse_extra_cells(layout)
    return layout


def _refuse_extra_cells(layout: Layout) -> None:
    """A name with a separator in it, and no quotes around it, shifts the rest of its row."""
    table, rows, width = layout.sheet.table, layout.sheet.rows, len(layout.names)
    longer = rows[table.widths[rows] > width]
    for row in longer[table.lengths(table.first[longer] + width) > 0][:1]:
        raise line_error(row, f"{table.quote(row)} has more cells than the header; --columns A,B picks two")


def _simple(name: str) -> str:
    return re.sub(r"[\W_]", "", name.lower())


def _named_ends(names: list[str]) -> tuple[int, int] | None:
    """The columns with headings such as Source and Target, or FromNodeId and ToNodeId."""
    simple = [re.sub(r"(?<=.)(?:node|vertex)?(?:id)?$", "", _simple(name)) for name in names]
    for tail, head in _END_NAMES:
        if tail in simple and head in simple:
            return simple.index(tail), simple.index(head)
    return None


def _twin_ends(names: list[str]) -> tuple[int, int] | None:
    """The first columns with headings such as node1 and node2, or Course A and Course B."""
    simple = [_simple(name) for name in names]
    for column, name in enumerate(simple):
        twin = name[:-1] + {"1": "2", "a": "b", "x": "y"}.get(name[-1:], "?")
        if len(name) > 1 and not name.isdigit() and twin in simple:
            return column, simple.index(twin)
    return None


def _recurs(table: Table, row: int, words: list[str]) -> bool:
    """Whether one of the words is in a later line, other than a copy of this one."""
    whole = table.words(row, most=_MOST_NAMES)
    for word in filter(None, words[:8]):
        cells = table.find(word)
        later = cells[cells >= table.first[row] + table.widths[row]][:_MOST_NAMES]
        if any(table.words(table.line_of(cell), most=_MOST_NAMES) != whole for cell in later):
            return True
    return False


def _filled(table: Table, row: int) -> list[str]:
    return [word for word in table.words(row, most=_MOST_NAMES) if word]


def _without_titles(sheet: Sheet, reading: Reading) -> Sheet:
    table, rows = sheet.table, sheet.rows
    top = [_filled(table, row) for row in rows[: _MOST_TITLES + 2]]
    if len(top) < 2 or not all(top):
        return sheet
    numeric_body = all(len(words) > 1 and all(map(is_number, words[:2])) for words in top[-2:])
    count = 0
    for place, words in enumerate(top[:-1]):
        is_heading = _named_ends(words) or _twin_ends(words)
        if place and is_heading and reading.header is not False and not _recurs(table, rows[place], words):
            # Short names may be those of an edge between two vertices that have no other.
            if sheet.delimited and len("".join(words)) > 4 or len(words) != len(top[place - 1]):
                count = place
            break
        if is_heading or (is_number(words[0]) and len(words) > 1):
            break
        if is_number(words[0]):
            continue  # A year, or a count: only a heading below can make it a title.
        names_a_vertex = _recurs(table, rows[place], [word for word in words if not is_number(word)])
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
    if not count or (count == len(top) - 1 and not sheet.delimited and not numeric_body):
        return sheet
    sheet.note_titles(count)
    return replace(sheet, rows=rows[count:])


def _has_header(sheet: Sheet, reading: Reading) -> bool:
    if reading.header is not None:
        return reading.header
    table, row = sheet.table, sheet.rows[0]
    first = table.words(row, most=_MOST_NAMES)
    if reading.columns and not all(column.isdecimal() for column in reading.columns):
        return True
    below = [table.words(other, most=len(first) + 1) for other in sheet.rows[1:21]]

    def holds_numbers(column: int) -> bool:
        cells = [words[column] for words in below if len(words) > column and words[column]]
        return bool(cells) and all(map(is_number, cells))

    def doubt(header: bool) -> bool:
        taken, other = ("a header", "no") if header else ("an edge", "yes")
        sheet.warnings.append(
            f"line {row + 1}, {table.quote(row)}, is taken as {taken}; --header {other} changes that"
        )
        return header

    # pandas numbers the columns that have no names, and leaves the index's heading empty.
    if len(first) > 2 and not first[0] and all(first[1:3]):
        return True
    if sheet.delimited and first == [str(column) for column in range(len(first))] and below:
        return doubt(False) if holds_numbers(0) else not _recurs(table, row, first[:2])
    named = _named_ends(first)
    ends = [first[column] for column in named] if named else first[:2]
    if any(map(is_number, ends)):
        return False
    if _recurs(table, row, ends):
        return bool(named) and sheet.delimited and len(ends[0]) > 1 and doubt(True)
    if any(word and not is_number(word) and holds_numbers(column) for column, word in enumerate(first)):
        return bool(sheet.delimited or named or _twin_ends(first)) or doubt(True)
    if any(map(is_number, first)):
        return False
    if named and len(ends[0]) > 1:
        return True
    if not below:
        return sheet.delimited and doubt(False)
    # Two names that occur nowhere else: headings, or an edge that touches no other.
    shapes = {_shape(word) for words in below for word in words[:2]}
    like_the_rest = all(_shape(word) in shapes for word in ends)
    if _twin_ends(first) and not like_the_rest:
        return True
    if sheet.delimited:
        return doubt(not like_the_rest or _twin_ends(first) is None and len("".join(ends)) > 4)
    return (not like_the_rest or bool(named)) and doubt(False)


def _shape(name: str) -> str:
    """Equal for names of one series, such as v7 and v12, or Room A and Room B."""
    return re.sub(r"\d+|\b\w\b", "#", name)


def _counts_rows(table: Table, rows: Ints) -> bool:
    """Whether the first column is 0, 1, 2, ... or 1, 2, 3, ..."""
    if not rows.size or table.text(table.first[rows[0]]) not in ("0", "1"):
        return False
    return bool((np.diff(table.plain_integers(table.first[rows])) == 1).all())


def _choose_columns(layout: Layout, reading: Reading) -> None:
    sheet, names = layout.sheet, layout.names
    table, rows = sheet.table, sheet.rows
    width = max(len(names), int(table.widths[rows].max(initial=0)))
    if reading.columns:
        tail, head = (_column(name, names, width) for name in reading.columns)
        if tail == head:
            raise InputError("--columns needs two different columns")
        layout.columns, layout.columns_are_named = (tail, head), True
        return
    simple = [_simple(name) for name in names]
    layout.has_index = len(names) > 2 and simple[0] in _INDEX_NAMES
    if ends := _named_ends(names) or _twin_ends(names):
        layout.columns, layout.columns_are_named = ends, True
    elif simple[:2] == ["id", "label"]:
        raise InputError("this is a table of nodes (Id, Label): export the table of edges")
    elif width > 2 and rows.size:
        second = {table.text(cell) for cell in table.first[rows[:50]][table.widths[rows[:50]] > 1] + 1}
        if len(second) == 1 and re.fullmatch(r"<?[-=]+>?|[↔→,]", second.pop()):
            layout.columns, layout.columns_are_named = (0, 2), True
            return
        counts_rows = len(rows) > 1 and _counts_rows(table, rows)
        if layout.has_index or (counts_rows and _ends_follow_index(table, rows)):
            layout.columns, layout.has_index = (1, 2), True
        if names and not layout.has_index and len(words := _columns_of_words(table, rows)) == 2:
            # Numbers beside names are data, but a name beside two columns of numbers is a remark.
            layout.columns = layout.columns if len(names) > 3 and words[0] > 1 else (words[0], words[1])
        certain = layout.has_index and len(names) == 3 and simple[0] in _INDEX_NAMES[:3]
        if (names or counts_rows) and not certain:
            chosen = [shown(names[c]) if c < len(names) else str(c + 1) for c in layout.columns]
            sheet.warnings.append(
                f"the edges are read from columns {chosen[0]} and {chosen[1]}; --columns A,B picks others"
            )
        layout.columns_are_named = bool(names) or layout.has_index


def _columns_of_words(table: Table, rows: Ints) -> list[int]:
    sample = [table.words(row, most=50) for row in rows[:50]]
    columns = enumerate(zip(*sample, strict=False))
    return [column for column, cells in columns if any(cell and not is_number(cell) for cell in cells)]


def _ends_follow_index(table: Table, rows: Ints) -> bool:
    """A weighted path also counts its rows. An index runs past the vertices, or stands beside names."""
    if (table.widths[rows] < 3).any():
        return False
    second, third = table.integers(table.cells(rows, 1, 2)).T
    if not any(is_number(word) for word in table.words(rows[0], most=3)[1:]):
        return True
    return min(second.min(), third.min()) >= 0 and len(rows) > max(second.max(), third.max()) + 1


def _column(wanted: str, names: list[str], width: int) -> int:
    if wanted.isdecimal() and len(wanted) < 10:
        if not 1 <= int(wanted) <= width:
            raise InputError(f"there is no column {wanted}: the file has {counted(width, 'column')}, from 1")
        return int(wanted) - 1
    for spelled in (names, [name.lower() for name in names]):
        for spelling in (wanted, wanted.lower()):
            if spelling in spelled:
                return spelled.index(spelling)
    raise InputError(f"no column is called {shown(wanted)}; the header is {shown(', '.join(names))}")
