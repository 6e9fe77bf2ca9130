"""Vertex weights: exact numbers from cells and from Python, and their scaling to whole numbers."""

from __future__ import annotations

import math
import numbers
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

import numpy as np

from mkcs_exact.inputs.common.numbers import NUMBER, shown, with_decimal_points
from mkcs_exact.inputs.text.cells import Indices, Table, at_line
from mkcs_exact.model.graph import MAX_TOTAL_WEIGHT
from mkcs_exact.model.instance import Instance
from mkcs_exact.support.errors import InputError

Weights = Sequence[int | Fraction]

_ROUNDED = "the weights are too fine to be scaled exactly"
_LONGEST_NUMBER = 400


def vertex_weight(label: Hashable, value: object) -> int | Fraction:
    """The exact number that `value` stands for. A float stands for its shortest decimal form."""
    if value is None or value is np.ma.masked:
        raise InputError(f"vertex {shown(label)} has no weight")
    weight: int | Fraction | None = None
    if isinstance(value, numbers.Integral):
        weight = None if isinstance(value, bool) else int(value)
    elif isinstance(value, Fraction):
        weight = value
    elif isinstance(value, str | numbers.Real | Decimal):
        text = str(value).strip()
        if len(text) <= _LONGEST_NUMBER and NUMBER.fullmatch(text):
            weight = int(text) if text.isdigit() else Fraction(Decimal(text))
    if weight is None or not 0 <= weight <= MAX_TOTAL_WEIGHT:
        raise InputError(
            f"the weight of vertex {shown(label)} must be a number from 0 to 10^15, not {shown(value)}"
        )
    return weight


def vertex_weights(labels: Iterable[Hashable], values: Iterable[object]) -> Weights:
    return [vertex_weight(label, value) for label, value in zip(labels, values, strict=True)]


def cell_weights(table: Table, cells: Indices, labels: Indices) -> Weights:
    """The weights in `cells`, which belong to the vertices numbered `labels`."""
    values = table.plain_integers(cells)
    weights = values.tolist()
    places = np.flatnonzero((values < 0) | (values > MAX_TOTAL_WEIGHT))
    texts = with_decimal_points([table.text(cell) for cell in cells[places].tolist()])
    for place, text in zip(places.tolist(), texts, strict=True):
        try:
            weights[place] = vertex_weight(int(labels[place]), text)
        except InputError:
            with at_line(table.line_of(cells[place])):
                raise
    return weights


def weighted(instance: Instance, weights: Weights | None) -> Instance:
    """The instance with these weights, or with 1 for every vertex."""
    warnings = tuple(warning for warning in instance.warnings if not warning.startswith(_ROUNDED))
    scale, exact = 1, None
    if weights is not None:
        scale, is_exact = _scale(weights)
        if not is_exact:
            exact = [Fraction(weight) for weight in weights]
            warnings += (
                f"{_ROUNDED}: they are rounded up to multiples of {1 / scale:g}; both bounds stay valid",
            )
        weights = [-(-weight.numerator * scale // weight.denominator) for weight in weights]
    graph = instance.graph.with_weights(np.array(weights) if weights else None)
    return replace(
        instance, graph=graph, weight_unit=Fraction(1, scale), exact_weights=exact, warnings=warnings
    )


def _scale(weights: Weights) -> tuple[int, bool]:
    """The least factor that makes the weights whole. If their sum would pass the limit, a power of ten."""
    # Rounding up adds less than 1 a vertex. The last 1 covers the error of the floating-point sum.
    room = Fraction(MAX_TOTAL_WEIGHT - len(weights) - 1) / Fraction(max(math.fsum(weights), 1e-280))
    scale = 1
    for denominator in {weight.denominator for weight in weights}:
        scale = math.lcm(scale, denominator)
        if scale > 2 * room + 1:
            break
    else:
        if scale == 1 or sum(w.numerator * (scale // w.denominator) for w in weights) <= MAX_TOTAL_WEIGHT:
            return scale, True
    return 10 ** (len(str(math.floor(room))) - 1), False
