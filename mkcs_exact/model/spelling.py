"""Vertices, colors and amounts as users spell them."""

from __future__ import annotations

import numbers
import re
from collections.abc import Hashable, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from mkcs_exact.support.errors import InputError

_DECIMAL = re.compile(r"[+-]?([0-9]{1,40}\.?[0-9]{0,40}|\.[0-9]{1,40})([eE][+-]?[0-9]{1,3})?")


class UnfitColors(InputError):
    """A constraint names a color that is not among the k, or the colors themselves are at fault."""


class Finder:
    """The place of a vertex or a color. Tables and JSON spell numbers as text, so 6, "6" and "06" are one."""

    def __init__(self, items: Sequence[Hashable]) -> None:
        self.items = items
        self._places: dict[Hashable, int] = {}
        if not isinstance(items, range):
            self._places = {spelling(item): place for place, item in enumerate(items)}
            self._places |= {item: place for place, item in enumerate(items)}

    def __contains__(self, item: Any) -> bool:
        return isinstance(item, tuple) and self.find(item) is not None

    def find(self, item: Any) -> int | None:
        if isinstance(item, bool | np.bool_):
            return None
        if isinstance(self.items, range):
            number = spelling(item)
            return self.items.index(number) if isinstance(number, int) and number in self.items else None
        try:
            return self._places[item] if item in self._places else self._places.get(spelling(item))
        except TypeError:  # It cannot be hashed.
            return None


def spelling(item: object) -> int | str:
    text = str(item).strip()
    digits = text.removesuffix(".0")
    return int(digits) if digits.removeprefix("-").isdecimal() and len(digits) < 20 else text


def exact_number(value: object) -> Fraction | None:
    """None unless it is a finite number, or spells one. A float stands for its shortest decimal form."""
    if isinstance(value, bool):
        return None
    if isinstance(value, numbers.Rational):
        return Fraction(int(value.numerator), int(value.denominator))
    if isinstance(value, str | numbers.Real | Decimal) and _DECIMAL.fullmatch(text := str(value).strip()):
        return Fraction(Decimal(text))
    return None
