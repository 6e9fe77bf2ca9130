"""Points, which conflict if they are closer than a distance."""

from __future__ import annotations

import math
import re
from decimal import Decimal
from fractions import Fraction

import numpy as np

from mkcs_exact.inputs.common import limits
from mkcs_exact.inputs.common.numbers import NUMBER, shown, with_decimal_points
from mkcs_exact.inputs.common.parsed import Parsed, pairs
from mkcs_exact.inputs.common.reading import Reading
from mkcs_exact.inputs.tables.cells.places import FARTHEST, METERS, degrees, read_distance, split_place
from mkcs_exact.inputs.tables.columns import Columns
from mkcs_exact.inputs.tables.headings import AXES
from mkcs_exact.inputs.tables.layout import Proposal
from mkcs_exact.inputs.tables.readers import vertices
from mkcs_exact.model.graph import Floats, Ints
from mkcs_exact.model.origin import EARTH_RADIUS, Places, on_unit_sphere
from mkcs_exact.support.errors import InputError


def read(layout: Proposal, reading: Reading) -> Parsed:
    parsed, columns = vertices.read(layout, reading), layout.columns.passing
    texts = {axis: columns.texts(*layout.of(axis)) for axis in layout.roles if axis in AXES}
    if len(set(map(layout.of, texts))) == 1:
        places = [split_place(cell) or (cell, "") for cell in next(iter(texts.values()))]
        texts = {axis: [place[side] for place in places] for side, axis in enumerate(texts)}
    axes = ("x", "y") if "x" in texts else ("longitude", "latitude")
    exact = [_coordinates(columns, texts[axis], axis) for axis in axes]
    places_of_rows = Places(parsed.row_vertices, np.array(exact, dtype=float).T, "x" not in texts)
    return connect(parsed, places_of_rows, exact, reading, columns.heading(layout.of(axes[0])[0]))


def connect(
    parsed: Parsed, places: Places, exact: list[list[Decimal]], reading: Reading, heading: str
) -> Parsed:
    """Join the vertices whose points are close. The heading of x may name its unit."""
    (distance, meters), points = read_distance(reading.within), places.points
    if places.is_geographic:
        if meters is None:
            raise InputError(
                f"with latitude and longitude, --within needs a unit, as in {distance}m or {distance}km"
            )
        # On a sphere, a shorter arc has a shorter chord.
        angle = float(distance * meters) / EARTH_RADIUS
        close = _candidates(on_unit_sphere(points), 2 * math.sin(angle / 2) if angle < math.pi else 3, 0)
    else:
        if meters is not None:
            distance *= meters / _plane_unit(heading.lower(), points, meters, distance, parsed.warnings)
        close = _close_in_plane(points, exact, distance)
    return with_places(parsed, places, close)


def with_places(parsed: Parsed, places: Places, conflicts: Ints) -> Parsed:
    edges, (placed, first) = places.vertices[conflicts], np.unique(places.vertices, return_index=True)
    parsed.edges, parsed.places = edges[edges[:, 0] != edges[:, 1]], places
    if len(placed) == len(parsed.labels):
        parsed.positions = (_projected(places.points) if places.is_geographic else places.points)[first]
    return parsed


def _coordinates(columns: Columns, texts: list[str], role: str) -> list[Decimal]:
    most = {"latitude": 90, "longitude": 360}.get(role, FARTHEST)
    values = []
    for row, text in enumerate(with_decimal_points(texts, most < 1000)):
        value = Decimal(text) if NUMBER.fullmatch(text) else degrees(text) if most < 1000 else None
        if value is None or abs(value) > most or value.adjusted() < -400:
            kind = f"a {role} from -{most} to {most}" if most < 1000 else f"a number as {role}"
            raise columns.complaint(
                row, f"expected {kind}, found {shown(text)}" if text else f"{{}} has no {role}"
            )
        values.append(value)
    return values


def _plane_unit(
    heading: str, points: Floats, meters: Decimal, distance: Decimal, notes: list[str]
) -> Decimal:
    """The meters in a unit of x and y, for a distance that has a unit."""
    for names, size in METERS.items():
        if re.search(rf"[\W_](?:{names})\W*$", heading):
            return size
    may_be_degrees = (np.abs(points) <= (180, 90)).all() and np.ptp(points, axis=0).max() < distance * meters
    if "east" not in heading and (may_be_degrees or meters != 1):
        raise InputError(
            "x and y have no known unit: give --within as a plain number in theirs, or pass --columns y,x to"
            " take them as latitude and longitude"
        )
    notes.append("x and y are taken to be in meters")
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
    longitude, latitude = angles.T
    longitude = min(longitude, longitude % 360, key=lambda values: round(float(np.ptp(values)), 6))
    return np.column_stack([longitude * max(math.cos(math.radians(latitude.mean())), 0.1), latitude])
