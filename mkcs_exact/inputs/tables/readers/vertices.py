"""Rows that each name a vertex, with its weight and its constraints."""

from __future__ import annotations

import re
from collections.abc import Hashable, Sequence
from fractions import Fraction
from functools import partial

import numpy as np

from mkcs_exact.inputs.common import limits
from mkcs_exact.inputs.common.numbers import shown, truth, with_decimal_points
from mkcs_exact.inputs.common.parsed import Parsed, pairs
from mkcs_exact.inputs.common.reading import CONSTRAINT_ROLES, Reading
from mkcs_exact.inputs.common.vertex_data import VertexRows
from mkcs_exact.inputs.common.weights import Weights, vertex_weight
from mkcs_exact.inputs.tables.cells.lists import ITEM_MARK, LIST_MARK, means_nobody
from mkcs_exact.inputs.tables.columns import Columns
from mkcs_exact.inputs.tables.layout import Proposal
from mkcs_exact.inputs.tables.readers.labels import numbers_if_plain, placeholders
from mkcs_exact.inputs.text.cells import at_line
from mkcs_exact.model.graph import Ints
from mkcs_exact.support.errors import InputError

_LONGEST_RANGE = 1000


def read(layout: Proposal, reading: Reading) -> Parsed:
    """A graph that still lacks its edges. Rows with one name are one vertex."""
    columns, places = layout.columns.passing, np.flatnonzero(layout.columns.kept)
    is_verbatim = columns.sheet.verbatim
    numbers = places + (not is_verbatim)
    names = columns.texts(*layout.of("name")) if "name" in layout.roles else list(map(str, numbers))
    if "" in names:
        raise columns.complaint(names.index(""), "{} names no vertex")
    index: dict[str, int] = {}
    vertices = np.array([index.setdefault(name, len(index)) for name in names], dtype=np.int64)
    limits.check_vertices(len(index))
    labels = list(index) if is_verbatim and "name" in layout.roles else numbers_if_plain(list(index))
    parsed = Parsed(labels, pairs([]))
    if layout.kind != "vertices":
        parsed.warnings += placeholders(list(index))
    for column in layout.columns.headed(".+", layout.left_out):
        parsed.attributes[columns.heading(column)] = partial(_numbers, columns, column, labels, vertices)
    return with_rows(layout, parsed, places, vertices)


def with_rows(layout: Proposal, parsed: Parsed, places: Ints, vertices: Ints) -> Parsed:
    """Note that the row in place `places[i]` is about `vertices[i]`, and read the constraints in it."""
    columns = layout.columns
    parsed.row_vertices, parsed.own_table = vertices, partial(columns.own_table, places, vertices)
    table, lines = columns.sheet.table, columns.sheet.rows
    texts = {role: columns.texts(*layout.of(role)) for role in CONSTRAINT_ROLES if role in layout.roles}
    width = len(columns.headings) or columns.width
    is_closed = not layout.splits and layout.kind != "memberships"  # Lists of names may run on.
    for place in np.flatnonzero(table.widths[lines] > width).tolist() if is_closed else ():
        extra = list(filter(None, table.words(lines[place])[width:]))
        if layout.of("colors") == (width - 1,):  # A list without quotes runs on into further cells.
            between = "," if columns.sheet.delimited else " "
            texts["colors"][place] = between.join([texts["colors"][place], *extra])
        elif extra:
            raise columns.complaint(place, "{} has more cells than the header")
    if not texts:
        return parsed
    parsed.constraints = rows = VertexRows()
    lists, rows.warnings = _color_lists(set(texts.get("colors", ())))
    for role, cells in texts.items():
        cells = with_decimal_points(cells) if role in ("weight", "size") else cells
        values: dict[int, object] = {}
        for place, vertex in zip(places.tolist(), vertices.tolist(), strict=True):
            if not (text := cells[place]):
                continue
            with at_line(lines[place]):
                value: object = None
                if role == "together":
                    for group in _groups(text):
                        rows.together.setdefault(group, []).append(vertex)
                elif role == "colors":
                    value, rows.allowed[vertex] = set(lists[text]), (lists[text], lines[place], text)
                elif role == "required":
                    rows.required.update([vertex] * (value := _is_required(text)))
                else:
                    numbers = rows.weights if role == "weight" else rows.sizes
                    value = numbers[vertex] = _number(parsed.labels[vertex], text, role)
                if values.setdefault(vertex, value) != value:
                    name = shown(parsed.labels[vertex])
                    raise InputError(f"an earlier row gives vertex {name} another value for {role}")
    return parsed


def _number(label: Hashable, text: str, role: str) -> int | Fraction:
    try:
        return vertex_weight(label, text)
    except InputError as error:
        raise InputError(str(error).replace("weight", role, 1)) from None


def _numbers(columns: Columns, column: int, labels: Sequence[Hashable], vertices: Ints) -> Weights:
    cells = set(zip(vertices.tolist(), with_decimal_points(columns.texts(column)), strict=True))
    if len(cells) > len(labels):
        raise InputError(f"column {columns.title(column)} has two values for one vertex")
    return [vertex_weight(labels[vertex], text) for vertex, text in sorted(cells)]


def _color_lists(cells: set[str]) -> tuple[dict[str, tuple[str, ...]], list[str]]:
    """The colors of each cell, as far as the column tells, and the warning that is due.

    Commas and semicolons win over spaces, unless the words between them are numbers or colors too.
    """
    # pandas writes a list as Python does, and then [] is a list of no colors.
    bare = {x: re.sub("['\"]", "", x[1:-1]) if x[:1] + x[-1:] in ("[]", "()", "{}") else x for x in cells}
    pieces = {cell: list(filter(None, map(str.strip, re.split(LIST_MARK, bare[cell])))) for cell in cells}
    whole = {piece for each in pieces.values() for piece in each}
    is_punctuated = any(re.search(LIST_MARK, text) for text in bare.values())
    unclear = {
        x for x in whole if not all(word in whole or _in_full(word)[0].isdigit() for word in x.split())
    }
    names = {piece: [piece] if is_punctuated and piece in unclear else piece.split() for piece in whole}
    names = {piece: [color for name in each for color in _in_full(name)] for piece, each in names.items()}
    lists = {cell: tuple(dict.fromkeys(x for piece in pieces[cell] for x in names[piece])) for cell in cells}
    note = f"{shown(min(unclear, default=''))} is taken as several colors; --colors names those with spaces"
    return lists, [note] * bool(unclear and not is_punctuated)


def _groups(text: str) -> list[str]:
    """A comma before a space may be part of a name, as in "Oak, Ann"."""
    names = map(str.strip, re.split(rf"[;|\n{ITEM_MARK}]|,(?! )", text.strip("[]")))
    return [name for name in names if name.lower() not in ("", "no", "false") and not means_nobody(name)]


def _in_full(name: str) -> list[str]:
    """The numbers of a range such as 1..11, or else the name."""
    ends = re.fullmatch(r"(\d{1,9})\.\.(\d{1,9})", name)
    numbers = range(int(ends[1]), int(ends[2]) + 1) if ends else ()
    return list(map(str, numbers)) if 0 < len(numbers) <= _LONGEST_RANGE else [name]


def _is_required(text: str) -> bool:
    answer = {"required": True, "optional": False}.get(text.lower(), truth(text))
    if answer is None:
        raise InputError(f"required must be yes or no, not {shown(text)}")
    return answer
