"""An answer as GeoJSON: the points or regions with their colors, and the answer's JSON fields beside them."""

from __future__ import annotations

import json
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from mkcs_exact.cli.answer_tables import answer_columns, as_number, own_headings, vertex_names
from mkcs_exact.cli.answer_text import json_object
from mkcs_exact.cli.table_files import Cell
from mkcs_exact.model.instance import Instance
from mkcs_exact.model.result import Answer


def geojson_text(
    columns: Mapping[str, Answer], results: Sequence[Answer], is_range: bool, keep_columns: bool
) -> str:
    added = {"vertex": vertex_names(columns), **answer_columns(columns)}
    instance = results[0]._instance
    own, rows = list(_features(instance)), _own_rows(instance) if keep_columns else {}
    own = [
        (v, {**feature, "properties": rows.get(v, {}) | (feature.get("properties") or {})})
        for v, feature in own
    ]
    taken = {key for _, feature in own for key in feature["properties"]}
    for vertex, feature in own:
        for key, values in added.items():
            feature["properties"][f"assigned_{key}" if key in taken else key] = values[vertex]
    features = [feature for _, feature in own]
    crs = {} if instance.places is None or instance.places.crs is None else {"crs": instance.places.crs}
    return json.dumps(
        {"type": "FeatureCollection", **crs, **json_object(results, is_range), "features": features}
    )


def _own_rows(instance: Instance) -> dict[int, dict[str, Cell]]:
    assert instance.own_table is not None
    table = instance.own_table()
    headings = own_headings(table)
    return {
        members[0]: dict(zip(headings, map(as_number, row), strict=False))
        for row, members in zip(table.rows, table.vertices, strict=True)
        if len(members) == 1
    }


def _features(instance: Instance) -> Iterator[tuple[int, Mapping[str, Any]]]:
    """Each with its vertex. A vertex may have several, and has one without a geometry if it has no place."""
    places, unplaced = instance.places, set(range(instance.graph.n))
    if places is not None:
        points = ({"type": "Point", "coordinates": point} for point in places.points.tolist())
        features = places.features or [{"type": "Feature", "geometry": point} for point in points]
        # A feature with several points is listed for each.
        yield from {
            id(each): (v, each) for v, each in zip(places.vertices.tolist(), features, strict=True)
        }.values()
        unplaced -= set(places.vertices.tolist())
    yield from ((vertex, {"type": "Feature", "geometry": None}) for vertex in sorted(unplaced))
