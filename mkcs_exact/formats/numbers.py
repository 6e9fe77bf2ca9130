"""Numbers as files and Python callers write them."""

from __future__ import annotations

import math
import numbers
import re
from collections.abc import Hashable, Iterable
from decimal import Decimal

from mkcs_exact.errors import InputError
from mkcs_exact.graph import MAX_TOTAL_WEIGHT

# Stricter than float(), which also takes "1_0", "nan", "infinity" and the digits of other scripts.
NUMBER = re.compile(r"[+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]{1,4})?")
MAX_DIGITS = 18


def shown(value: object) -> str:
    """A value as a message quotes it: short, on one line, with control characters escaped."""
    if isinstance(value, int) and value.bit_length() > 128:
        return "a number of 39 digits or more"
    text = repr(str(value)) if isinstance(value, str) else " ".join(str(value).split())
    return text if len(text) <= 44 else f"{text[:40]}..."


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def is_number(text: str) -> bool:
    """Whether a cell holds a number, with a decimal point or a decimal comma."""
    return bool(NUMBER.fullmatch(text.replace(",", ".", 1)))


def whole_number(text: str) -> int | None:
    """The integer that 7, +7, 7.0 or 7.000e+00 spells, if it has at most MAX_DIGITS digits."""
    if len(text) > 64 or not NUMBER.fullmatch(text):
        return None
    value = Decimal(text)
    return int(value) if abs(value) < 10**MAX_DIGITS and value == value.to_integral_value() else None


def vertex_weight(label: Hashable, value: object) -> int:
    if value is None:
        raise InputError(f"vertex {shown(label)} has no weight")
    weight = None
    if isinstance(value, str):
        weight = whole_number(value.strip())
    elif isinstance(value, numbers.Integral):
        weight = None if isinstance(value, bool) else int(value)
    elif isinstance(value, numbers.Real | Decimal) and math.isfinite(value) and value == math.floor(value):
        weight = int(math.floor(value))
    if weight is None or not 1 <= weight <= MAX_TOTAL_WEIGHT:
        wanted = "a positive integer" + (" of at most 10^15" if _is_huge(value) else "")
        raise InputError(f"the weight of vertex {shown(label)} must be {wanted}, not {shown(value)}")
    return weight


def vertex_weights(labels: Iterable[Hashable], values: Iterable[object]) -> list[int]:
    return [vertex_weight(label, value) for label, value in zip(labels, values, strict=True)]


def _is_huge(value: object) -> bool:
    if isinstance(value, str):
        return bool(NUMBER.fullmatch(value.strip())) and float(value) > MAX_TOTAL_WEIGHT
    return isinstance(value, int | float) and value > MAX_TOTAL_WEIGHT
