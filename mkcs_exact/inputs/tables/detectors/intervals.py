"""Tables with a name, a start and an end in each row, and perhaps the days."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from dataclasses import replace

from mkcs_exact.inputs.common.numbers import is_number
from mkcs_exact.inputs.common.reading import IN_ORDER, Reading
from mkcs_exact.inputs.tables import headings
from mkcs_exact.inputs.tables.cells import times
from mkcs_exact.inputs.tables.columns import Columns
from mkcs_exact.inputs.tables.detectors.vertices import with_names
from mkcs_exact.inputs.tables.layout import Evidence, Proposal, Roles
from mkcs_exact.support.errors import InputError

_STAMP = r"(?:date|last)?(?:created|booked|submitted|updated|modified|ordered|timestamp).*"
_TAKEN = "|".join((headings.NAME, *headings.CONSTRAINTS.values()))


def propose(columns: Columns, stated: Roles, reading: Reading) -> Iterator[Proposal]:
    if reading.kind != "intervals":
        yield from _unasked(columns)
        return
    roles = _stated(columns, stated)
    if not roles.keys() & {"start", "times"}:
        roles = next(_sides(columns, sum(roles.values(), ())), {}) | roles
    if not ("times" in roles or ("start" in roles and roles.keys() & {"end", "length"})):
        raise InputError(
            "cannot tell which columns have the start and the end: pass --columns name,start,end"
        )
    layout = with_names(_with_unit(_with_days(Proposal("intervals", columns, roles))))
    yield layout
    yield from _other_times(layout)


def _stated(columns: Columns, stated: Roles) -> Roles:
    roles = dict(stated)
    if given := roles.pop(IN_ORDER, None):
        if len(given) not in (2, 3):
            raise InputError("--columns takes three names or numbers here, as in --columns name,start,end")
        if len(given) == 2 and _mostly(columns, given[1], times.is_range):
            return roles | {"name": given[:1], "times": given[1:]}
        is_length = columns.headed(headings.LENGTH, given[-1:]) and not headings.matching(
            [columns.heading(given[-1])], headings.END
        )
        roles |= dict(
            zip(("length" if is_length else "end", "start", "name"), zip(given[::-1]), strict=False)
        )
    if "start" in roles and roles.get("end", roles["start"]) == roles["start"] and "length" not in roles:
        roles["times"] = roles.pop("end", roles.pop("start"))
    return roles


def _cells(columns: Columns, column: int) -> list[str]:
    return [cell for cell in columns.sample(column) if not times.is_open(cell)][:40]


def _mostly(columns: Columns, column: int, test: Callable[[str], object]) -> bool:
    cells = _cells(columns, column)
    return 2 * sum(map(bool, map(test, cells))) > len(cells)


def _calendar(text: str) -> str:
    """What a time counts from: "clock", "week", "year" or "date". "" for a number, or for no time at all."""
    moments = (times.read_moment(text, order) for order in times.DATE_ORDERS if not is_number(text))
    return next((moment.calendar for moment in moments if moment), "")


def _is_clock(columns: Columns, column: int) -> bool:
    return _mostly(columns, column, lambda cell: _calendar(cell) == "clock")


def _sides(columns: Columns, taken: tuple[int, ...]) -> Iterator[Roles]:
    """Where the times may be, from the likeliest on."""
    free = [c for c in columns.others(taken) if not columns.headed(_TAKEN, [c])]
    values = [
        c for c in free if _mostly(columns, c, times.is_time) and not _is_weekly(columns, c, lists=True)
    ]
    ranges = [c for c in values if _mostly(columns, c, times.is_range)]
    lengths = [
        c for c in columns.headed(headings.LENGTH, free) if re.search(r"\d", "".join(columns.sample(c)))
    ]
    lengths = [column for column in lengths if column not in ranges]
    moments = [c for c in values if _mostly(columns, c, _calendar) and c not in lengths]
    clocks = [column for column in moments if _is_clock(columns, column)]
    timed = [
        c
        for c in ranges
        if _mostly(columns, c, lambda cell: re.search(r"(?i)\d[:.h]\d\d|\d ?[ap]\.?m", cell))
    ]

    def side(pattern: str, among: list[int]) -> tuple[int, ...]:
        """The first such column, with its date before it or its time after it."""
        found = headings.matching(
            [columns.heading(c) * (c in among) for c in range(len(columns.headings))], pattern
        )
        dates, hours = ([c for c in found if (c in clocks) == is_clock][:1] for is_clock in (False, True))
        return (*dates, *hours) if set(dates) <= set(moments) else tuple(found[:1])

    starts: tuple[int, ...] = ()
    for among in (moments, values, free if not timed and len(clocks) < 2 else []):
        starts, ends = side(headings.START, among), side(headings.END, among)
        is_term = timed and starts and starts[-1] not in clocks and any(_is_weekly(columns, c) for c in free)
        if starts and ends and starts != ends and not is_term:
            # A guest arrives first, and a train departs first.
            is_journey = "arr" in columns.heading(starts[0]).lower() and _runs_back(columns, starts, ends)
            yield {"start": ends, "end": starts} if is_journey else {"start": starts, "end": ends}
    values = [column for column in values if column not in lengths]
    starts = side(headings.START, values) or tuple(clocks or values)
    if (
        lengths
        and len(clocks) < 2
        and (len(starts) == 1 or side(headings.START, values))
        and starts[0] not in ranges
    ):
        yield {"start": starts, "length": tuple(lengths[:1])}
    yield from ({"times": (column,)} for column in timed or (ranges if values == ranges else ()))
    if len(moments) == 4 and len(set(clocks) & set(moments[:2])) == 1 and len(clocks) == 2:
        yield {"start": tuple(moments[:2]), "end": tuple(moments[2:])}
    untested = [column for column in values if column not in columns.tested]
    for found in (clocks, moments, values, untested, values[1:] * (values == [0, 1, 2])):
        if len(found) == 2:
            yield {"start": (found[0],), "end": (found[1],)}


def _runs_back(columns: Columns, starts: tuple[int, ...], ends: tuple[int, ...]) -> bool:
    """Whether most rows end before they start."""
    rows = list(zip(columns.texts(*starts)[:40], columns.texts(*ends), strict=False))
    pairs = [times.comparable_moments(list(row)) for row in rows]
    back = [end < start for start, end in pairs if start is not None and end is not None]
    return 2 * sum(back) > len(back) if 2 * sum(back) != len(back) else ends < starts


def _is_weekly(columns: Columns, column: int, lists: bool = False) -> bool:
    """Whether the column has weekdays, or with `lists`, whether some cell has several."""
    cells = _cells(columns, column)
    return _mostly(columns, column, times.weekdays) and any(len(times.weekdays(x)) > lists for x in cells)


def _with_days(layout: Proposal) -> Proposal:
    """Times of day on different days do not overlap, so a column of days is never left out."""
    columns = layout.columns
    free = columns.others(layout.of())
    starts = [x for x in columns.texts(*layout.of("start", "times"))[:200] if not times.is_open(x)]
    starts = [times.meetings(cell)[0][1] for cell in starts] if "times" in layout.roles else starts
    headed = columns.headed(headings.DAY, free)
    found = headed + [
        column
        for column in free
        if (column or len(free) > 1) and not columns.headed(f"{_STAMP}|{_TAKEN}", [column])
        if (cells := _cells(columns, column)) and not any(map(is_number, cells))
        if all(_calendar(f"{day} 0:00") for cell in cells for day in times.listed_days(cell))
    ]
    # Beside a term's dates, the weekdays say when the rows meet.
    found.sort(key=lambda column: not _is_weekly(columns, column, lists=True))
    if starts and _calendar(starts[0]) not in ("clock", ""):
        found = [c for c in found if (c in headed or _is_weekly(columns, c, True)) and _overrules(layout, c)]
    if "day" in layout.roles or not found:
        return layout
    notes = (f"column {columns.title(found[0])} is taken as the day of the times",) * (found[0] not in headed)
    return replace(layout, roles=layout.roles | {"day": (found[0],)}, notes=notes)


def _overrules(layout: Proposal, column: int) -> bool:
    """Whether the column's days are not those of the starts, whose date is then a dummy or a term's first."""
    columns = layout.columns
    starts, days = columns.texts(*layout.of("start", "times"))[:200], columns.sample(column)
    for order in times.DATE_ORDERS:
        rows = [
            (m, day)
            for x, day in zip(starts, days, strict=True)
            if (m := times.read_moment(x, order)) and day
        ]
        if not _is_weekly(columns, column):
            return len({moment.day for moment, _ in rows}) == 1 < len(
                {day for _, day in rows}
            ) and not is_number(days[0])
        if rows and all(m.calendar != "date" or times.weekdays(day) == [(m.day + 3) % 7] for m, day in rows):
            return any(len(times.weekdays(day)) > 1 for day in days)
    return any(moment.time for moment, _ in rows) or not rows


def _with_unit(layout: Proposal) -> Proposal:
    if "length" not in layout.roles:
        return layout
    columns, column = layout.columns, layout.of("length")[0]
    unit, lengths = times.unit_of_length(columns.heading(column)), _cells(columns, column)
    starts = [start for start in columns.texts(*layout.of("start")) if not times.is_open(start)]
    # Beside a length in minutes, 9, 0930 and 20310130 are no numbers to add it to.
    are_packed = all(text.isdigit() and times.is_moment(text) for text in starts) and (
        any(re.fullmatch(r"\d{8}|0\d{3}", text) for text in starts)
        or (unit == 60 and max(map(int, starts), default=0) <= 24)
    )
    if all(map(is_number, starts + lengths)) and not are_packed:
        return layout
    if unit or not all(map(is_number, lengths)):
        return replace(layout, unit=unit or 0)
    moments = filter(
        None, (times.read_moment(start, order) for start in starts[:1] for order in times.DATE_ORDERS)
    )
    word = "minutes" if any(moment.time or moment.calendar == "clock" for moment in moments) else "days"
    title = columns.title(column)
    if word == "minutes" and not all(text.isdigit() and len(text) > 1 for text in lengths):
        return replace(layout, fault=f"column {title} has no unit: add (hours) or so to its heading")
    note = f"column {title} is taken as {word}; its heading may name a unit"
    return replace(layout, unit=times.unit_of_length(word), notes=(*layout.notes, note))


def _other_times(layout: Proposal) -> Iterator[Proposal]:
    """Times or days that are left out, such as those of a second meeting or of the term."""
    columns = layout.columns
    names = {
        role: chosen
        for role, chosen in layout.roles.items()
        if role not in ("start", "end", "length", "times")
    }
    is_dated = any(
        _mostly(columns, c, lambda x: _calendar(x) not in ("clock", "")) for c in layout.of("start")
    )
    others = [c for c in layout.left_out if not columns.headed(_STAMP, [c]) and columns.count(c) > 1]
    timed = [column for column in others if _mostly(columns, column, times.is_evident_time)]
    for sides in _sides(columns, tuple(set(range(columns.width)) - set(timed))):
        why = f"column {columns.title(next(iter(sides.values()))[0])} has times too, which are left out"
        yield Proposal("intervals", columns, names | sides, Evidence.PLACE, why)
        return
    for column in [c for c in others if not is_dated and (c in timed or _is_weekly(columns, c))][:1]:
        why = f"column {columns.title(column)} is left out, but may have the days"
        yield Proposal("intervals", columns, layout.roles | {"day": (column,)}, Evidence.PLACE, why)


def _unasked(columns: Columns) -> Iterator[Proposal]:
    """Signs of intervals in a table that may be taken for edges."""
    timed = [
        c
        for c in columns.others()
        if (cells := _cells(columns, c)) and all(map(times.is_evident_time, cells))
    ]
    sides = [
        c for side in (headings.START, headings.END) for c in headings.matching(columns.headings, side)[:1]
    ]
    if len(timed) > 1 or any(times.is_range(_cells(columns, column)[0]) for column in timed):
        evidence = Evidence.SURE if len(sides) == 2 else Evidence.CELLS
        yield Proposal(
            "intervals", columns, {"times": tuple(timed)}, evidence, "the rows have start and end times"
        )
    elif len(sides) == 2 and all(is_number(cell) for side in sides for cell in columns.sample(side)):
        starts, ends = ([float(cell.replace(",", ".")) for cell in columns.sample(side)] for side in sides)
        # Numbered vertices come without gaps, and most of them more than once.
        has_gaps = len({*starts, *ends}) - 1 < max(ends, default=0) - min(starts, default=0)
        others = map(columns.sample, columns.others(sides))
        is_named = any(len(set(cells)) == len(cells) and not is_number(cells[0]) for cells in others)
        is_edge = "from" in columns.heading(sides[0]).lower()
        is_sure = (
            columns.headed(headings.THING)
            or not headings.named_ends(columns.headings)
            or (has_gaps and not is_edge)
        )
        if starts and all(map(float.__le__, starts, ends)) and (is_named and is_sure or not is_edge):
            evidence = Evidence.CELLS if is_named and is_sure else Evidence.HINT
            yield Proposal(
                "intervals", columns, {"times": tuple(sides)}, evidence, "the rows look like intervals"
            )
