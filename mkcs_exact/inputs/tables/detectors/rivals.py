"""Other readings of a table that would be taken for edges. None is taken unasked."""

from __future__ import annotations

import re
from collections.abc import Iterator

from mkcs_exact.inputs.common.numbers import is_number
from mkcs_exact.inputs.tables import headings
from mkcs_exact.inputs.tables.cells.lists import have_free_places
from mkcs_exact.inputs.tables.cells.places import is_measure, split_place
from mkcs_exact.inputs.tables.cells.times import is_evident_time, is_range
from mkcs_exact.inputs.tables.columns import Columns
from mkcs_exact.inputs.tables.layout import Evidence, Proposal

_FEWEST_THINGS = 5
_FAMILY = "(?:fid|fam|family|household)(?:id)?[1ax]"

# The kinds of table that a sign speaks for, whether it rules the edges out, and what it is.
Sign = tuple[tuple[str, ...], object, str]


def propose(edges: Proposal) -> Iterator[Proposal]:
    columns, ends = edges.columns, edges.of()
    if finer := _finer_ends(edges):
        yield finer
    # The first column of a table of things names each once, and the second says something else of it.
    tails, heads = map(columns.sample, ends)
    is_open = not (headings.named_ends(columns.headings) or headings.twins(columns.headings))
    are_things = is_open and len(set(tails)) == len(tails) and set(tails).isdisjoint(heads)
    signs = [*_of_times(columns, ends, are_things), *_of_places(columns, ends, are_things)]
    if are_things and not signs and (_are_measures(columns, *ends) or _are_measures(columns, *ends[::-1])):
        signs.append((("intervals", "points"), True, "the rows are names and values"))
    signs += _of_groups(columns, ends)
    repeat = all(1 < len(set(cells)) < len(cells) for cells in (tails, heads))
    if columns.headings and is_open and repeat and set(tails).isdisjoint(heads):
        signs.append((("memberships",), False, "no name is in both columns"))
    for kinds, is_strong, why in signs:
        yield from (
            Proposal(x, columns, {}, Evidence.CELLS if is_strong else Evidence.HINT, why) for x in kinds
        )


def _finer_ends(edges: Proposal) -> Proposal | None:
    """Of two pairs of columns, the first may name families, and the second their members."""
    columns, ends, twins = edges.columns, edges.of(), headings.twins(edges.columns.headings)
    for tail, head in twins if ends in twins else ():
        ours, theirs = (columns.sample(a) + columns.sample(b) for a, b in (ends, (tail, head)))
        both = len(set(zip(ours, theirs, strict=True)))
        if both > len(set(ours)) and not any(is_number(name) and "." in name for name in theirs):
            is_part = both > len(set(theirs))
            roles = {"source": (*ends[:is_part], tail), "target": (*ends[1 : 1 + is_part], head)}
            is_strong = columns.headed(_FAMILY, ends) or any(map(str.__eq__, *map(columns.sample, ends)))
            why = f"columns {columns.title(tail)} and {columns.title(head)} tell more vertices apart"
            return Proposal("edges", columns, roles, Evidence.CELLS if is_strong else Evidence.HINT, why)
    return None


def _of_times(columns: Columns, ends: tuple[int, ...], are_things: bool) -> Iterator[Sign]:
    timed = columns.holding(is_evident_time, columns.others())
    sides = [column for side in (headings.START, headings.END) for column in columns.mentioning(side)[:1]]
    cells = [cell for side in sides for cell in columns.sample(side)]
    if len(timed) > 1 or columns.holding(is_range, timed):
        if (meet := set(timed) & set(ends)) or are_things:
            yield ("intervals",), meet or len(sides) == 2, "the rows have start and end times"
    elif len(sides) == 2 and set(sides) & set(ends) and all(map(is_number, cells)):
        starts, stops = ([float(cell.replace(",", ".")) for cell in columns.sample(side)] for side in sides)
        others = map(columns.sample, columns.others(sides))
        is_named = any(len(set(cells)) == len(cells) and not is_number(cells[0]) for cells in others)
        is_strong = is_named and (set(sides) != set(ends) or columns.headed(headings.THING))
        if all(map(float.__le__, starts, stops)) and (
            is_strong or "from" not in columns.heading(sides[0]).lower()
        ):
            # Numbered vertices come without gaps.
            has_gaps = is_named and len({*starts, *stops}) - 1 < max(stops) - min(starts)
            yield ("intervals",), is_strong or has_gaps, "the rows look like intervals"


def _of_places(columns: Columns, ends: tuple[int, ...], are_things: bool) -> Iterator[Sign]:
    told = headings.coordinates(columns.headings)
    both = set(columns.holding(is_measure, sum(told.values(), ())))
    if len(both) == 2 and (both & set(ends) or are_things):
        yield ("points",), "latitude" in told or both != set(ends), "the rows have coordinates"


def _of_groups(columns: Columns, ends: tuple[int, ...]) -> Iterator[Sign]:
    if len(in_series := headings.series(columns.headings)) > 2 and set(in_series) & set(ends):
        yield ("groups", "adjlist"), True, f"{len(in_series)} columns are like {columns.title(in_series[0])}"
    for column, other in (ends, ends[::-1]):
        cells, owners = set(columns.sample(column)), columns.sample(other)
        is_plural = columns.headed(f"(?=.*s$)(?:{headings.MEMBER})", [column])
        is_punctuated = re.search("[,;|]", "".join(cells))
        lists = [re.split(r"\s*[,;|]\s*" if is_punctuated else " ", cell) for cell in cells]
        items = [item for each in lists for item in each]
        is_key = len(set(owners)) == len(owners) and not re.search("[,;|]", "".join(owners))
        if is_key and (is_punctuated or is_plural) and len(lists) < len(items) > len(set(items)):
            is_strong = is_plural or (have_free_places(lists) and max(map(len, lists)) > 2)
            yield ("groups", "adjlist"), is_strong, f"column {columns.title(column)} has lists"


def _are_measures(columns: Columns, name: int, value: int) -> bool:
    """Whether the rows have a name and then values, of which the edge would take one."""
    names, values = columns.sample(name), columns.sample(value)
    if len(names) < _FEWEST_THINGS or any(map(is_number, names)) or 2 * len(set(values)) <= len(values):
        return False
    if columns.holding(split_place, [value]):
        return all(re.search(r"[.°]", cell) for cell in values)
    measured = [c for c in columns.others() if all(map(is_measure, columns.sample(c)))]
    return value in measured and (len(measured) > 1 or all(map(is_evident_time, values)))
