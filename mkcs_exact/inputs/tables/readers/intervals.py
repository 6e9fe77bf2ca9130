"""Intervals, which conflict if they overlap."""

from __future__ import annotations

import re
from decimal import Decimal
from functools import cache
from typing import NamedTuple

import numpy as np

from mkcs_exact.inputs.common import limits
from mkcs_exact.inputs.common.numbers import NUMBER, counted, shown, truth, with_decimal_points
from mkcs_exact.inputs.common.parsed import Parsed, runs
from mkcs_exact.inputs.common.reading import Reading
from mkcs_exact.inputs.tables.cells import times
from mkcs_exact.inputs.tables.cells.times import DAY, Moment
from mkcs_exact.inputs.tables.columns import Columns
from mkcs_exact.inputs.tables.layout import Proposal
from mkcs_exact.inputs.tables.readers import vertices
from mkcs_exact.model.graph import Ints
from mkcs_exact.model.origin import Timeline
from mkcs_exact.support.errors import InputError

_FARTHEST_DRAWN = 1e100
_EARLY_HOUR = r"(?:^|\s)[1-6](?:[:.]\d\d|$)"


class Meeting(NamedTuple):
    """The texts of a row for one of its days. `end` may be a length."""

    row: int
    day: str
    start: str
    end: str


class Span(NamedTuple):
    """Exact numbers, or microseconds. A weekly meeting may be held only from one date until another."""

    row: int
    start: int | Decimal
    end: int | Decimal
    term: tuple[int, int] = (-(2**62), 2**62)


def read(layout: Proposal, reading: Reading) -> Parsed:
    parsed, columns = vertices.read(layout, reading), layout.columns.passing
    meetings = _meetings(layout, columns)
    if untimed := sorted(set(range(len(columns.sheet.rows))) - {meeting.row for meeting in meetings}):
        first = f"line {columns.sheet.rows[untimed[0]] + 1}"
        parsed.warnings.append(
            f"no times in {counted(len(untimed), 'row')} from {first}, so no conflicts either"
        )
    if not meetings:
        raise InputError("no row has times: pass --columns name,start,end")
    (spans, scale), *others = _readings(layout, columns, meetings, parsed.warnings)
    owners = parsed.row_vertices[[span.row for span in spans]]
    edges = owners[_overlaps(spans)]
    for other, _ in others:
        their_edges = parsed.row_vertices[[span.row for span in other]][_overlaps(other)]
        if not np.array_equal(_distinct(edges), _distinct(their_edges)):
            raise InputError(
                f"dates such as {shown(meetings[0].day or meetings[0].start)} may have the day or the month"
                " first, and the conflicts differ: write them as 2031-12-24, or with the month's name"
            )
    parsed.edges = edges[edges[:, 0] != edges[:, 1]]
    places = np.array([span[1:3] for span in spans], dtype=float).T / (
        1 if scale == "number" else times.SECOND
    )
    if np.abs(places).max() < _FARTHEST_DRAWN:
        parsed.timeline = Timeline(owners, places[0], places[1], scale)
    return parsed


def _meetings(layout: Proposal, columns: Columns) -> list[Meeting]:
    """A row has none if its times or its days are empty, or are words such as TBA."""
    sides = [role for role in ("start", "end", "length", "times") if role in layout.roles][:2]
    is_open = {column: list(map(times.is_open, columns.texts(column))) for column in layout.of(*sides)}
    clocks = [is_open[layout.of(side)[-1]] for side in sides if side != "length"]
    cells = zip(*(columns.texts(*layout.of(side)) for side in sides), strict=True)
    listed_days, found = cache(times.listed_days), list[Meeting]()
    for row, (day, texts) in enumerate(zip(_days(layout, columns), cells, strict=True)):
        are_open = all(clock[row] for clock in clocks)
        are_words = not (any(map(str.isdigit, "".join(texts))) or times.is_time(texts[0]))
        is_dummy = not day and "day" in layout.roles and texts[1:] == texts[:1]  # Such as 0:00 to 0:00.
        if are_open or are_words or is_dummy or (day and times.is_open(day)):
            continue
        if lacking := [column for column, gaps in is_open.items() if gaps[row]]:
            side = next(side for side in sides if lacking[0] in layout.of(side))
            raise columns.complaint(row, f"{{}} has no {side}")
        for own, start, end in times.meetings(texts[0]) if sides == ["times"] else [("", *texts)]:
            if not (own or day) and "day" in layout.roles:
                raise columns.complaint(row, "{} has no day")
            found += [Meeting(row, each, start, end) for each in listed_days(own or day)]
    return found


def _days(layout: Proposal, columns: Columns) -> list[str]:
    """Each row's days. Where each weekday has a column, they are marked with x, Y, or their own letter."""
    names = list(map(columns.heading, layout.of("day")))
    if len(names) < 2 or not all(map(times.weekdays, names)):
        return columns.texts(*layout.of("day"))
    week, found = times.listed_days("/".join(names)), list[str]()
    for row in zip(*map(columns.texts, layout.of("day")), strict=True):
        cells = zip(week, names, row, strict=False)
        marked = [day for day, name, x in cells if truth(x) or x == name or times.listed_days(x) == [day]]
        found.append("/".join(marked) or "-")
    return found


def _readings(
    layout: Proposal, columns: Columns, meetings: list[Meeting], notes: list[str]
) -> list[tuple[list[Span], str]]:
    """The intervals and their scale, under each order of day and month that fits every row."""
    numbers = with_decimal_points([text for meeting in meetings for text in meeting[2:]])
    if layout.unit is None and all(NUMBER.fullmatch(text) for text in numbers):
        starts, ends = map(Decimal, numbers[::2]), map(Decimal, numbers[1::2])
        is_length = "length" in layout.roles
        spans = [Span(m.row, a, a * is_length + b) for m, a, b in zip(meetings, starts, ends, strict=True)]
        _refuse_backward(columns, spans, "")
        period = max(span.end for span in spans) - min(span.start for span in spans) + 1
        return [(_apart(spans, meetings, period), "number")]
    texts = {text for meeting in meetings for text in meeting[1:]}
    has_order = any(re.search(r"(?<![\d/-])\d\d?[/-]\d\d?\b", text) for text in texts)
    days = sorted({meeting.day for meeting in meetings}, key=lambda day: not times.weekdays(day))
    are_dates = all(map(times.are_days, days))
    if times.weekdays(days[0]) and not are_dates:
        notes.append(f"{shown(days[-1])} is no weekday, so it is taken as a day of its own")
    found, errors = list[tuple[list[Span], str]](), []
    for order in times.DATE_ORDERS if has_order else times.DATE_ORDERS[:1]:
        try:
            if order != "ymd" or not found:
                spans, scale = _spans(layout, columns, meetings, order, are_dates)
                if are_dates:
                    spans = _around_the_clock(columns, spans, scale, notes)
                else:
                    spans = _apart(spans, meetings, DAY * (max(span.end for span in spans) // DAY + 1))
                found.append((spans, scale))
        except InputError as error:
            errors.append(error)
    if not found:  # The order that got furthest has the complaint that is meant.
        raise max(
            errors, key=lambda error: ("ends before" in str(error), int(re.findall(r"\d+", str(error))[0]))
        )
    return found


def _spans(
    layout: Proposal, columns: Columns, meetings: list[Meeting], order: str, are_dates: bool
) -> tuple[list[Span], str]:
    is_length = "length" in layout.roles
    texts = {text for meeting in meetings for text in meeting[2 : 4 - is_length]}
    texts |= {f"{meeting.day} 0:00" for meeting in meetings}
    moments = {text: times.read_moment(text, order) for text in texts}
    has_halves = any(moment and moment.has_half for moment in moments.values())

    def moment_of(row: int, text: str, like: str, may_be_clock: bool = False) -> Moment:
        moment, first = moments[text], moments[like]
        if not (moment and first):
            raise columns.complaint(row, f"expected a number, a time or a date, found {shown(text)}")
        is_alike = moment.calendar == first.calendar or (may_be_clock and moment.calendar == "clock")
        if moment.has_zone != first.has_zone or not is_alike:
            raise columns.complaint(row, f"{shown(text)} differs in kind from {shown(like)}: spell all alike")
        if has_halves and not moment.has_half and moment.time and re.search(_EARLY_HOUR, text):
            raise columns.complaint(row, f"{shown(text)} may be morning or afternoon: add am or pm")
        return moment

    spans, first = [], meetings[0]
    for row, day, start_text, end_text in meetings:
        start = date = moment_of(row, start_text, first.start)
        if is_length:
            if (length := times.read_length(end_text, layout.unit)) is None:
                raise columns.complaint(row, f"expected a length such as 90 min, found {shown(end_text)}")
            end = start._replace(time=start.time + length)
        else:
            end = moment_of(row, end_text, first.start, may_be_clock=True)
        stop = end.value + (start.day * DAY if end.calendar == "clock" else 0)
        # Past midnight is the next day. A few hours back is a slip, or from before 13:00 a missing pm.
        is_overnight = start.time - end.time >= DAY // 3 and start.time >= DAY * 13 // 24
        if stop < start.value and (end.calendar == "clock" or day) and (is_overnight or not end.time):
            stop += DAY
        span = Span(row, start.value, stop)
        if day or first.day:  # Then the dates of the start and the end can only be dummies, or a term's.
            date = moment_of(row, f"{day} 0:00", f"{first.day} 0:00") if are_dates else Moment("clock", 0, 0)
            begin, length = date.value + start.time, stop - start.value
            span = Span(row, begin, begin + length)
            if length > DAY and start.calendar != "clock":
                span = Span(row, begin, begin + (length % DAY or DAY), (start.day, end.day))
        spans.append(span)
    _refuse_backward(columns, spans, ": add am or pm, or dates")
    return spans, date.calendar


def _refuse_backward(columns: Columns, spans: list[Span], advice: str) -> None:
    for span in spans:
        if span.end < span.start:
            raise columns.complaint(span.row, f"{{}} ends before it starts{advice}")


def _around_the_clock(columns: Columns, spans: list[Span], scale: str, notes: list[str]) -> list[Span]:
    """Without dates, what runs past midnight goes on in the morning, and past Sunday on Monday."""
    period = {"clock": DAY, "week": 7 * DAY}.get(scale)
    # Timetables write 25:00 for the next day.
    if period is None or max(span.start for span in spans) >= period:
        return spans
    if late := [span._replace(start=0, end=span.end - period) for span in spans if span.end > period]:
        line, what = columns.sheet.rows[late[0].row] + 1, "day" if scale == "clock" else "week"
        notes.append(
            f"line {line} runs into the next {what}, so all times repeat each {what}; else add dates"
        )
    return [span if span.end <= period else span._replace(end=period) for span in spans] + late


def _apart(spans: list[Span], meetings: list[Meeting], period: int | Decimal) -> list[Span]:
    """Days that are only names, such as Day 1, laid one after the other."""
    places: dict[str, int] = {}
    shifts = (period * places.setdefault(meeting.day.casefold(), len(places)) for meeting in meetings)
    return [
        Span(row, start + shift, end + shift, term)
        for (row, start, end, term), shift in zip(spans, shifts, strict=True)
    ]


def _overlaps(spans: list[Span]) -> Ints:
    """In the order of their starts, each interval overlaps a run of those that follow it."""
    values = sorted({value for span in spans for value in (span.start, span.end)})
    ranks = {value: rank for rank, value in enumerate(values)}
    starts, ends, since, until = np.array([(ranks[a], ranks[b], *term) for _, a, b, term in spans]).T
    order = np.lexsort((ends, starts))
    later = np.maximum(np.searchsorted(starts[order], ends[order]) - np.arange(len(order)) - 1, 0)
    limits.check_edges(int(later.sum()))
    found = order[runs(later)]
    have_one_term = since.max() <= until.min()
    return found if have_one_term else found[since[found].max(axis=1) <= until[found].min(axis=1)]


def _distinct(edges: Ints) -> Ints:
    return np.unique(edges.min(axis=1) * 2**32 + edges.max(axis=1))
