"""Numbers as files and Python callers write them."""

from __future__ import annotations

import re
from decimal import Decimal

from mkcs_exact.support.errors import InputError

# Stricter than float(), which also takes "1_0", "nan", "infinity" and the digits of other scripts.
NUMBER = re.compile(r"[+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]{1,4})?")
MAX_DIGITS = 18
MISSING_VALUES = {"NA", "N/A", "NaN", "nan", "None", "NULL", "null", "<NA>", "#N/A", "#REF!", "#VALUE!"}
_GROUPED = {
    ".": re.compile(r"[+-]?(?:[1-9][0-9]{0,2}(?:[, '’][0-9]{3})+|[0-9]*)(?:\.[0-9]*)?(?:[eE][+-]?[0-9]+)?"),
    ",": re.compile(r"[+-]?(?:[1-9][0-9]{0,2}(?:[. '’][0-9]{3})+|[0-9]*)(?:,[0-9]*)?(?:[eE][+-]?[0-9]+)?"),
}
_YES = {"true", "t", "yes", "y", "x", "✓", "✔", "wahr", "ja", "vrai", "oui", "verdadero", "sí", "si"}
_NO = {"false", "f", "no", "n", "-", "falsch", "nein", "faux", "non", "falso"}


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


def with_decimal_points(texts: list[str], small: bool = False) -> list[str]:
    """A column's numbers without decimal commas and marks for thousands. Other cells stay as they are.

    `small` says that no number reaches a thousand.
    """
    texts = [text.replace("−", "-") for text in texts]
    if all(not text or NUMBER.fullmatch(text) for text in texts):
        return texts
    if small:
        return [text.replace(",", ".") if is_number(text) else text for text in texts]
    fitting = {
        mark: {text for text in texts if pattern.fullmatch(text)} for mark, pattern in _GROUPED.items()
    }
    if fitting["."] == fitting[","] and (unclear := [t for t in texts if "," in t and t in fitting[","]]):
        raise InputError(
            f"the comma of {shown(unclear[0])} may mark decimals or thousands: write it without commas"
        )
    mark = "," if fitting[","] - fitting["."] else "."
    other = "." if mark == "," else ","
    if mark == "," and fitting["."] - fitting[","]:  # Both are typed as the decimal mark.
        return [text.replace(",", ".") if is_number(text) else text for text in texts]
    plain = str.maketrans(mark, ".", other + " '’")
    return [text.translate(plain) if text in fitting[mark] else text for text in texts]


def truth(text: str) -> bool | None:
    """What a cell such as yes, FALSE, x or 0 answers."""
    word = text.lower()
    if word in _YES or word in _NO:
        return word in _YES
    return {0: False, 1: True, None: None}.get(whole_number(word))
