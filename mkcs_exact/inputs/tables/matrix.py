"""Adjacency matrices as text, with or without labels above and to the left."""

from __future__ import annotations

import re
from collections.abc import Hashable, Sequence
from dataclasses import dataclass

import numpy as np

from mkcs_exact.inputs.common import limits
from mkcs_exact.inputs.common.numbers import is_number, shown, truth
from mkcs_exact.inputs.common.parsed import Parsed, matrix_entries, pairs
from mkcs_exact.inputs.tables.headings import named_ends, series, twins
from mkcs_exact.inputs.tables.labels import numbers_if_plain
from mkcs_exact.inputs.tables.sheet import Sheet
from mkcs_exact.inputs.text.cells import NOT_AN_INTEGER, Indices, Table, line_error
from mkcs_exact.model.graph import Ints, Mask
from mkcs_exact.support.errors import InputError

_BLANKS = ("", "na", ".")
_TYPED_ROW = re.compile(
    rb"(?:([^:\n\t]{1,80}(?=:)|[^\s\d][^\s:]{0,80}):?[ \t]++)?([01]{3,}+|(?<=: )[01](?:,? ?[01]){2,}+)[ \t]*+"
)
# Up to this many columns, a table of numbers may be an edge list with weights and times.
WIDEST_EDGE_LIST = 4


@dataclass(frozen=True, eq=False)
class Square:
    """The n × n cells of a matrix, the same vertex in row i and column i, and the lines above it."""

    cells: Indices
    labels: Sequence[Hashable]
    labeled_twice: bool
    skipped: Ints


def find_square(sheet: Sheet, header: bool | None) -> Square | None:
    """The matrix that the shape of the rows allows, whatever its entries are."""
    table, rows = sheet.table, sheet.rows
    width = int(table.widths[rows[-1]])
    if len(rows) > width + 10:
        return None
    body = rows[np.flatnonzero(np.append(True, table.widths[rows] != width))[-1] :]
    n = width - 1
    if header is not False and 2 <= n < len(rows) and n <= len(body):
        top = table.words(rows[-n - 1])
        names = [table.text(cell) for cell in table.first[rows[-n:]]]
        has_corner = len(top) == width and (
            header or not (is_number(top[0]) or top[0].lower() in ("true", "false"))
        )
        if (len(top) == n or has_corner) and len(set(names) - {""}) == n and set(top[-n:]) == set(names):
            place = {name: column for column, name in enumerate(top[-n:], start=1)}
            cells = table.cells(rows[-n:], *(place[name] for name in names))
            return Square(cells, numbers_if_plain(names), True, rows[: -n - 1])
        is_framed = (len(top) == n or has_corner) and len(set(names) - {""}) == n
        found = _labeled_apart(top[-n:], names) if is_framed else None
        if found and (len(top) == n or not top[0] or (found[1] and n > WIDEST_EDGE_LIST)):
            return Square(table.cells(rows[-n:], *range(1, width)), *found, rows[: -n - 1])
    while len(body) > 1 and sheet.delimited and _is_title(table, body[0]):
        body = body[1:]
    skipped = rows[: len(rows) - len(body)]
    if any(_holds_data(table, row, width) for row in skipped):
        return None
    if len(body) == width and not header:
        return Square(table.cells(body, *range(width)), range(width), False, skipped)
    if len(body) == width + 1 and header is not False:
        names, cells = table.words(body[0]), table.cells(body[1:], *range(width))
    elif len(body) == n and not header:
        names, cells = [table.text(cell) for cell in table.first[body]], table.cells(body, *range(1, width))
    else:
        return None
    distinct = all(names) and len(set(names)) == len(names)
    return Square(cells, numbers_if_plain(names), False, skipped) if distinct else None


def _labeled_apart(top: list[str], names: list[str]) -> tuple[Sequence[Hashable], bool] | None:
    """The labels where only one side has them, and whether the other side is surely R's own making."""
    numbers = [str(number) for number in range(len(top) + 1)]
    if top == [f"[,{number}]" for number in numbers[1:]]:
        return numbers_if_plain([name.strip("[,]") for name in names]), True
    mangled = [re.sub(r"^(?=[\W\d_])", "X", re.sub(r"[^\w.]", ".", name)) for name in names]
    spellings = (names, mangled, *([letter + number for number in numbers[1:]] for letter in "VX"))
    if any("\n".join(top).casefold() == "\n".join(spelling).casefold() for spelling in spellings):
        return numbers_if_plain(names), True
    if top in (numbers[1:], numbers[:-1]):
        return numbers_if_plain(names), False
    is_numbered = names in (numbers[1:], numbers[:-1], [f"[{number},]" for number in numbers[1:]])
    if (
        is_numbered
        and len(set(top) - {""}) == len(top)
        and not (named_ends(top) or twins(top) and len(top) < 3)
    ):
        return numbers_if_plain(top), False
    return None


def is_convincing(table: Table, square: Square) -> bool:
    """Whether the cells make more sense as a matrix than as a few edges."""
    n = len(square.cells)
    is_named = square.labeled_twice and isinstance(square.labels[0], str)
    if (square.labeled_twice and n > WIDEST_EDGE_LIST) or (is_named and not square.skipped.size):
        return True
    corner = square.cells[: WIDEST_EDGE_LIST + 1, : WIDEST_EDGE_LIST + 1].tolist()
    values = np.array([[_entry(table.text(cell)) for cell in row] for row in corner], dtype=float)
    if is_named:  # The last rows of a list of neighbors may have this shape by chance.
        return not np.isnan(values[~np.eye(n, dtype=bool)]).any()
    # A first row or column of distinct numbers may be data, so such labels need more evidence.
    if n > WIDEST_EDGE_LIST and (isinstance(square.labels, range) or isinstance(square.labels[0], str)):
        return not np.isnan(values[:2]).any()
    loopless, binary = not values.diagonal().any(), bool(np.isin(values, (0, 1)).all())
    if isinstance(square.labels, range):
        return (binary and (n > 2 or (n == 2 and loopless))) or (
            n > 2 and loopless and np.array_equal(values, values.T)
        )
    return (n > 2 or square.labeled_twice) and loopless and (binary or np.array_equal(values, values.T))


def is_under_numbered_headings(sheet: Sheet, square: Square) -> bool:
    """Neighbors under headings such as Exam, Clash 1 and Clash 2 may fill a square by chance."""
    in_series = series(sheet.table.words(sheet.rows[0], most=50))
    if not in_series or 0 in in_series or (square.labeled_twice and not square.skipped.size):
        return False
    return any(_entry(sheet.table.text(cell)) not in (0, 1) for cell in square.cells.diagonal().tolist()) or (
        square.skipped.size > 0
    )


def read_square(table: Table, square: Square) -> Parsed:
    nonzero, valued = nonzero_cells(table, square.cells, blank_diagonal=True)
    limits.check_listed_edges(int(np.count_nonzero(nonzero)))
    parsed = matrix_entries(square.labels, pairs(np.argwhere(nonzero)), valued)
    n = str(len(square.labels))
    if titles := [row for row in square.skipped if table.words(row, most=3) not in ([n], [n, n])]:
        parsed.warnings.append(f"skipped line {titles[0] + 1}, {table.quote(titles[0])}, as a title")
    return parsed


def looks_like_broken_matrix(sheet: Sheet) -> bool:
    """Rows of nothing but zeros and ones name no vertices, so they cannot be a list of edges."""
    table, rows = sheet.table, sheet.rows[:50]
    width = int(table.widths[rows].max())
    if width < 3 or len(rows) + width < 6:
        return False
    if _labels_meet(table, rows):
        return True
    labeled = not all(_entry(word) in (0, 1) for word in table.words(rows[0], most=50))
    body = [table.words(row, most=50)[labeled:] for row in rows[labeled:]]
    entries = [_entry(word) for words in body for word in words if word]
    return width - labeled > 2 and len(entries) > 3 and all(entry in (0, 1) for entry in entries)


def _labels_meet(table: Table, rows: Ints) -> bool:
    """Whether several headings also label rows of numbers, as in a matrix with a row or column of totals."""
    lines = [words for row in rows if len(words := table.words(row, most=50)) > 3]
    for place, top in enumerate(lines[:3]):
        headings = {word for word in top[1:] if word and (not top[0] or _entry(word) is None)}
        labeled = [words for words in lines[place + 1 :] if words[0] in headings]
        names = {words[0] for words in labeled}
        if len(names) == len(labeled) >= 3 and not any(_entry(word) is None for word in labeled[0][1:4]):
            return len(top) > 4 or not all(map(is_number, names))
    return False


def refuse_shape(sheet: Sheet) -> InputError:
    table, rows = sheet.table, sheet.rows
    widths = table.widths[rows]
    usual = int(widths[min(1, len(rows) - 1)])
    for row in rows[1:][widths[1:] != usual][:1]:
        return line_error(row, f"this row of the matrix has {table.widths[row]:,} cells, not {usual:,}")
    headings = set(table.words(rows[0]))
    strangers = [row for row in rows[1:] if table.text(table.first[row]) not in headings]
    if 0 < len(strangers) < len(rows) - 2 and not is_number(table.text(table.first[strangers[0]])):
        name = shown(table.text(table.first[strangers[0]]))
        return line_error(strangers[0], f"the matrix has a row {name} but no column of that name")
    return line_error(
        rows[-1],
        f"an adjacency matrix must be square, with the same labels on both sides; this has {len(rows):,} rows"
        f" of {usual:,} cells, and may be cut short; --format groups reads each row's marks as a group",
    )


def nonzero_cells(table: Table, cells: Indices, blank_diagonal: bool = False) -> tuple[Mask, bool]:
    """Which cells are not zero, and whether any is other than 0 or 1."""
    values = table.plain_integers(cells)
    unusual = values == NOT_AN_INTEGER
    if unusual.any():
        codes, texts = table.distinct(cells[unusual])
        entries = [_entry(text) for text in texts]
        classes = [-1 if entry is None else int(entry) if entry in (0, 1) else 2 for entry in entries]
        values[unusual] = np.array(classes)[codes]
        if blank_diagonal:
            # People cross out the diagonal in many ways.
            np.fill_diagonal(values, np.maximum(values.diagonal(), 0))
        table.refuse(cells, values < 0, "expected a number, found {}")
    return values != 0, bool((values > 1).any())


def _entry(text: str) -> float | None:
    if is_number(text):
        return float(text.replace(",", "."))
    return 0 if text.lower() in _BLANKS else truth(text)


def _holds_data(table: Table, row: int, width: int) -> bool:
    """Whether a line above the matrix is numbers, other than its size."""
    words = [word for word in table.words(row, most=50) if word]
    return len(words) > 1 and all(map(is_number, words)) and words != [str(width)] * 2


def _is_title(table: Table, row: int) -> bool:
    first, *others = table.words(row)
    return _entry(first) is None and not any(others)


def with_entries_apart(text: bytes) -> bytes:
    """A matrix may be typed as rows such as 0110, `A 0110` or `A: 0 1 1 0`."""
    if not re.match(rb"\s*+(?:\d{1,6}\s+)?(?:%s\n\s*){2}" % _TYPED_ROW.pattern, text[:1_000_000]):
        return text
    lines = text.strip().split(b"\n", limits.MAX_VERTICES)
    lines = [line.strip() for line in lines[lines[0].strip() == b"%d" % (len(lines) - 1) :] if line.strip()]
    rows = [(row[1], row[2].translate(None, b" ,")) for row in map(_TYPED_ROW.fullmatch, lines) if row]
    if len(rows) < len(lines) or any(len(entries) != len(rows) for _, entries in rows):
        return text
    spaced = (entries.replace(b"0", b"\t0").replace(b"1", b"\t1") for _, entries in rows)
    names = [name for name, _ in rows if name]
    if not names:
        return b"\n".join(entries[1:] for entries in spaced)
    # Vertices may be named by bits, as those of a cube are.
    is_hollow = all(entries[place] == ord("0") for place, (_, entries) in enumerate(rows))
    if len(set(names)) < len(rows) or not is_hollow or not any(name.strip(b"01") for name in names):
        return text
    return b"\n".join([b"\t".join([b"", *names]), *map(bytes.__add__, names, spaced)])
