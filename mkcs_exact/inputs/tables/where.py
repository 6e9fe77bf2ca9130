"""`--where`: comparisons between a column and a value. They are parsed, and never evaluated as code."""

from __future__ import annotations

import operator
import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any

import numpy as np

from mkcs_exact.inputs.common.numbers import MISSING_VALUES, NUMBER, shown, truth, with_decimal_points
from mkcs_exact.inputs.common.reading import Reading
from mkcs_exact.inputs.tables.cells.lists import means_nobody
from mkcs_exact.inputs.tables.cells.times import comparable_moments, is_open
from mkcs_exact.inputs.tables.columns import Columns
from mkcs_exact.inputs.tables.headings import bare, simple
from mkcs_exact.inputs.text.cells import line_error
from mkcs_exact.model.graph import Mask
from mkcs_exact.support.errors import InputError

_SIGNS: dict[str, Callable[[Any, Any], bool]] = {
    ">=": operator.ge,
    "≥": operator.ge,
    "<=": operator.le,
    "≤": operator.le,
    "!=": operator.ne,
    "<>": operator.ne,
    "≠": operator.ne,
    "==": operator.eq,
    "=": operator.eq,
    ">": operator.gt,
    "<": operator.lt,
}
_OPERAND = r"""\s*+(?:"([^"]*)"|'([^']*)'|`([^`]*)`|([^<>=≤≥≠]*?))\s*"""
_COMPARISON = re.compile(f"{_OPERAND}({'|'.join(_SIGNS)}){_OPERAND}")
_LONGEST = 500


@dataclass(frozen=True)
class Comparison:
    column: str
    sign: str
    value: str

    @classmethod
    def parse(cls, text: str) -> Comparison:
        parts = _COMPARISON.fullmatch(text) if len(text) < _LONGEST else None
        found = [part for part in parts.groups() if part is not None] if parts else [""]
        if not found[0]:
            raise InputError(
                f"--where takes one comparison at a time, such as 'length>0.2', not {shown(text)}"
            )
        return cls(*found)


def has_named_columns(words: list[str], reading: Reading) -> bool:
    """Whether the user names columns by their headings, and this row has them all."""
    present = {spell(word) for word in words for spell in (simple, bare)}
    wanted = [name.split("+") if simple(name) not in present else [name] for name in named_columns(reading)]
    return bool(wanted) and all(simple(x) in present or x.isdecimal() for parts in wanted for x in parts)


def named_columns(reading: Reading) -> list[str]:
    names = [part for items in reading.roles.values() for item in items for part in item.split("..")]
    names += [Comparison.parse(test).column for test in reading.where or ()]
    return [name for name in names if not re.fullmatch(r"[\d+ ]*", name)]


def filtered(columns: Columns, reading: Reading) -> Columns:
    """The table with the rows marked that pass every test."""
    if not reading.where:
        return columns
    tests = [Comparison.parse(test) for test in reading.where]
    tested = tuple(dict.fromkeys(columns.find(test.column) for test in tests))
    verdicts = np.all([_passing(columns, test) for test in tests], axis=0)
    return replace(columns, tested=tested, verdicts=verdicts)


def _passing(columns: Columns, comparison: Comparison) -> Mask:
    """A cell without a value passes no comparison with a number."""
    cells = columns.texts(columns.find(comparison.column))
    texts = list(dict.fromkeys(cells))
    is_order = _SIGNS[comparison.sign] not in (operator.eq, operator.ne)
    wanted, *values = _comparable(comparison.value, texts, is_order)
    verdicts = {}
    for text, value in zip(texts, values, strict=True):
        is_missing = value is None and (is_open(text) or text in MISSING_VALUES or means_nobody(text))
        if value is None and is_order and not is_missing:
            complaint = f"--where cannot compare {shown(text)} with {shown(comparison.value)}"
            raise line_error(columns.sheet.rows[cells.index(text)], complaint)
        verdicts[text] = not is_missing and _SIGNS[comparison.sign](value, wanted)
    return np.array([verdicts[cell] for cell in cells], dtype=bool)


def _comparable(value: str, texts: list[str], is_order: bool) -> list[Any]:
    """The value and the cells as numbers, times, answers or words. None for a cell of another kind."""
    if not is_order and truth(value) is not None:
        answers = [truth(text) if text else False for text in texts]
        if None not in answers and not all(NUMBER.fullmatch(text) for text in [value, *filter(None, texts)]):
            return [truth(value), *answers]
    if all(text.endswith("%") for text in [value, *filter(None, texts)]):
        value, *texts = (text.removesuffix("%").rstrip() for text in [value, *texts])
    if NUMBER.fullmatch(number := value.replace(",", ".")):
        numbers = [number, *with_decimal_points(texts, small=any(t.startswith("0,") for t in texts))]
        return [Decimal(text) if NUMBER.fullmatch(text) else None for text in numbers]
    if not is_order:
        return [text.casefold() for text in [value, *texts]]
    if (moments := comparable_moments([value, *texts]))[0] is None:
        raise InputError(f"--where orders numbers, times and dates, but not {shown(value)}")
    return moments
