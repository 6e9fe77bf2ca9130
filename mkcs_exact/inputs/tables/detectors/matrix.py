"""Adjacency matrices, with or without names above and to the left."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from mkcs_exact.inputs.common.numbers import is_number, shown
from mkcs_exact.inputs.common.reading import IN_ORDER, Reading
from mkcs_exact.inputs.tables.cells.sheet import Sheet
from mkcs_exact.inputs.tables.columns import Columns
from mkcs_exact.inputs.tables.headings import named_ends, series, twins
from mkcs_exact.inputs.tables.layout import Evidence, Proposal, Roles
from mkcs_exact.inputs.tables.readers.matrix import entry

# Up to this many columns, a table of numbers may be an edge list with weights and times.
WIDEST_EDGE_LIST = 4
_MOST_TITLES = 10


def propose(columns: Columns, stated: Roles, reading: Reading) -> Iterator[Proposal]:
    """For a matrix whose columns the user has named."""
    name = {"name": stated["name"]} if "name" in stated else {}
    entries = stated.get("entries") or stated.get(IN_ORDER) or tuple(columns.others(stated.get("name", ())))
    names = columns.texts(*stated["name"]) if name else [columns.heading(c) or str(c) for c in entries]
    if name and sorted(names) == sorted(map(columns.heading, entries)):
        entries = tuple(sorted(entries, key=lambda column: names.index(columns.heading(column))))
    is_square = len(entries) == len(columns.sheet.rows) == len(set(names))
    fault = "" if is_square else "an adjacency matrix must be square, with a name of its own for each row"
    yield Proposal("matrix", columns, name | {"entries": entries}, fault=fault)


def propose_whole(sheet: Sheet, reading: Reading) -> Iterator[Proposal]:
    """A matrix has a header of its own kind, so this looks at the whole sheet."""
    if reading.columns:
        return
    is_told = reading.format == "matrix"
    may_be_square = len(sheet.rows) <= int(sheet.table.widths[sheet.rows].max()) + _MOST_TITLES
    # An empty first or last column may be padding, or a vertex without edges.
    for candidate in (sheet, sheet.without_empty_columns()) if may_be_square else ():
        if found := _frame(candidate, reading.header):
            layout = _weighed(candidate, *found, is_told)
            if layout.evidence > Evidence.PLACE:
                yield from [layout] * (layout.evidence == Evidence.SURE or reading.format is None)
                return
    if is_told or _looks_broken(sheet):
        yield Proposal("matrix", Columns(sheet), {}, fault=_fault(sheet))


def _frame(sheet: Sheet, header: bool | None) -> tuple[Columns, Roles, bool] | None:
    """The matrix that the shape allows, whatever its entries are, and whether both sides name it alike."""
    table, rows = sheet.table, sheet.rows
    width = int(table.widths[rows[-1]])
    body = rows[np.flatnonzero(np.append(True, table.widths[rows] != width))[-1] :]
    n, beside_names = width - 1, {"name": (0,), "entries": tuple(range(1, width))}

    def last(count: int, headings: list[str]) -> Columns:
        return Columns(replace(sheet, rows=rows[len(rows) - count :]), headings)

    if header is not False and 2 <= n < len(rows) and n <= len(body):
        top = table.words(rows[-n - 1])
        columns, names = last(n, ["", *top][-width:]), last(n, []).texts(0)
        has_corner = len(top) == width and (
            header or not (is_number(top[0]) or top[0].lower() in ("true", "false"))
        )
        if (len(top) == n or has_corner) and len(set(names) - {""}) == n:
            if set(top[-n:]) == set(names):
                place = {name: column for column, name in enumerate(top[-n:], start=1)}
                return columns, beside_names | {"entries": tuple(place[name] for name in names)}, True
            side, is_alike = _naming_side(top[-n:], names)
            if side and (len(top) == n or not top[0] or (is_alike and n > WIDEST_EDGE_LIST)):
                roles = beside_names if side == "left" else {"entries": beside_names["entries"]}
                return columns, roles, is_alike
    while (
        len(body) > 1
        and sheet.delimited
        and entry((top := table.words(body[0]))[0]) is None
        and not any(top[1:])
    ):
        body = body[1:]
    for row in rows[: len(rows) - len(body)]:  # Only the matrix's size may stand above it.
        words = list(filter(None, table.words(row, most=50)))
        if len(words) > 1 and all(map(is_number, words)) and words != [str(width)] * 2:
            return None
    if len(body) == width and not header:
        return last(width, []), {"entries": tuple(range(width))}, False
    top = table.words(body[0])
    if len(body) == width + 1 and header is not False and len(set(top) - {""}) == width:
        return last(width, top), {"entries": tuple(range(width))}, False
    if len(body) == n and not header and len(set(last(n, []).texts(0)) - {""}) == n:
        return last(n, []), beside_names, False
    return None


def _naming_side(top: list[str], names: list[str]) -> tuple[str, bool]:
    """The side that has the names where they differ, and whether the other is surely R's own making."""
    numbers = [str(number) for number in range(len(top) + 1)]
    mangled = [re.sub(r"^(?=[\W\d_])", "X", re.sub(r"[^\w.]", ".", name)) for name in names]
    made_up = ([form.format(number) for number in numbers[1:]] for form in ("V{}", "X{}", "[,{}]"))
    if any("\n".join(top).casefold() == "\n".join(each).casefold() for each in (names, mangled, *made_up)):
        return "left", True
    if top in (numbers[1:], numbers[:-1]):
        return "left", False
    is_numbered = names in (numbers[1:], numbers[:-1], [f"[{number},]" for number in numbers[1:]])
    are_names = len(set(top) - {""}) == len(top) and not (named_ends(top) or twins(top) and len(top) < 3)
    return "top" * (is_numbered and are_names), False


def _weighed(sheet: Sheet, columns: Columns, roles: Roles, is_twice: bool, is_told: bool) -> Proposal:
    """Whether the cells make more sense as a matrix than as a few edges."""
    table, entries = sheet.table, roles["entries"]
    n, skipped = len(entries), sheet.rows[: len(sheet.rows) - len(entries) - bool(columns.headings)]
    corner = table.cells(columns.sheet.rows[: WIDEST_EDGE_LIST + 1], *entries[: WIDEST_EDGE_LIST + 1])
    values = np.array([[entry(table.text(cell)) for cell in row] for row in corner.tolist()], dtype=float)
    labels = (
        columns.texts(0) if "name" in roles else [columns.heading(c) for c in entries if columns.headings]
    )
    is_named = not all(re.fullmatch(r"\[?(?:0|[1-9]\d*)(?:,\])?", label) for label in labels)
    is_hollow, is_binary = not values.diagonal().any(), bool(np.isin(values, (0, 1)).all())
    is_symmetric = np.array_equal(values, values.T)
    if is_twice and (n > WIDEST_EDGE_LIST or is_named):
        # The last rows of a list of neighbors may have this shape by chance.
        is_sure = (
            n > WIDEST_EDGE_LIST or not skipped.size or not np.isnan(values[~np.eye(n, dtype=bool)]).any()
        )
    elif n > WIDEST_EDGE_LIST and (is_named or not labels):
        is_sure = not np.isnan(values[:2]).any()
    elif labels:  # A first row or column of distinct numbers may be data, so such labels need more evidence.
        is_sure = (n > 2 or is_twice) and is_hollow and (is_binary or is_symmetric)
    else:
        is_sure = (is_binary and n > 2) or (is_hollow and (n > 2 and is_symmetric or n == 2 and is_binary))
    may_be = (is_twice or not labels) and n > 2 and not np.isnan(values).any()
    evidence = Evidence.SURE if is_sure else Evidence.HINT if may_be else Evidence.PLACE
    # Neighbors under headings such as Exam, Clash 1 and Clash 2 may fill a square by chance.
    in_series = series(table.words(sheet.rows[0], most=50))
    is_plain = not skipped.size and (is_twice or np.isin(values.diagonal(), (0, 1)).all())
    if in_series and 0 not in in_series and not is_plain:
        evidence = Evidence.PLACE
    titles = [row for row in skipped if table.words(row, most=3) not in ([str(n)], [str(n)] * 2)]
    notes = [f"skipped line {row + 1}, {table.quote(row)}, as a title" for row in titles[:1]]
    if n <= WIDEST_EDGE_LIST and not (is_named or is_told or is_binary):
        notes.append("read as an adjacency matrix; --format edgelist reads a row as an edge")
    evidence = Evidence.SURE if is_told else evidence
    return Proposal("matrix", columns, roles, evidence, "the cells fill a square", tuple(notes))


def _looks_broken(sheet: Sheet) -> bool:
    """Rows of only zeros and ones name no vertices. Nor do rows of numbers whose names are headings too."""
    lines = [sheet.table.words(row, most=50) for row in sheet.rows[:50]]
    width = max(map(len, lines))
    if width < 3 or len(lines) + width < 6:
        return False
    wide = [words for words in lines if len(words) > 3]
    for place, top in enumerate(wide[:3]):
        headings = {word for word in top[1:] if word and (not top[0] or entry(word) is None)}
        labeled = [words for words in wide[place + 1 :] if words[0] in headings]
        names = {words[0] for words in labeled}
        if len(names) == len(labeled) >= 3 and not any(entry(word) is None for word in labeled[0][1:4]):
            if len(top) > 4 or not all(map(is_number, names)):
                return True
            break
    is_labeled = not all(entry(word) in (0, 1) for word in lines[0])
    entries = [entry(word) for words in lines[is_labeled:] for word in words[is_labeled:] if word]
    return width - is_labeled > 2 and len(entries) > 3 and all(each in (0, 1) for each in entries)


def _fault(sheet: Sheet) -> str:
    table, rows = sheet.table, sheet.rows
    widths = table.widths[rows]
    usual = int(widths[min(1, len(rows) - 1)])
    for row in rows[1:][widths[1:] != usual][:1]:
        return f"line {row + 1}: this row of the matrix has {table.widths[row]:,} cells, not {usual:,}"
    headings = set(table.words(rows[0]))
    strangers = [row for row in rows[1:] if table.text(table.first[row]) not in headings]
    if 0 < len(strangers) < len(rows) - 2 and not is_number(table.text(table.first[strangers[0]])):
        name = shown(table.text(table.first[strangers[0]]))
        return f"line {strangers[0] + 1}: the matrix has a row {name} but no column of that name"
    return (
        f"line {rows[-1] + 1}: an adjacency matrix must be square, with the same labels on both sides;"
        f" this has {len(rows):,} rows of {usual:,} cells, and may be cut short; --format groups reads each"
        " row's marks as a group"
    )
