"""Coordinates as people type them: angles, and both in one cell."""

from __future__ import annotations

import re
from collections.abc import Sequence
from decimal import Decimal

from mkcs_exact.inputs.common.numbers import NUMBER, is_number

_ANGLE = re.compile(
    r"(?i)([NSEW-]?) ?([\d.]+) ?[°º]?(?: ?(?<=[°º ])([\d.]+) ?['′’]?"
    r"(?: ?(?<=['′’ ])([\d.]+) ?(?:[\"″”]|'')?)?)? ?([NSEW]?)"
)
_BETWEEN = (r" ?[;/|\x1f] ?", ", ", r"(?<=[NSEW]) ", " +", ",")
_LONGEST = 50


def degrees(text: str) -> Decimal | None:
    """An angle such as 59°54'37.4"N."""
    angle = _ANGLE.fullmatch(text.replace(",", ".")) if len(text) < _LONGEST else None
    if angle is None or not all(NUMBER.fullmatch(part) for part in angle.group(2, 3, 4) if part):
        return None
    whole, minutes, seconds = (Decimal(part or 0) for part in angle.group(2, 3, 4))
    sign = -1 if set((angle[1] + angle[5]).upper()) & set("SW-") else 1
    return sign * (whole + minutes / 60 + seconds / 3600) if max(minutes, seconds) < 60 else None


def is_angle(text: str) -> bool:
    """Unlike the name N7, an angle has a degree sign or decimals."""
    return bool(re.search(r"[°º]|\.\d", text)) and degrees(text) is not None


def split_place(text: str) -> tuple[str, str] | None:
    """The two coordinates of a cell such as `59.91, 10.75`, `(3, 4)` or `POINT (10.75 59.91)`."""
    if is_number(text) or len(text) > 2 * _LONGEST:
        return None
    text = re.sub(r"(?i)^point", "", text).strip(" ()[]<>\x1f")
    for between in _BETWEEN:
        parts = re.split(between, text)
        if len(parts) == 2 and all(is_number(part) or is_angle(part) for part in parts):
            return parts[0], parts[1]
    return None


def are_places(cells: Sequence[str]) -> bool:
    return 2 * sum(split_place(cell) is not None for cell in cells) > len(cells)
