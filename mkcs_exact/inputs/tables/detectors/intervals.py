"""Tables with a name, a start and an end in each row, and perhaps the days."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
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
_CLOCK = re.compile(r"(?i)\d[:.h]\d\d|\d ?[ap]\.?m")
_TIME_ROLES = ("start", "end", "length", "times")


def propose(columns: Columns, stated: Roles, reading: Reading) -> Iterator[Proposal]:
    roles = _stated(columns, stated)
    if not roles.keys() & {"start", "times"}:
        roles = next(_sides(columns, columns.others(sum(roles.values(), ()))), {}) | roles
    if not ("times" in roles or ("start" in roles and roles.keys() & {"end", "length"})):
        raise InputError(
            "cannot tell which columns have the start and the end: pass --columns name,start,end"
        )
    layout = Proposal("intervals", columns, roles)
    layout = with_names(_with_unit(layout if "day" in roles else _with_days(layout)))
    yield layout
    # Times or days that are left out, such as those of a second meeting.
    others = [c for c in layout.left_out if not columns.headed(_STAMP, [c]) and columns.count(c) > 1]
    timed = columns.holding(times.is_evident_time, others)
    named = columns.mentioning(headings.DAY, others)
    if sides := next(_sides(columns, timed), None):
        roles = {role: chosen for role, chosen in layout.roles.items() if role not in _TIME_ROLES} | sides
        why = f"column {columns.title(min(sides.values())[0])} has times too, which are left out"
        yield Proposal("intervals", columns, roles, Evidence.HINT, why)
    elif not layout.is_dated and (days := timed + columns.holding(times.weekdays, others) + named):
        why = f"column {columns.title(days[0])} is left out, but may have the days"
        yield Proposal("intervals", columns, layout.roles | {"day": (days[0],)}, Evidence.HINT, why)


def _stated(columns: Columns, stated: Roles) -> Roles:
    roles = dict(stated)
    given = roles.pop(IN_ORDER, ())
    if len(given) not in (0, 2, 3):
        raise InputError("--columns takes three names or numbers here, as in --columns name,start,end")
    if len(given) == 2 and columns.holding(times.is_range, given[1:]):
        roles |= {"name": given[:1], "times": given[1:]}
    elif given:
        last = given[-1:]
        is_end = columns.mentioning(headings.END, last) or not columns.headed(headings.LENGTH, last)
        roles |= {"name": given[:-2], "start": given[-2:-1], "end" if is_end else "length": last}
    if "start" in roles and roles.get("end", roles["start"]) == roles["start"] and "length" not in roles:
        roles["times"] = roles.pop("end", roles.pop("start"))
    return {role: chosen for role, chosen in roles.items() if chosen}


def _sides(columns: Columns, free: list[int]) -> Iterator[Roles]:
    """Where the times may be, from the likeliest on: by the headings, and then by the cells alone."""
    free = [column for column in free if not columns.headed(headings.OF_A_VERTEX, [column])]
    ranges = columns.holding(times.is_range, free)
    lengths = [column for column in columns.headed(headings.LENGTH, free) if column not in ranges]
    lengths = [column for column in lengths if re.search(r"\d", "".join(columns.sample(column)))]
    values = [column for column in columns.holding(times.is_time, free) if column not in lengths]
    moments = columns.holding(times.calendar, values)
    clocks = columns.holding(lambda cell: times.calendar(cell) == "clock", moments)
    hours = columns.holding(_CLOCK.search, ranges)

    def side(pattern: str, among: list[int]) -> tuple[int, ...]:
        """The first such column, with its date before it or its time after it."""
        found = columns.mentioning(pattern, among)
        dates, hour = [c for c in found if c not in clocks][:1], [c for c in found if c in clocks][:1]
        return (*dates, *hour) if set(dates) <= set(moments) else tuple(found[:1])

    # A heading over cells that are no times gets the complaint about them, if no other column has times.
    for among in (moments, values, [] if hours or len(clocks) > 1 else free):
        start, end = side(headings.START, among), side(headings.END, among)
        is_term = hours and set(start).isdisjoint(clocks) and _weekly(columns, free)
        if start and end and start != end and not is_term:
            # A guest arrives first, and a train departs first.
            is_journey = "arr" in columns.heading(start[0]).lower() and _runs_back(columns, start, end)
            yield {"start": end, "end": start} if is_journey else {"start": start, "end": end}
    start = side(headings.START, values) or tuple(clocks or values) * (len(clocks or values) == 1)
    if lengths and start and start[0] not in ranges and len(clocks) < 2:
        yield {"start": start, "length": (lengths[0],)}
    for column in hours or ranges * (values == ranges):
        yield {"times": (column,)}
    if len(moments) == 4 and len(clocks) == 2 and len(set(clocks) & set(moments[:2])) == 1:
        yield {"start": tuple(moments[:2]), "end": tuple(moments[2:])}
    for found in (clocks, moments, *columns.pairs_among(values)):
        if len(found) == 2:
            yield {"start": (found[0],), "end": (found[1],)}


def _runs_back(columns: Columns, start: tuple[int, ...], end: tuple[int, ...]) -> bool:
    """Whether most rows end before they start. On a tie, whether the end's column comes first."""
    rows = zip(columns.texts(*start)[:40], columns.texts(*end), strict=False)
    pairs = (times.comparable_moments(list(row)) for row in rows)
    lead = sum((b < a) - (a < b) for a, b in pairs if a is not None and b is not None)
    return lead > 0 if lead else end < start


def _weekly(columns: Columns, among: Iterable[int]) -> list[int]:
    """The columns in which rows meet on several weekdays."""
    found = columns.holding(times.weekdays, among)
    return [c for c in found if any(len(times.weekdays(cell)) > 1 for cell in columns.sample(c))]


def _with_days(layout: Proposal) -> Proposal:
    """Times of day on different days do not overlap, so a column of days is never left out."""
    columns = layout.columns
    marked = [c for c, heading in enumerate(columns.headings) if len(times.weekdays(heading)) == 1]
    if len(marked) > 1 and set(marked).isdisjoint(layout.of()):
        return replace(layout, roles=layout.roles | {"day": tuple(marked)})
    free = columns.others(layout.of())
    headed = columns.headed(headings.DAY, free)
    free = [c for c in free if free != [0] and not columns.headed(f"{_STAMP}|{headings.OF_A_VERTEX}", [c])]
    weekly = _weekly(columns, free)  # Beside a term's dates, these say when the rows meet.
    found = weekly + headed + columns.holding(times.are_days, free)
    if layout.is_dated:
        found = [c for c in found if c in weekly or _overrules(layout, c, is_headed=c in headed)]
    if not found:
        return layout
    note = f"column {columns.title(found[0])} is taken as the day of the times"
    return replace(
        layout, roles=layout.roles | {"day": (found[0],)}, notes=(note,) * (found[0] not in headed)
    )


def _overrules(layout: Proposal, column: int, is_headed: bool) -> bool:
    """Whether one date of the starts goes with several days of this column, so that it is only a dummy."""
    columns = layout.columns
    cells = zip(columns.texts(*layout.of("start")), columns.sample(column), strict=False)
    rows = [(start, day) for start, day in cells if times.calendar(start) == "date" and times.are_days(day)]
    moments = times.comparable_moments([start for start, _ in rows] or [""])
    pairs = zip(moments, (day for _, day in rows), strict=False)
    dated = {(moment // times.DAY, day) for moment, day in pairs if moment is not None and day}
    dates = {date for date, _ in dated}
    are_weekdays = all(times.weekdays(day) for _, day in dated)
    return len(dates) < len(dated) and (is_headed or (len(dates) == 1 and are_weekdays))


def _with_unit(layout: Proposal) -> Proposal:
    if "length" not in layout.roles:
        return layout
    columns, column = layout.columns, layout.of("length")[0]
    unit, title = times.unit_of_length(columns.heading(column)), columns.title(column)
    starts = [text for text in columns.texts(*layout.of("start")) if not times.is_open(text)]
    lengths = [text for text in columns.texts(column) if not times.is_open(text)]
    if all(map(is_number, starts + lengths)):
        # Beside a length in minutes, 9, 0930 and 20310130 are no numbers to add it to.
        are_hours = unit == 60 and all(text.isdigit() and int(text) <= 24 for text in starts)
        are_packed = any(re.fullmatch(r"\d{8}|0\d{3}", text) for text in starts)
        if not ((are_hours or are_packed) and all(map(times.is_moment, starts))):
            return layout
    if unit or not all(map(is_number, lengths)):
        return replace(layout, unit=unit or 0)
    moments = [times.read_moment(starts[0], order) for order in times.DATE_ORDERS]
    word = "minutes" if any(each and (each.time or each.calendar == "clock") for each in moments) else "days"
    if word == "minutes" and not all(text.isdigit() and len(text) > 1 for text in lengths):
        return replace(layout, fault=f"column {title} has no unit: add (hours) or so to its heading")
    note = f"column {title} is taken as {word}; its heading may name a unit"
    return replace(layout, unit=times.unit_of_length(word), notes=(*layout.notes, note))
