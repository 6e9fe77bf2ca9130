"""Tables with a name and two coordinates in each row. In one cell, they come in the order of their roles."""

from __future__ import annotations

import re
from collections.abc import Iterator

from mkcs_exact.inputs.common.reading import IN_ORDER, Reading
from mkcs_exact.inputs.tables import headings
from mkcs_exact.inputs.tables.cells.places import is_coordinate, read_distance, split_place
from mkcs_exact.inputs.tables.columns import Columns
from mkcs_exact.inputs.tables.detectors.vertices import with_names
from mkcs_exact.inputs.tables.layout import Proposal, Roles
from mkcs_exact.support.errors import InputError


def propose(columns: Columns, stated: Roles, reading: Reading) -> Iterator[Proposal]:
    has_unit = read_distance(reading.within)[1] is not None
    roles, notes = dict(stated), list[str]()
    both = roles.pop(IN_ORDER, ())
    if len(both) not in (0, 2, 3):
        raise InputError("--columns takes three names or numbers here, as in --columns name,x,y")
    if len(both) == 3 or (both and columns.holding(split_place, both[1:])):
        roles["name"], both = both[:1], both[1:]
    axes = roles.keys() & headings.AXES
    if axes and axes not in ({"x", "y"}, {"latitude", "longitude"}):
        raise InputError("--columns needs both x and y, or both latitude and longitude")
    if not (axes or both):
        roles |= headings.coordinates(columns.headings, has_unit)
    if not roles.keys() & headings.AXES:
        found, is_guess = _axes(columns, both or _by_cells(columns, roles), has_unit)
        roles |= found
        titles = " and ".join(dict.fromkeys(columns.title(column) for (column,) in found.values()))
        turned = dict(zip(reversed(found), found.values(), strict=True))
        option = Proposal("points", columns, turned).option()
        notes = [f"the latitude is taken to come first in {titles}; {option} turns them around"]
        notes *= has_unit and is_guess and len(both) < 2
    yield with_names(Proposal("points", columns, roles, notes=tuple(notes)))


def _by_cells(columns: Columns, roles: Roles) -> tuple[int, ...]:
    free = columns.others(sum(roles.values(), ()))
    if len(places := columns.holding(split_place, free)) == 1:
        return tuple(places)
    values = [
        c for c in columns.holding(is_coordinate, free) if not columns.headed(headings.OF_A_VERTEX, [c])
    ]
    for found in columns.pairs_among(values):
        if len(found) == 2:
            return tuple(found)
    raise InputError("cannot tell which columns have the coordinates: pass --columns name,x,y")


def _axes(columns: Columns, both: tuple[int, ...], has_unit: bool) -> tuple[Roles, bool]:
    """The roles of one or two columns, and whether only their order tells. WKT has the longitude first."""
    words = (
        list(map(columns.heading, both)) if len(both) == 2 else re.split(r"[\W_]+", columns.heading(both[0]))
    )
    told = headings.coordinates(words, has_unit)
    axes = sorted(told, key=told.__getitem__)
    cell = next(filter(None, columns.sample(both[0])), "")
    if len(both) == 1 and has_unit and re.match(r"(?i:point)|[^NS]*[EW].*\d", cell):
        axes = ["longitude", "latitude"]
    is_told = "latitude" in axes or (axes == ["x", "y"] and (len(both) == 2 or not has_unit))
    axes = axes if is_told else ["latitude", "longitude"] if has_unit else ["x", "y"]
    return {axes[0]: both[:1], axes[1]: both[-1:]}, not is_told
