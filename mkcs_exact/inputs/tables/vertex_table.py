"""Tables with a row for each vertex: its weight, the colors that it may take, and whether it is required."""

from __future__ import annotations

import re
from collections.abc import Collection
from dataclasses import replace
from functools import partial

from mkcs_exact.inputs.common import limits
from mkcs_exact.inputs.common.numbers import shown, truth, with_decimal_points
from mkcs_exact.inputs.common.vertex_data import VertexRows
from mkcs_exact.inputs.common.weights import vertex_weight
from mkcs_exact.inputs.tables.columns import Columns
from mkcs_exact.inputs.tables.headings import NAMES, simple
from mkcs_exact.inputs.tables.sheet import Sheet
from mkcs_exact.inputs.text.cells import at_line, line_error
from mkcs_exact.support.errors import InputError

_RULE_HEADINGS = {
    "weight": ("weight", "weights", "vertexweight", "nodeweight"),
    "colors": ("colors", "colours", "allowed", "allowedcolors", "allowedcolours"),
    "required": ("required",),
    "size": ("size", "sizes"),
    "together": ("together",),
}
# Beside coordinates or times, a column of this name is more likely ink than a rule.
_SINGULAR = ("color", "colour")


def fit(sheet: Sheet) -> int:
    """How much a sheet looks like a vertex table, to find it in a workbook."""
    columns = _below_header(replace(sheet, warnings=[]))
    if columns is None:
        return 0
    return 2 * (columns.headed(NAMES) is not None) + len(rule_columns(columns))


def _below_header(sheet: Sheet) -> Columns | None:
    known = {*NAMES, *_SINGULAR, *(name for names in _RULE_HEADINGS.values() for name in names)}
    sheet = sheet.without_empty_columns()
    columns = Columns.below(sheet, lambda words: len(known.intersection(map(simple, words))) > 1)
    return columns or Columns.below(sheet, lambda words: known.intersection(map(simple, words)))


def read(sheet: Sheet, source: str) -> VertexRows:
    if (columns := _below_header(sheet)) is None:
        raise InputError("a vertex table needs a header, with vertex and any of weight, colors and required")
    roles = rule_columns(columns)
    if "colors" not in roles and (singular := columns.headed(_SINGULAR)) is not None:
        roles["colors"] = singular
    others = [c for c, heading in enumerate(columns.headings) if heading and c not in roles.values()]
    if (name_column := columns.headed(NAMES)) is None:
        if not others and columns.headings[0]:
            raise InputError("a vertex table needs the column vertex")
        name_column = others[0] if others else 0
        sheet.warnings.append(
            f"no column is called vertex, so column {columns.title(name_column)} names them"
        )
    if unread := [columns.title(column) for column in others if column != name_column]:
        sheet.warnings.append(
            f"ignored {', '.join(unread[:5])}: only weight, colors, required, size and together are read"
        )
    rows, _ = read_rows(columns, columns.texts(name_column), roles)
    rows.warnings += [f"{source}: {warning}" for warning in sheet.warnings]
    return rows


def rule_columns(columns: Columns, taken: Collection[int | None] = ()) -> dict[str, int]:
    found = {role: columns.headed(names) for role, names in _RULE_HEADINGS.items()}
    return {role: column for role, column in found.items() if column is not None and column not in taken}


def read_rows(columns: Columns, names: list[str], roles: dict[str, int]) -> tuple[VertexRows, list[int]]:
    """The distinct vertices with their rules, and the place among them of each row's vertex."""
    table, lines = columns.sheet.table, columns.sheet.rows.tolist()
    weights, colors, required, sizes, together = (
        columns.texts(roles[role]) if role in roles else [""] * len(lines) for role in _RULE_HEADINGS
    )
    weights = with_decimal_points(weights)
    width = len(columns.headings) or columns.width
    for row in (table.widths[columns.sheet.rows] > width).nonzero()[0].tolist():
        extra = table.words(lines[row])[width:]
        if roles.get("colors") == width - 1:  # A list without quotes runs on into further cells.
            colors[row] = " ".join([colors[row], *extra]).strip()
        elif any(extra):
            raise line_error(lines[row], f"{table.quote(lines[row])} has more cells than the header")
    rows = VertexRows()
    places: dict[str, int] = {}
    lists = {text: _color_names(text) for text in set(colors)}
    stated: dict[tuple[int, str], object] = {}
    for name, line, weight, allowed, needed in zip(names, lines, weights, colors, required, strict=True):
        if not name:
            raise line_error(line, f"{table.quote(line)} names no vertex")
        place = places.setdefault(name, len(places))
        if not (weight or allowed or needed):
            continue
        with at_line(line):
            said: dict[str, object] = {}
            if weight:
                said["weight"] = rows.weights[place] = vertex_weight(name, weight)
            if allowed:
                rows.allowed[place] = lists[allowed], line, allowed
                said["colors"] = frozenset(lists[allowed])
            if needed:
                said["required"] = _is_required(needed)
                rows.required.update([place] if said["required"] else [])
            for role, value in said.items():
                if stated.setdefault((place, role), value) != value:
                    raise InputError(f"an earlier row gives vertex {shown(name)} another value for {role}")
    limits.check_vertices(len(places))
    rows.names = list(places)
    for name, size, group in zip(names, with_decimal_points(sizes), together, strict=True):
        if size:
            rows.sizes[places[name]] = vertex_weight(name, size)
        if group:
            rows.together.setdefault(group, []).append(places[name])
    rows.own_table = partial(columns.own_table, [(places[name],) for name in names])
    return rows, [places[name] for name in names]


def _color_names(text: str) -> tuple[str, ...]:
    """pandas writes a list as Python does, and then [] is a list of no colors."""
    if text[:1] + text[-1:] in ("[]", "()", "{}"):
        text = re.sub("['\"]", "", text[1:-1])
    return tuple(dict.fromkeys(re.findall(r"[^\s,;|]+", text)))


def _is_required(text: str) -> bool:
    answer = {"required": True, "optional": False}.get(text.lower(), truth(text))
    if answer is None:
        raise InputError(f"required must be yes or no, not {shown(text)}")
    return answer
