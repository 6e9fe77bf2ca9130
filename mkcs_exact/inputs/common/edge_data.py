"""Numbers beside the edges, which `separation` may name. They are looked at only then."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Any

from mkcs_exact.inputs.common.numbers import is_number, shown, with_decimal_points
from mkcs_exact.inputs.common.parsed import EDGE_WEIGHTS
from mkcs_exact.inputs.common.weights import vertex_weight
from mkcs_exact.inputs.text.cells import Table, at_line
from mkcs_exact.model.graph import Ints
from mkcs_exact.model.instance import EdgeValues, Instance
from mkcs_exact.support.errors import InputError


def in_column(table: Table, lines: Ints, column: int, edges: Ints) -> EdgeValues:
    """Edge i is in line `lines[i]`, which may end before the column."""
    reaches = table.widths[lines] > column
    lines, edges = lines[reaches], edges[reaches]
    codes, texts = table.distinct(table.first[lines] + column)
    numbers: list[int | Fraction] = []
    for code, text in enumerate(with_decimal_points(texts)):
        try:
            numbers.append(_number(text))
        except InputError:
            with at_line(lines[codes == code][0]):
                raise
    return edges, [numbers[code] for code in codes.tolist()]


def in_attributes(edges: Ints, data: Mapping[int, Mapping[Any, Any]]) -> dict[str, Callable[[], EdgeValues]]:
    """Edge i has the attributes `data[i]`, if it has any."""
    names = {name: None for attributes in data.values() for name in attributes if isinstance(name, str)}
    return {name: partial(_of_attribute, edges, data, name) for name in names}


def in_list(edges: Ints, values: Iterable[object]) -> EdgeValues:
    return edges, [_number(value) for value in values]


def _of_attribute(edges: Ints, data: Mapping[int, Mapping[Any, Any]], name: str) -> EdgeValues:
    places: Sequence[int] = [place for place, attributes in data.items() if name in attributes]
    return in_list(edges[places], (data[place][name] for place in places))


def _number(value: object) -> int | Fraction:
    if value is None or value == "" or value != value:
        return 1
    try:
        return vertex_weight("", value)
    except InputError:
        raise InputError(f"an edge's value must be a number from 0 to 10^15, not {shown(value)}") from None


def with_separation(instance: Instance, separation: object) -> Instance:
    """If `separation` names numbers of the edges, neither the warnings nor the layout call them ignored."""
    if separation is True:
        separation = next(iter(instance.edge_data)) if len(instance.edge_data) == 1 else "separation"
    if not isinstance(separation, str) or is_number(separation.strip()):
        return instance
    name = instance.edge_column(separation)
    stale = rf"{EDGE_WEIGHTS}.*|column .* is left out: (?:--separation |separation=).*"
    warnings = tuple(note for note in instance.warnings if not re.fullmatch(stale, note))
    return replace(
        instance, warnings=warnings, layout=instance.layout and instance.layout.with_role("separation", name)
    )
