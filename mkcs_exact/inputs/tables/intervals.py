"""Tables with a name, a start and an end in each row. Intervals conflict if they overlap."""

from __future__ import annotations

import operator
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

import numpy as np

from mkcs_exact.inputs.common import limits
from mkcs_exact.inputs.common.numbers import NUMBER, is_number, shown, with_decimal_points
from mkcs_exact.inputs.common.parsed import Parsed, runs
from mkcs_exact.inputs.common.reading import Reading
from mkcs_exact.inputs.tables import headings, records, times
from mkcs_exact.inputs.tables.columns import Columns
from mkcs_exact.inputs.tables.sheet import Sheet
from mkcs_exact.inputs.tables.where import passing
from mkcs_exact.inputs.text.cells import line_error
from mkcs_exact.model.graph import Ints
from mkcs_exact.model.instance import Timeline
from mkcs_exact.support.errors import InputError

_LENGTH = re.compile(r"\w*(?:duration|length|dauer|dur[eé]e|duraci[oó]n)\w*|minutes|mins|hours|days|nights")
_STAMP = re.compile(r"(?i)(?:date |last )?(?:created|booked|submitted|updated|modified|ordered)")
_DAY_HEADINGS = ("date", "day", "days", "weekday", "dayofweek", "datum", "tag", "jour", "fecha")
_FARTHEST_DRAWN = 1e100


@dataclass(frozen=True)
class Spans:
    """Interval i is from the table's row `rows[i]`. Its ends are exact numbers, in units of 1 / `unit`."""

    rows: list[int]
    starts: Sequence[int | Decimal]
    ends: Sequence[int | Decimal]
    scale: str = "number"
    unit: int = 1


def read(sheet: Sheet, reading: Reading, suffix: str) -> Parsed:
    columns = records.below_header(sheet, reading, _is_header, _is_value)
    name, start_columns, end_columns = _choose(columns, reading)
    columns = columns.only(kept := passing(columns, reading))
    starts, ends = _texts(columns, start_columns, end_columns)
    heading = columns.heading(end_columns[0])
    is_length = _is_length(heading) and start_columns != end_columns
    is_length = is_length and not headings.starts_and_ends([heading])[1]
    used = dict.fromkeys(start_columns, "start") | dict.fromkeys(
        end_columns, "length" if is_length else "end"
    )
    day = _day_column(columns, {*used, name}, starts)
    parsed, vertices = records.named_vertices(
        columns, kept, reading, name, used | ({} if day is None else {day: "day"})
    )
    days = None if day is None else records.required_texts(columns, day, "day")
    spans, *others = _readings(columns, starts, ends, days, heading if is_length else None)
    overlaps = _overlaps(spans)
    if any(not np.array_equal(_sorted(overlaps), _sorted(_overlaps(other))) for other in others):
        raise InputError(
            f"dates such as {shown((days or starts)[0])} may have the day or the month first, and the"
            " conflicts differ: write them as 2031-12-24, or with the month's name"
        )
    owners = vertices[spans.rows]
    edges = owners[overlaps]
    parsed.edges = edges[edges[:, 0] != edges[:, 1]]
    places = np.array([spans.starts, spans.ends], dtype=float) / spans.unit
    if np.abs(places).max() < _FARTHEST_DRAWN:
        parsed.timeline = Timeline(owners, places[0], places[1], spans.scale)
    return parsed


def _is_header(words: list[str]) -> bool:
    starts, ends = headings.starts_and_ends(words)
    return bool(starts and (ends or any(map(_is_length, words))))


def _is_length(heading: str) -> bool:
    return bool(_LENGTH.fullmatch(headings.bare(heading)))


def _is_value(text: str) -> bool:
    return is_number(text) or times.is_moment(text) or times.is_range(text)


def _choose(columns: Columns, reading: Reading) -> tuple[int | None, list[int], list[int]]:
    if chosen := records.chosen_columns(columns, reading, "name,start,end"):
        return chosen[0], [chosen[1]], [chosen[2]]
    values = records.value_columns(columns, reading, _is_value)
    sides = headings.starts_and_ends(columns.headings)
    starts, ends = ([c for c in side if c in values] or side[:1] for side in sides)
    if starts and ends and _are_parts(columns, starts) and _are_parts(columns, ends):
        # A guest arrives first, and a train departs first.
        is_journey = ends < starts and "arriv" in columns.heading(starts[0]).lower()
        return (None, ends, starts) if is_journey else (None, starts, ends)
    lengths = [c for c in columns.others(starts) if _is_length(columns.heading(c))]
    lengths = [c for c in lengths if re.search(r"\d", "".join(columns.sample[c]))]
    values = [c for c in values if c not in lengths or times.is_range(columns.sample[c][0])]
    lengths = [c for c in lengths if c not in values]
    clocks = [c for c in values if not is_number(cell := columns.sample[c][0]) and _is_clock(cell)]
    if lengths and len(clocks) < 2:
        if starts and _are_parts(columns, starts):
            return None, starts, lengths[:1]
        if len(found := clocks or values) == 1 and not times.is_range(columns.sample[found[0]][0]):
            return None, found, lengths[:1]
    for column in values:
        cells = columns.sample[column]
        if all(map(times.is_range, cells)) and (len(values) == 1 or ":" in cells[0]):
            return None, [column], [column]
    moments = [column for column in values if not is_number(columns.sample[column][0])]
    if (
        len(moments) == 4
        and _are_parts(columns, starts := moments[:2])
        and _are_parts(columns, ends := moments[2:])
    ):
        return None, starts, ends
    for found in (clocks, moments, values, values[1:] if values == [0, 1, 2] else []):
        if len(found) == 2:
            return None, found[:1], found[1:]
    raise InputError("cannot tell which columns have the start and the end: pass --columns name,start,end")


def _is_clock(text: str) -> bool:
    return bool((moment := times.read_moment(text)) and moment.calendar == "clock")


def _are_parts(columns: Columns, side: list[int]) -> bool:
    """Whether the side has one column, or a date and a time. It puts the date first."""
    is_clock = [_is_clock(columns.sample[column][0]) for column in side]
    if is_clock == [True, False]:
        side.reverse()
    return len(side) == 1 or sorted(is_clock) == [False, True]


def _texts(columns: Columns, starts: list[int], ends: list[int]) -> tuple[list[str], list[str]]:
    def joined(side: list[int], what: str) -> list[str]:
        parts = [records.required_texts(columns, column, what) for column in side]
        return [" ".join(row) for row in zip(*parts, strict=True)]

    if starts != ends:
        return joined(starts, "start"), joined(ends, "end")
    ranges = [times.split_range(text) for text in joined(starts, "times")]
    return [row[0] for row in ranges], [row[1] for row in ranges]


def _day_column(columns: Columns, taken: set[int | None], starts: list[str]) -> int | None:
    """Times of day on different days do not overlap, so a column of days is never left out."""
    first = next(
        (m for order in times.DATE_ORDERS for x in starts[:1] if (m := times.read_moment(x, order))), None
    )
    if first and first.calendar != "clock" and not is_number(starts[0]):
        return None
    if (column := columns.headed(_DAY_HEADINGS)) not in taken and column is not None:
        return column
    for column in columns.others(taken):
        days = [day for cell in columns.sample[column] for day in times.listed_days(cell)]
        is_name = column == 0 and len(columns.others(taken)) == 1
        if is_name or _STAMP.match(columns.heading(column)):
            continue
        if all(times.is_moment(f"{day} 0:00") and not is_number(day) and day for day in days):
            columns.sheet.warnings.append(f"column {columns.title(column)} is taken as the day of the times")
            return column
    return None


def _readings(
    columns: Columns, starts: list[str], ends: list[str], days: list[str] | None, length: str | None
) -> list[Spans]:
    """The intervals under each order of day and month that fits every row.

    If `length` is given, it is the heading of `ends`, which are lengths.
    """
    lists = {text: times.listed_days(text) or [text] for text in set(days or ())}
    rows = [row for row in range(len(starts)) for _ in (lists[days[row]] if days else [""])]
    on = [day for text in days for day in lists[text]] if days else [""] * len(rows)
    starts, ends = [starts[row] for row in rows], [ends[row] for row in rows]
    numbers = with_decimal_points(starts + ends)
    # Beside a length in minutes, 9, 0930 and 20310130 are no numbers to add it to.
    if all(NUMBER.fullmatch(text) for text in numbers) and not (length and _are_packed(starts, length)):
        values = [Decimal(text) for text in numbers]
        begins, stops = values[: len(rows)], values[len(rows) :]
        spans = Spans(rows, begins, list(map(operator.add, begins, stops)) if length else stops)
        _refuse_backward(columns, spans)
        return [_apart(spans, on)]
    are_dates = all(not is_number(day) and times.is_moment(f"{day} 0:00") for day in set(on))
    if days and are_dates:
        starts = [
            f"{day} {start}" if ":" in start or not start.isdigit() else f"{day} {start}h"
            for day, start in zip(on, starts, strict=True)
        ]
    has_order = any(re.search(r"(?<![\d/-])\d\d?[/-]\d\d?\b", text) for text in {*starts, *ends})
    lengths = None if length is None else _lengths(columns, rows, starts, ends, length)
    found: list[Spans] = []
    errors = []
    for order in times.DATE_ORDERS if has_order else times.DATE_ORDERS[:1]:
        try:
            if order != "ymd" or not found:
                spans = _moments(columns, rows, starts, starts if lengths else ends, order)
                if lengths:
                    spans = replace(spans, ends=list(map(operator.add, spans.starts, lengths)))
                spans = spans if days and not are_dates else _around_the_clock(columns, spans)
                found.append(spans if are_dates else _apart(spans, on))
        except InputError as error:
            errors.append(error)
    if not found:  # The order that got furthest has the complaint that is meant.
        raise max(
            errors, key=lambda error: ("ends before" in str(error), int(re.findall(r"\d+", str(error))[0]))
        )
    return found


def _are_packed(starts: list[str], length: str) -> bool:
    """Whether these numbers are times or dates, beside lengths with this heading."""
    if not all(text.isdigit() and times.is_moment(text) for text in starts):
        return False
    if any(len(text) == 8 or re.fullmatch(r"0\d{3}", text) for text in starts):
        return True
    return times.unit_of_length(length) == 60 and all(int(text) <= 24 for text in starts)


def _lengths(
    columns: Columns, rows: list[int], starts: list[str], texts: list[str], heading: str
) -> list[int]:
    unit = times.unit_of_length(heading)
    if unit is None and all(map(is_number, texts)):
        moments = [times.read_moment(starts[0], order) for order in times.DATE_ORDERS]
        if not any(moment and (moment.time or moment.calendar == "clock") for moment in moments):
            word = "days"
        elif all(text.isdigit() and len(text) > 1 for text in texts):
            word = "minutes"
        else:
            raise InputError(
                f"column {shown(heading)} has no unit: head it {shown(heading + ' (hours)')} or so"
            )
        unit = times.unit_of_length(word)
        columns.sheet.warnings.append(
            f"column {shown(heading)} is taken as {word}; its heading may name a unit"
        )
    lengths = []
    for row, text in zip(rows, texts, strict=True):
        if (value := times.read_length(text, unit)) is None:
            raise line_error(
                columns.sheet.rows[row], f"expected a length such as 90 min, found {shown(text)}"
            )
        lengths.append(value)
    return lengths


def _around_the_clock(columns: Columns, spans: Spans) -> Spans:
    """Without dates, what runs past midnight goes on in the morning, and past Sunday on Monday."""
    period = {"clock": times.DAY, "week": 7 * times.DAY}.get(spans.scale)
    if period is None or max(spans.starts) >= period:  # Timetables write 25:00 for the next day.
        return spans
    late = [place for place, end in enumerate(spans.ends) if end > period]
    if not late:
        return spans
    line = columns.sheet.rows[spans.rows[late[0]]] + 1
    what = "day" if spans.scale == "clock" else "week"
    note = (
        f"line {line} runs into the next {what}, so the times are taken to repeat each {what}; else add dates"
    )
    if note not in columns.sheet.warnings:
        columns.sheet.warnings.append(note)
    return replace(
        spans,
        rows=[*spans.rows, *(spans.rows[place] for place in late)],
        starts=[*spans.starts, *[0] * len(late)],
        ends=[*(min(end, period) for end in spans.ends), *(spans.ends[place] - period for place in late)],
    )


def _moments(columns: Columns, rows: list[int], starts: list[str], ends: list[str], order: str) -> Spans:
    moments = {text: times.read_moment(text, order) for text in {*starts, *ends}}
    has_halves = any(moment and moment.has_half for moment in moments.values())
    first = moments[starts[0]]
    begins, stops = [], []
    for row, start_text, end_text in zip(rows, starts, ends, strict=True):
        start, end, line = moments[start_text], moments[end_text], columns.sheet.rows[row]
        if not (first and start and end):
            text = end_text if start else start_text
            raise line_error(line, f"expected a number, a time or a date, found {shown(text)}")
        for text, moment in ((start_text, start), (end_text, end)):
            if moment.has_zone != first.has_zone or moment.calendar not in (
                first.calendar,
                "clock" if moment is end else "",
            ):
                raise line_error(
                    line, f"{shown(text)} cannot be compared with {shown(starts[0])}: spell all alike"
                )
            if (
                has_halves
                and not moment.has_half
                and re.search(r"(?:^|\s)[1-6](?:[:.]\d\d|$)", text)
                and moment.time
            ):
                raise line_error(line, f"{shown(text)} may be in the morning or the afternoon: add am or pm")
        stop = end.value + (start.day * times.DAY if end.calendar == "clock" else 0)
        # Past midnight is the next day. A few hours back is a slip, or from before 13:00 a missing pm.
        is_overnight = start.time - end.time >= times.DAY // 3 and start.time >= times.DAY * 13 // 24
        if stop < start.value and end.calendar == "clock" and (is_overnight or not end.time):
            stop += times.DAY
        begins.append(start.value)
        stops.append(stop)
    spans = Spans(rows, begins, stops, first.calendar if first else "clock", times.SECOND)
    _refuse_backward(columns, spans)
    return spans


def _refuse_backward(columns: Columns, spans: Spans) -> None:
    for row, start, end in zip(spans.rows, spans.starts, spans.ends, strict=True):
        if end < start:
            line = columns.sheet.rows[row]
            advice = "" if spans.scale == "number" else ": add am or pm, or dates"
            raise line_error(line, f"{columns.sheet.table.quote(line)} ends before it starts{advice}")


def _apart(spans: Spans, days: list[str]) -> Spans:
    """Days that are only names, such as Day 1, laid one after the other."""
    places = {day: place for place, day in enumerate(dict.fromkeys(day.casefold() for day in days))}
    if len(places) == 1:
        return spans
    length = (
        times.DAY * (max(spans.ends) // times.DAY + 1)
        if spans.unit > 1
        else max(spans.ends) - min(spans.starts) + 1
    )
    starts, ends = (
        [value + length * places[day.casefold()] for value, day in zip(values, days, strict=True)]
        for values in (spans.starts, spans.ends)
    )
    return Spans(spans.rows, starts, ends, spans.scale, spans.unit)


def _overlaps(spans: Spans) -> Ints:
    """In the order of their starts, each interval overlaps a run of those that follow it."""
    ranks = {value: rank for rank, value in enumerate(sorted({*spans.starts, *spans.ends}))}
    starts, ends = (np.array([ranks[value] for value in values]) for values in (spans.starts, spans.ends))
    order = np.lexsort((ends, starts))
    later = np.maximum(np.searchsorted(starts[order], ends[order]) - np.arange(len(order)) - 1, 0)
    limits.check_edges(int(later.sum()))
    return order[runs(later)]


def _sorted(edges: Ints) -> Ints:
    return np.sort(edges.min(axis=1) * 2**32 + edges.max(axis=1))
