"""Tables with a name and two coordinates in each row. Points conflict if they are closer than a distance."""

from __future__ import annotations

import math
import re
from decimal import Decimal
from fractions import Fraction

import numpy as np

from mkcs_exact.inputs.common import limits
from mkcs_exact.inputs.common.numbers import NUMBER, is_number, shown, with_decimal_points
from mkcs_exact.inputs.common.parsed import Parsed, pairs
from mkcs_exact.inputs.common.reading import Reading
from mkcs_exact.inputs.tables import headings, records
from mkcs_exact.inputs.tables.columns import Columns
from mkcs_exact.inputs.tables.places import are_places, degrees, is_angle, split_place
from mkcs_exact.inputs.tables.sheet import Sheet
from mkcs_exact.inputs.tables.where import passing
from mkcs_exact.inputs.text.cells import line_error
from mkcs_exact.model.graph import Floats, Ints
from mkcs_exact.model.origin import Places
from mkcs_exact.support.errors import InputError

EARTH_RADIUS = 6_371_008.8  # The mean radius, in meters.
_METERS = {
    r"m|met(?:er|re)s?": Decimal(1),
    r"km|kilomet(?:er|re)s?": Decimal(1000),
    r"mi|miles?": Decimal("1609.344"),
    r"ft|feet": Decimal("0.3048"),
    r"nmi": Decimal(1852),
}
_FARTHEST = 1e100


def read(sheet: Sheet, reading: Reading, suffix: str) -> Parsed:
    distance, meters = _distance(reading.within)
    columns = records.below_header(
        sheet, reading, lambda words: headings.coordinates(words, meters is not None), _is_value
    )
    name, first, second, is_geographic = _choose(columns, reading, meters is not None)
    columns = columns.only(kept := passing(columns, reading))
    roles = ("latitude", "longitude") if is_geographic else ("x", "y")
    used = {first: " and ".join(roles)} if first == second else {first: roles[0], second: roles[1]}
    parsed, vertices = records.named_vertices(columns, kept, reading, name, used)
    texts = [records.required_texts(columns, column, used[column]) for column in (first, second)]
    if first == second:
        texts = _parted(columns, first, is_geographic, parsed)
    exact = [_coordinates(columns, cells, role) for cells, role in zip(texts, roles, strict=True)]
    points = np.array(exact, dtype=float).T
    parsed.places = Places(vertices, points[:, ::-1] if is_geographic else points, is_geographic)
    if is_geographic and meters is None:
        raise InputError(
            f"with latitude and longitude, --within needs a unit, as in {distance}m or {distance}km"
        )
    if is_geographic:
        close = _close_on_earth(np.radians(points), float(distance * (meters or 1)))
        points = _projected(points)
    else:
        if meters is not None:
            distance *= meters / _plane_unit(columns, (first, second), points, meters, distance)
        close = _close_in_plane(points, exact, distance)
    if (height := columns.headed(("z",))) is not None:
        parsed.warnings.append(f"column {columns.title(height)} is left out: distances are in the plane")
    edges = vertices[close]
    parsed.edges = edges[edges[:, 0] != edges[:, 1]]
    parsed.positions = points[np.unique(vertices, return_index=True)[1]]
    return parsed


def _distance(within: str | None) -> tuple[Decimal, Decimal | None]:
    """The number, and the meters in its unit if it has one."""
    if within is None:
        raise InputError("--format points needs --within D, the distance below which two points conflict")
    text = within.strip().lower()
    unit = text[len(text.rstrip("abcdefghijklmnopqrstuvwxyz")) :]
    number = with_decimal_points([text.removesuffix(unit).strip()])[0]
    meters = next((size for names, size in _METERS.items() if re.fullmatch(names, unit)), None)
    if not NUMBER.fullmatch(number) or not 0 <= float(number) < _FARTHEST or (unit and meters is None):
        raise InputError(f"--within takes a distance such as 1.5, 200m, 0.2km or 3mi, not {shown(within)}")
    return Decimal(number), meters


def _is_value(text: str) -> bool:
    return is_number(text) or is_angle(text) or split_place(text) is not None


def _choose(columns: Columns, reading: Reading, has_unit: bool) -> tuple[int | None, int, int, bool]:
    if chosen := records.chosen_columns(columns, reading, "name,x,y"):
        name, *both = chosen
        if name is None and are_places(columns.sample[both[1]]):
            return both[0], both[1], both[1], has_unit
        told = headings.coordinates([columns.heading(column) for column in both], has_unit)
        if told and (told[2] or told[0] == 0):
            return name, both[told[0]], both[told[1]], told[2]
        return name, both[0], both[1], has_unit
    if told := headings.coordinates(columns.headings, has_unit):
        return None, *told
    values = records.value_columns(columns, reading, _is_value)
    if len(places := [c for c in columns.others(()) if are_places(columns.sample[c])]) == 1:
        return None, places[0], places[0], has_unit
    if len(values) != 2 and values != [0, 1, 2]:
        raise InputError("cannot tell which columns have the coordinates: pass --columns name,x,y")
    if has_unit:
        titles = f"{columns.title(values[-2])} and {columns.title(values[-1])}"
        columns.sheet.warnings.append(
            f"columns {titles} are taken as latitude and longitude; --columns picks others"
        )
    return None, values[-2], values[-1], has_unit


def _parted(columns: Columns, column: int, is_geographic: bool, parsed: Parsed) -> list[list[str]]:
    """The two coordinates of each cell. The latitude comes first, but not in WKT or under `lon, lat`."""
    cells = columns.texts(column)
    places = []
    for row, cell in zip(columns.sheet.rows.tolist(), cells, strict=True):
        if (place := split_place(cell)) is None:
            raise line_error(row, f"expected two coordinates, found {shown(cell)}")
        places.append(place)
    told = headings.coordinates(re.split(r"[\W_]+", columns.heading(column)))
    if cells[0].upper().startswith("POINT") or re.search("[EW]", places[0][0]):
        told = 1, 0, True
    if is_geographic and not (told and told[2]):
        parsed.warnings.append(
            f"column {columns.title(column)} is taken as latitude, then longitude; the heading lon/lat turns"
            " them around"
        )
    is_turned = is_geographic and told is not None and told[2] and told[0] > told[1]
    return [[place[side] for place in places] for side in ((1, 0) if is_turned else (0, 1))]


def _coordinates(columns: Columns, texts: list[str], role: str) -> list[Decimal]:
    most = {"latitude": 90, "longitude": 360}.get(role, _FARTHEST)
    values = []
    for row, text in zip(columns.sheet.rows.tolist(), with_decimal_points(texts, most < 1000), strict=True):
        value = Decimal(text) if NUMBER.fullmatch(text) else degrees(text) if most < 1000 else None
        if value is None or abs(value) > most or value.adjusted() < -400:
            kind = f"a {role} from -{most} to {most}" if most < 1000 else f"a number as {role}"
            raise line_error(row, f"expected {kind}, found {shown(text)}")
        values.append(value)
    return values


def _plane_unit(
    columns: Columns, both: tuple[int, int], points: Floats, meters: Decimal, distance: Decimal
) -> Decimal:
    """The meters in a unit of x and y, for a distance that has a unit."""
    heading = columns.heading(both[0]).lower()
    for names, size in _METERS.items():
        if re.search(rf"[\W_](?:{names})\W*$", heading):
            return size
    may_be_degrees = (np.abs(points) <= (180, 90)).all() and np.ptp(points, axis=0).max() < distance * meters
    if "east" not in heading and (may_be_degrees or meters != 1):
        raise InputError(
            "x and y have no known unit: give --within as a plain number in theirs, or pass --columns y,x to"
            " take them as latitude and longitude"
        )
    columns.sheet.warnings.append("x and y are taken to be in meters")
    return Decimal(1)


def _close_in_plane(points: Floats, exact: list[list[Decimal]], distance: Decimal) -> Ints:
    """Floats find the candidates. The borderline ones are decided exactly: 0.3 - 0.1 is not below 0.2."""
    radius = float(distance)
    error = 1e-14 * (radius + float(np.abs(points).max()))
    close = _candidates(points, radius, error)
    unsure = np.flatnonzero(np.hypot(*(points[close[:, 0]] - points[close[:, 1]]).T) >= radius - error)
    if not unsure.size:
        return close
    ratios = [[value.as_integer_ratio() for value in values] for values in exact]
    scale = math.lcm(*{denominator for axis in ratios for _, denominator in axis})
    whole = np.array([[top * (scale // bottom) for top, bottom in axis] for axis in ratios], dtype=object).T
    squares = ((whole[close[unsure, 0]] - whole[close[unsure, 1]]) ** 2).sum(axis=1)
    return np.delete(close, unsure[squares >= math.ceil((Fraction(distance) * scale) ** 2)], axis=0)


def _close_on_earth(angles: Floats, meters: float) -> Ints:
    """On a sphere, a shorter arc has a shorter chord."""
    latitude, longitude = angles.T
    places = np.column_stack(
        [np.cos(latitude) * np.cos(longitude), np.cos(latitude) * np.sin(longitude), np.sin(latitude)]
    )
    return _candidates(
        places, 2 * math.sin(meters / EARTH_RADIUS / 2) if meters < math.pi * EARTH_RADIUS else 3, 0
    )


def _candidates(points: Floats, radius: float, error: float) -> Ints:
    """The pairs within radius + error, if they are not too many."""
    from scipy.spatial import KDTree

    if radius < 1e-150:
        return pairs([])
    # Points in one small cell all conflict. That count is quick, and it bounds the time of the true one.
    with np.errstate(over="ignore"):
        sizes = np.unique(np.floor(points / ((radius + error) / 1.75)), axis=0, return_counts=True)[1]
    limits.check_edges_so_far(int((sizes * (sizes - 1) // 2).sum()))
    tree = KDTree(points)
    limits.check_edges((int(tree.count_neighbors(tree, radius + error)) - len(points)) // 2)
    return pairs(tree.query_pairs(radius + error, output_type="ndarray"))


def _projected(angles: Floats) -> Floats:
    """East to the right and north up, true to scale in the middle, and unbroken at the date line."""
    latitude, longitude = angles.T
    longitude = min(longitude, longitude % 360, key=lambda values: round(float(np.ptp(values)), 6))
    return np.column_stack([longitude * max(math.cos(math.radians(latitude.mean())), 0.1), latitude])
