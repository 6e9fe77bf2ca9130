"""Times of day, weekdays and dates, as people type them.

A lenient parser guesses cell by cell, and so reads 03/04 and 13/04 in different months. Here the caller
says in which order a whole table has day, month and year.
"""

from __future__ import annotations

import contextlib
import datetime
import re
import unicodedata
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from mkcs_exact.inputs.common.numbers import is_number

SECOND = 10**6
DAY = 86400 * SECOND
DATE_ORDERS = ("dmy", "mdy", "ymd")

_EPOCH = datetime.date(1970, 1, 1).toordinal()
_LEAP_YEAR = 2000
_LONGEST = 80
# English, German, French and Spanish, without accents.
_MONTHS = (
    "jan|ene", "feb|fev", "mar|mrz|maer", "apr|avr|abr", "may|mai", "jun|juin", "jul|juil", "aug|aou|ago",
    "sep", "oct|okt", "nov", "dec|dez|dic",
)  # fmt: skip
_WEEKDAYS = (
    "mo|mon|monday|montag|lundi|lunes",
    "tu|tues?|tuesday|di|dienstag|mardi|martes",
    "we|wed|wednesday|mi|mittwoch|mercredi|miercoles",
    "th|thu|thurs?|thursday|do|donnerstag|jeudi|jueves",
    "fr|fri|friday|freitag|vendredi|viernes",
    "sa|sat|saturday|samstag|samedi|sabado",
    "su|sun|sunday|so|sonntag|dimanche|domingo",
)
_WEEKDAY = re.compile(rf"\b(?:{'|'.join(f'({names})' for names in _WEEKDAYS)})\b")
_DAY_LETTERS = ("m", "t", "w", "r|h", "f", "s", "u")
_LISTED_DAY = "|".join(
    f"({'|'.join(sorted(names.split('|'), key=len, reverse=True))})" for names in _WEEKDAYS
)
_LISTED_DAY += "|" + "|".join(f"({letters})" for letters in _DAY_LETTERS)
_OPEN = r"(?i)[-–—?. ]*|t\.?b\.?[adc]\.?|arr(?:anged)?\.?|by \D*|to be \D*"
_OPEN += r"|#?n/?a|n\.[nv]\.|none|null|na[nt]|online|async\w*"
_ZONES = {"z": 0, "utc": 0, "gmt": 0, "bst": 1, "cet": 1, "cest": 2, "est": -5, "edt": -4, "cdt": -5}
_ZONES |= {"cst": -6, "mst": -7, "mdt": -6, "pst": -8, "pdt": -7}
_CLOCK = re.compile(
    rf"""(?<![\d.:/])
    (?: (?P<hour>\d{{1,3}}) (?:\ ?h\ ?|:) (?P<minute>\d\d) (?: : (?P<second>\d\d) (?:[.,](?P<part>\d+))? )?
      | (?P<bare>\d\d?) (?:\.?(?P<dotted>\d\d))? (?=\ ?(?:[ap]\.?m?\.?|h|hrs|uhr)(?![a-z]))
      | (?:^|(?<=\ )) (?P<last>\d\d?) \. (?P<last_minute>\d\d) $ )
    \ ?(?:(?P<half>[ap])\.?(?:\ ?m\.?)?(?![a-z])|(?:hrs|h|uhr)\b)?
    \ ?(?P<zone>{"|".join(_ZONES)})?
    (?:\ ?(?P<sign>[+-])(?P<zone_hour>\d\d?)(?::?(?P<zone_minute>\d\d))?$)?""",
    re.VERBOSE,
)
_ISO = re.compile(r"\d{4}-\d\d-\d\d(?:[ T]\d\d:\d\d(?::\d\d)?)?")
_PACKED_CLOCK = re.compile(r"(?:(?<=\d)t|(?<=\d{8}) )(\d\d):?(\d\d):?(\d\d)?")
_RANGE = re.compile(r"\s*[–—]\s*|\s+(?:-|to)\s+|(?<=[\dmMap.h]) ?- ?(?=[^-]+$)")
# What no vertex's name has, unlike 7a, 3-4 or Marc 2.
_EVIDENT = re.compile(
    r"""\d\ ?[:h]\ ?\d\d | \d\ ?(?:[ap]\.?m|uhr) | \d([-/.])\d\d?\1\d | \d{8}[t\ ]\d{4} | 月
      | (?<![a-z])(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)
        (?:r?uary|ch|il|e|y|ust|t|t?ember|ober)?\.?(?:[\ -]\d|\d{4})""",
    re.VERBOSE | re.IGNORECASE,
)
_LENGTH_PART = re.compile(r"(\d{1,9}(?:[.,]\d+)?) ?([^\W\d]*)[. ]*")
_UNITS = {
    "s|secs?|seconds?": 1,
    "m|mins?|minut[eo][sn]?": 60,
    "h|hrs?|hours?|std|stunden?|heures?|horas?": 3600,
    "d|days?|nights?|tage?|jours?": 86400,
    "w|weeks?": 7 * 86400,
}
_SHARED_HALF = re.compile(r"(?i)(\d\d?)(?:[:.]\d\d)?-(\d\d?)(?:[:.]\d\d)? ?([ap])\.?m?\.?")


class Moment(NamedTuple):
    """`calendar` is "clock", "week", "year" or "date". `day` counts days, and `time` microseconds."""

    calendar: str
    day: int
    time: int
    has_zone: bool = False
    has_half: bool = False

    @property
    def value(self) -> int:
        return self.day * DAY + self.time


@lru_cache(maxsize=1 << 14)
def read_moment(text: str, order: str = "dmy") -> Moment | None:
    if len(text) > _LONGEST:
        return None
    if _ISO.fullmatch(text):  # Long tables are written by programs, and this is ten times as fast.
        with contextlib.suppress(ValueError):
            since = datetime.datetime.fromisoformat(text) - datetime.datetime(1970, 1, 1)
            return Moment("date", since.days, since.seconds * SECOND)
    text = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text)).replace("−", "-")
    text = " ".join(re.sub("[年月日]", " ", text).lower().split())
    text = re.sub(r"(?:12 )?(?:(noon|midday)|midnight)", lambda word: "12:00" if word[1] else "0:00", text)
    if plain := re.fullmatch(r"(\d\d?)(?:[.,]?(\d\d))?", text):  # Among times, 9 and 930 are times too.
        text = f"{plain[1]}:{plain[2] or '00'}"
    text = _PACKED_CLOCK.sub(lambda clock: " " + ":".join(clock.groups("00")), text)
    clock = _CLOCK.search(text)
    rest = f"{text[: clock.start()]} {text[clock.end() :]}" if clock else text
    time = _time(clock) if clock else 0
    day = _day(rest.strip(" ,@-"), order)
    if time is None or day is None or (day[0] == "clock" and not clock):
        return None
    return Moment(*day, time, bool(clock and (clock["zone"] or clock["sign"])), bool(clock and clock["half"]))


def is_moment(text: str) -> bool:
    return any(read_moment(text, order) for order in DATE_ORDERS)


def calendar(text: str) -> str:
    """That of the text's moment. "" for a number, or for no moment at all."""
    moments = (read_moment(text, order) for order in DATE_ORDERS if not is_number(text))
    return next((moment.calendar for moment in moments if moment), "")


def are_days(text: str) -> bool:
    return all(not is_number(day) and is_moment(f"{day} 0:00") for day in listed_days(text))


def is_time(text: str) -> bool:
    """Whether the text can be a start, an end or both."""
    return is_number(text) or is_moment(text) or is_range(text)


def is_evident_time(text: str) -> bool:
    """Whether the text is a time, a date or a range of them, and cannot well be a name."""
    return bool(_EVIDENT.search(text[: 2 * _LONGEST])) and is_time(text)


def is_open(text: str) -> bool:
    """Whether the text says that there is no time, as TBA does."""
    return not text[-1:].isdigit() and bool(re.fullmatch(_OPEN, text))


@lru_cache(maxsize=1 << 10)
def is_range(text: str) -> bool:
    if not re.search("[-–—]| to ", text):
        return False
    moments = filter(None, (read_moment(text, order) for order in DATE_ORDERS))
    if any(moment.calendar == "date" and not moment.has_zone for moment in moments):
        return False  # The dashes are those of a date.
    return all(is_number(side) or is_moment(side) for _, *sides in meetings(text) for side in sides)


def meetings(text: str) -> list[tuple[str, str, str]]:
    """The days, the start and the end of each part of a cell such as `MW 1:00-2:10 pm; F 9-10`."""
    found = []
    for part in re.split(
        r"\s*[;\n|]\s*(?=.)|(?<=[\dmM]), +(?=\D*\d\d?(?::\d\d)? ?\w{0,2} ?[-–])", text[:500]
    ):
        days = ""
        around = re.fullmatch(r"(\D*)(\d.*(?:\d[ap]\b|\d|[apAP]\.?[mM]\b\.?|noon|midnight))(\D*)", part)
        if around and not _WEEKDAY.search(around[2].lower()):
            days = (around[1] + around[3]).strip(" ,:@()")
            days, part = (days, around[2]) if weekdays(days) else ("", part)
        found.append((days, *_split_range(part)))
    return found


def unit_of_length(text: str) -> int | None:
    """The seconds in the unit that a word of the text names."""
    words = re.findall(r"[^\W\d_]+", text.lower())
    return next((size for names, size in _UNITS.items() for word in words if re.fullmatch(names, word)), None)


def read_length(text: str, unit: int | None) -> int | None:
    """The microseconds of 1:30, 1h30 or 90 min, or of a number of `unit` seconds."""
    text = text.lower()[:_LONGEST]
    if clock := re.fullmatch(r"(\d{1,9})[:h](\d\d)(?::(\d\d(?:\.\d+)?))?", text):
        lead = "m" if unit == 60 and not clock[3] and ":" in text else "h"
        text = f"{clock[1]}{lead}{clock[2]}{'s' if lead == 'm' else 'm'}{clock[3] or 0}s"
    parts = [(number, unit_of_length(word) if word else unit) for number, word in _LENGTH_PART.findall(text)]
    if not parts or _LENGTH_PART.sub("", text) or not all(size for _, size in parts):
        return None
    return sum(int(Decimal(number.replace(",", ".")) * (size or 0) * SECOND) for number, size in parts)


def _split_range(text: str) -> tuple[str, str]:
    """The start and the end in a cell such as 9:00-10:30 or 7-9pm. The end is empty if there is none."""
    start, end = [*_RANGE.split(text[: 2 * _LONGEST], maxsplit=1), ""][:2]
    if shared := _SHARED_HALF.fullmatch(f"{start}-{end}"):
        is_same_half = int(shared[1]) % 12 <= int(shared[2]) % 12
        start += "pm" if (shared[3] in "pP") == is_same_half else "am"
    return start, end


def comparable_moments(texts: list[str]) -> list[int | None]:
    """The values of those texts that are of the first one's kind, in the order that reads most of them.

    A range counts by its start.
    """
    texts = [meetings(text)[0][1] if is_range(text) else text for text in texts]
    readings = [[read_moment(text, order) for text in texts] for order in DATE_ORDERS]
    moments = min(readings, key=lambda moments: moments.count(None))
    first = moments[0]
    return [each.value if first and each and each.calendar == first.calendar else None for each in moments]


def weekdays(text: str) -> list[int]:
    """The days from Monday of a cell such as Mon/Wed, Mon-Fri, TuTh or MWF, or none if it has other words."""
    text = re.sub(r"(?<=day)s|\b(?:and|und)\b", "", unicodedata.normalize("NFKC", text[:_LONGEST]).lower())
    text = {"daily": "mo-su", "weekday": "mo-fr", "weekend": "sa-su"}.get(text, text)
    days: list[int] = []
    for found in re.finditer(rf"{_LISTED_DAY}|[^\W_]", re.sub(" (?:to|bis) ", "-", text)):
        if not found.lastindex:
            return []
        day = (found.lastindex - 1) % 7
        # In MTWTFSS, the second T and the second S are the later days.
        is_later = found[0] in ("t", "s") and days[-1:] in ([day], [day + 1])
        days.append({1: 3, 5: 6}[day] if is_later else day)
    if len(days) == 2 and re.search(r"\w\.? ?(?:-|–| to | bis ) ?\w", text) and text.count("-") < 2:
        return [(days[0] + step) % 7 for step in range((days[1] - days[0]) % 7 + 1)]
    return days


def listed_days(text: str) -> list[str]:
    """The days of a cell, which may also be dates, numbers or names."""
    if days := weekdays(text):
        return [_WEEKDAYS[day][:2] for day in days]
    is_one = is_moment(f"{text} 0:00") and not re.fullmatch(r"\d(?:[, ]+\d)+", text)
    return [text] if is_one else re.split(r"\s*[,;|/&+]\s*|(?<=\b\d) (?=\d\b)", text)


def _time(clock: re.Match[str]) -> int | None:
    hour = int(clock["hour"] or clock["bare"] or clock["last"])
    minute, second = (
        int(clock["minute"] or clock["dotted"] or clock["last_minute"] or 0),
        int(clock["second"] or 0),
    )
    if minute > 59 or second > 60 or (clock["half"] and hour > (12 if clock["half"] == "a" else 23)):
        return None
    if clock["half"]:
        hour = hour % 12 + 12 * (clock["half"] == "p")
    offset = 60 * _ZONES.get(clock["zone"], 0)
    if clock["sign"]:
        offset += int(f"{clock['sign']}1") * (60 * int(clock["zone_hour"]) + int(clock["zone_minute"] or 0))
    return ((hour * 60 + minute - offset) * 60 + second) * SECOND + int(
        (clock["part"] or "").ljust(6, "0")[:6]
    )


@lru_cache(maxsize=1 << 14)
def _day(text: str, order: str) -> tuple[str, int] | None:
    weekday = _WEEKDAY.search(text)
    text = re.sub(r"(?<=\d)(?:st|nd|rd|th|er)\b|\b(?:at|of|de|um)\b", " ", _WEEKDAY.sub(" ", text, count=1))
    words, numbers = re.findall("[a-z]+", text), re.findall(r"\d+", text)
    if re.search(r"[^a-z\d ,./-]", text) or len(words) > 1:
        return None
    if not words and not numbers:
        return ("week", (weekday.lastindex or 0) - 1) if weekday else ("clock", 0)
    fields = _named_month(words[0], numbers) if words else _numbered_month(numbers, order, "." in text)
    if fields is None:
        return None
    year = fields.get("y", _LEAP_YEAR)
    year += 0 if year > 99 else 2000 if year < 69 else 1900
    with contextlib.suppress(ValueError, OverflowError):
        day = datetime.date(year, fields["m"], fields.get("d", 1)).toordinal() - _EPOCH
        return "date" if "y" in fields else "year", day
    return None


def _named_month(word: str, numbers: list[str]) -> dict[str, int] | None:
    month = next((number for number, names in enumerate(_MONTHS, 1) if re.match(names, word)), None)
    if month is None or len(word) > 10 or not 1 <= len(numbers) <= 2:
        return None
    return {"m": month, **dict(zip("yd" if len(numbers[0]) == 4 else "dy", map(int, numbers), strict=False))}


def _numbered_month(numbers: list[str], order: str, is_dotted: bool) -> dict[str, int] | None:
    if len(numbers) == 1 and len(numbers[0]) == 8:
        numbers = [numbers[0][:4], numbers[0][4:6], numbers[0][6:]]
    if not 2 <= len(numbers) <= 3:
        return None
    if len(numbers[0]) == 4:
        order = "ymd"
    elif (order == "ymd" and len(numbers[-1]) == 4) or (is_dotted and order != "dmy"):
        return None
    elif len(numbers) == 2:
        order = "my" if len(numbers[1]) == 4 else order.replace("y", "")
    return dict(zip(order, map(int, numbers), strict=False))
