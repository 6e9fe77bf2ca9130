"""GeoJSON: points that are close, or regions that share a border. The properties are a vertex table."""

from __future__ import annotations

import json
import re
from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal
from typing import Any

import numpy as np

from mkcs_exact.inputs.common import limits
from mkcs_exact.inputs.common.numbers import counted, shown
from mkcs_exact.inputs.common.parsed import Parsed
from mkcs_exact.inputs.common.reading import Reading
from mkcs_exact.inputs.objects.frames import Column, from_columns
from mkcs_exact.inputs.tables.cells.places import FARTHEST
from mkcs_exact.inputs.tables.readers.points import connect, with_places
from mkcs_exact.model.graph import Floats
from mkcs_exact.model.origin import Places
from mkcs_exact.support.errors import InputError


def read(source: Any, reading: Reading) -> Parsed:
    features, crs = _features(source), source.get("crs") if isinstance(source, Mapping) else None
    parsed = _vertices(features, reading)
    own = parsed.own_table().vertices if parsed.own_table else []
    kept = [(number, row[0]) for number, row in enumerate(own) if row]
    shapes = [(n, vertex, *shape) for n, vertex in kept for shape in _shapes(features[n].get("geometry"), n)]
    kinds = {kind for _, _, kind, _ in shapes}
    if len(kinds) != 1:
        raise InputError("the features must be all points or all regions; --where keeps some of them")
    if lacking := len(kept) - len({number for number, *_ in shapes}):
        parsed.warnings.append(f"no geometry in {counted(lacking, 'feature')}, so no conflicts either")
    numbers, vertices, _, coordinates = zip(*shapes, strict=True)
    if kinds == {"Point"}:
        points = np.concatenate([_points([each], n) for each, n in zip(coordinates, numbers, strict=True)])
        places = Places(
            np.array(vertices), points, _in_degrees(crs, points), [features[n] for n in numbers], False, crs
        )
        exact = [[Decimal(repr(value)) for value in axis] for axis in points.T.tolist()]
        return connect(parsed, places, exact, reading, "")
    if reading.within is not None:
        raise InputError("--within does not apply to regions, which conflict if they share a border")
    try:
        from mkcs_exact.inputs.objects.regions import bordering
    except ImportError:
        raise InputError("regions need Shapely: pip install 'mkcs-exact[geo]'") from None
    polygons = [
        [_points(ring, n, 3) for ring in rings] for rings, n in zip(coordinates, numbers, strict=True)
    ]
    conflicts, overlaps, points, areas = bordering(polygons)
    for first, second in np.array(vertices)[overlaps[:1]].tolist():
        both = f"{shown(parsed.labels[first])} and {shown(parsed.labels[second])}"
        parsed.warnings.append(f"regions that overlap, such as {both}, conflict too")
    # One place for each feature, in its largest part.
    order = np.lexsort((-areas, numbers))
    largest = order[np.unique(np.array(numbers)[order], return_index=True)[1]]
    listed = [features[numbers[part]] for part in largest]
    places = Places(np.array(vertices)[largest], points[largest], _in_degrees(crs, points), listed, True, crs)
    return with_places(
        parsed, places, np.searchsorted(np.array(numbers)[largest], np.array(numbers)[conflicts])
    )


def _features(source: Any) -> list[Mapping[str, Any]]:
    kind = source.get("type") if isinstance(source, Mapping) else None
    if kind == "Topology":
        raise InputError("this is TopoJSON: convert it to GeoJSON")
    features = [source] if kind == "Feature" else source.get("features") if kind else source
    if not (
        isinstance(features, list | tuple) and features and all(isinstance(x, Mapping) for x in features)
    ):
        raise InputError("GeoJSON needs a list of features")
    limits.check_vertices(len(features))
    return list(features)


def _vertices(features: list[Mapping[str, Any]], reading: Reading) -> Parsed:
    """The last column numbers the features, and names them if no other does."""
    rows = [found if isinstance(found := feature.get("properties"), Mapping) else {} for feature in features]
    names = dict.fromkeys(name for row in rows for name in row)
    if len(names) * len(rows) > limits.MAX_SHEET_CELLS:
        raise InputError(f"the properties span more than the limit of {limits.MAX_SHEET_CELLS:,} cells")
    columns: list[Column] = [(str(name), [_cell(row.get(name)) for row in rows]) for name in names]
    if "id" not in names and any("id" in feature for feature in features):
        columns.append(("id", [_cell(feature.get("id")) for feature in features]))
    columns.append(("feature", list(range(1, len(rows) + 1))))
    parsed = from_columns(columns, replace(reading, format="geojson", within=None), "vertices")[0]
    if parsed.layout:
        own = [column for column in parsed.layout.left_out if column < len(columns) - 1]
        parsed.layout = replace(parsed.layout, left_out=own)
    return parsed


def _cell(value: Any) -> Any:
    is_nested = isinstance(value, list) and any(isinstance(item, list | Mapping) for item in value)
    return json.dumps(value, default=str) if is_nested or isinstance(value, Mapping) else value


def _shapes(geometry: Any, number: int, depth: int = 0) -> list[tuple[str, Any]]:
    """The single points and polygons of a geometry."""
    if geometry is None:
        return []
    kind = geometry.get("type") if isinstance(geometry, Mapping) else None
    parts = geometry.get("geometries" if kind == "GeometryCollection" else "coordinates") if kind else None
    if not isinstance(parts, list | tuple) or depth > limits.MAX_DEPTH:
        raise InputError(f"feature {number + 1}: the geometry is damaged")
    if kind == "GeometryCollection":
        return [shape for part in parts for shape in _shapes(part, number, depth + 1)]
    if kind not in ("Point", "MultiPoint", "Polygon", "MultiPolygon"):
        raise InputError(f"feature {number + 1}: only points and polygons are read, not {shown(kind)}")
    listed = parts if kind.startswith("Multi") else [parts]
    return [(kind.removeprefix("Multi"), part) for part in listed if isinstance(part, list | tuple) and part]


def _points(positions: Any, number: int, fewest: int = 1) -> Floats:
    """x and y, without a height."""
    try:
        points = np.array([position[:2] for position in positions], dtype=float)
        if len(points) >= fewest and points.shape[1:] == (2,) and (np.abs(points) < FARTHEST).all():
            return points
    except (TypeError, ValueError, KeyError, OverflowError):
        pass
    raise InputError(f"feature {number + 1}: the coordinates are damaged")


def _in_degrees(crs: Any, points: Floats) -> bool:
    """The standard has longitude and latitude, but older files name a projection, or just have one."""
    is_projected = bool(re.search(r"EPSG:+(?:[\d.]*:)?(?!4\d{3}\b)\d+'", str(crs)))
    return not is_projected and bool((np.abs(points) <= (360, 90)).all())
