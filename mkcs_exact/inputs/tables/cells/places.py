"""Coordinates as people type them: angles, both in one cell, and distances."""

from __future__ import annotations

import re
from decimal import Decimal

from mkcs_exact.inputs.common.numbers import NUMBER, is_number, shown, with_decimal_points
from mkcs_exact.inputs.tables.cells.times import is_evident_time
from mkcs_exact.support.errors import InputError

_ANGLE = re.compile(
    r"(?i)([NSEW-]?) ?([\d.]+) ?[°º]?(?: ?(?<=[°º ])([\d.]+) ?['′’]?"
    r"(?: ?(?<=['′’ ])([\d.]+) ?(?:[\"″”]|'')?)?)? ?([NSEW]?)"
)
_BETWEEN = (r" ?[;/|\x1f] ?", ", ", r"(?<=[NSEW]) ", " +", ",")
_LONGEST = 50
METERS = {
    r"m|met(?:er|re)s?": Decimal(1),
    r"km|kilomet(?:er|re)s?": Decimal(1000),
    r"mi|miles?": Decimal("1609.344"),
    r"ft|feet": Decimal("0.3048"),
    r"nmi": Decimal(1852),
}
FARTHEST = 1e100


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


def is_coordinate(text: str) -> bool:
    return is_number(text) or is_angle(text) or split_place(text) is not None


def is_measure(text: str) -> bool:
    """Whether the text is a value, which a name cannot well be."""
    return is_number(text) or is_angle(text) or is_evident_time(text)


def read_distance(within: str | None) -> tuple[Decimal, Decimal | None]:
    """The number, and the meters in its unit if it has one."""
    if within is None:
        raise InputError("a table of points needs --within D, the distance below which two conflict")
    text = within.strip().lower()
    unit = text[len(text.rstrip("abcdefghijklmnopqrstuvwxyz")) :]
    number = with_decimal_points([text.removesuffix(unit).strip()])[0]
    meters = next((size for names, size in METERS.items() if re.fullmatch(names, unit)), None)
    if not NUMBER.fullmatch(number) or not 0 <= float(number) < FARTHEST or (unit and meters is None):
        raise InputError(f"--within takes a distance such as 1.5, 200m, 0.2km or 3mi, not {shown(within)}")
    return Decimal(number), meters
