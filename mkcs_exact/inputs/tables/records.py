"""What tables of intervals and of points share: a header, and a named vertex with its rules in each row."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial

import numpy as np

from mkcs_exact.inputs.common.numbers import shown, with_decimal_points
from mkcs_exact.inputs.common.parsed import Parsed
from mkcs_exact.inputs.common.reading import Reading
from mkcs_exact.inputs.common.weights import Weights, vertex_weights
from mkcs_exact.inputs.tables import headings
from mkcs_exact.inputs.tables.columns import MOST_COLUMNS, MOST_TITLES, Columns
from mkcs_exact.inputs.tables.labels import numbers_if_plain, placeholders
from mkcs_exact.inputs.tables.sheet import Sheet
from mkcs_exact.inputs.tables.vertex_table import read_rows, rule_columns
from mkcs_exact.inputs.tables.where import has_named_columns, tested_column
from mkcs_exact.inputs.text.cells import line_error
from mkcs_exact.model.graph import Ints, Mask
from mkcs_exact.support.errors import InputError


def below_header(
    sheet: Sheet, reading: Reading, is_header: Callable[[list[str]], object], is_value: Callable[[str], bool]
) -> Columns:
    columns = _below_header(sheet, reading, is_header, is_value)
    if not columns.sheet.rows.size:
        raise InputError("the table has a header, but no rows")
    return columns


def _below_header(
    sheet: Sheet, reading: Reading, is_header: Callable[[list[str]], object], is_value: Callable[[str], bool]
) -> Columns:
    """Without known headings, the header is the row above the first that has two values."""
    if reading.header is False:
        return Columns(sheet, [])
    if sheet.verbatim:
        return Columns.under(sheet, 0)
    if found := Columns.below(
        sheet,
        lambda words: (
            has_named_columns(words, reading) or (is_header(words) and sum(map(is_value, words)) < 2)
        ),
    ):
        return found
    top = [sheet.table.words(row, most=MOST_COLUMNS) for row in sheet.rows[: MOST_TITLES + 2]]
    values = [sum(is_value(word) for word in words if word) for words in top]
    first = next((place for place, count in enumerate(values) if count >= min(2, max(values))), 0)
    if reading.header or (first and not values[first - 1]):
        return Columns.under(sheet, max(first - 1, 0))
    return Columns(sheet, [])


def value_columns(columns: Columns, reading: Reading, is_value: Callable[[str], bool]) -> list[int]:
    """The columns that have no other role, and mostly hold values."""
    taken = {*rule_columns(columns).values(), columns.headed(headings.NAMES)}
    if len(free := columns.others(taken)) > 2:
        free = [column for column in free if column not in tested_column(columns, reading)]
    return [c for c in free if 2 * sum(map(is_value, columns.sample[c])) > len(columns.sample[c])]


def chosen_columns(columns: Columns, reading: Reading, example: str) -> tuple[int | None, int, int] | None:
    """The name's column, which may be left out, and the two others, as `--columns` gives them."""
    if reading.columns is None:
        return None
    found = columns.find_all(reading.columns)
    if len(found) not in (2, 3):
        raise InputError(f"--columns takes three names or numbers here, as in --columns {example}")
    return found[0] if len(found) == 3 else None, found[-2], found[-1]


def required_texts(columns: Columns, column: int, what: str) -> list[str]:
    texts = columns.texts(column)
    if "" in texts:
        row = columns.sheet.rows[texts.index("")]
        raise line_error(row, f"{columns.sheet.table.quote(row)} has no {what}")
    return texts


def named_vertices(
    columns: Columns, kept: Mask, reading: Reading, name: int | None, used: Mapping[int, str]
) -> tuple[Parsed, Ints]:
    """A graph that still lacks its edges, and each row's vertex. Rows with one name are one vertex.

    `columns` has the rows that are `kept` of the whole table.
    """
    sheet = columns.sheet
    roles = rule_columns(columns, taken=[*used, name])
    used = {**used, **{column: role for role, column in roles.items()}}
    if name is None:
        name = _name_column(columns, {*used, *tested_column(columns, reading)})
    if name is None and not sheet.verbatim:
        sheet.warnings.append("no column names the vertices, so they are the rows' numbers, from 1")
    numbers = np.flatnonzero(kept) + (not sheet.verbatim)
    names = list(map(str, numbers.tolist())) if name is None else columns.texts(name)
    rules, places = read_rows(columns, names, roles)
    labels = rules.names if sheet.verbatim and name is not None else numbers_if_plain(rules.names)
    parsed = Parsed(labels, np.zeros((0, 2), dtype=np.int64), sheet.warnings, rules=rules if roles else None)
    parsed.own_table = rules.own_table
    parsed.warnings += placeholders(rules.names)
    vertices = np.array(places, dtype=np.int64)
    if len(labels) < len(names):
        twice = shown(labels[int(np.bincount(vertices).argmax())])
        parsed.warnings.append(
            f"rows with one name, such as {twice}, are one vertex; --columns picks other names"
        )
    for column in columns.others(used):
        if columns.heading(column) and len(labels) == len(names):
            parsed.attributes[columns.heading(column)] = partial(_weights, columns, column, parsed)
    used = tested_column(columns, reading) | used | ({} if name is None else {name: "vertex"})
    return replace(parsed, layout=columns.layout(used)), vertices


def _name_column(columns: Columns, taken: set[int]) -> int | None:
    """Of the columns that may name the rows, the first that tells them apart."""
    free = [column for column in columns.others(taken) if all(columns.sample[column])] or columns.others(
        taken
    )
    names = [headings.bare(columns.heading(column)) for column in free]
    known = [free[names.index(name)] for name in (*headings.NAMES, *headings.THINGS) if name in names]
    is_index = [bool(columns.headings) and name in headings.ROW_NUMBERS for name in names]
    ranked = known or [column for column, skip in zip(free, is_index, strict=True) if not skip] or free
    chosen = next((c for c in ranked if len(set(columns.texts(c))) == len(columns.sheet.rows)), None)
    if not known and chosen is not None and chosen != ranked[0]:
        note = f"column {columns.title(chosen)} is taken as the vertices' names; --columns picks another"
        columns.sheet.warnings.append(note)
    return next(iter(ranked), None) if chosen is None else chosen


def _weights(columns: Columns, column: int, parsed: Parsed) -> Weights:
    return vertex_weights(parsed.labels, with_decimal_points(columns.texts(column)))
