"""An answer as GeoJSON: the points or regions with their colors, and the answer's JSON fields beside them."""

from __future__ import annotations

import json
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from mkcs_exact.cli.answer_tables import answer_columns, vertex_names
from mkcs_exact.cli.answer_text import json_object
from mkcs_exact.model.instance import Instance
from mkcs_exact.model.result import Answer


def geojson_text(columns: Mapping[str, Answer], results: Sequence[Answer], is_range: bool) -> str:
    added = {"vertex": vertex_names(columns), **answer_columns(columns)}
    own = list(_features(results[0]._instance))
    taken = {key for _, feature in own for key in feature.get("properties") or ()}
    features = []
    for vertex, feature in own:
        properties = dict(feature.get("properties") or {})
        for key, values in added.items():
            properties[f"assigned_{key}" if key in taken else key] = values[vertex]
        features.append({**feature, "properties": properties})
    return json.dumps({"type": "FeatureCollection", **json_object(results, is_range), "features": features})


def _features(instance: Instance) -> Iterator[tuple[int, Mapping[str, Any]]]:
    """Each with its vertex. A vertex may have several, and has one without a geometry if it has no place."""
    places, unplaced = instance.places, set(range(instance.graph.n))
    if places is not None:
        points = ({"type": "Point", "coordinates": point} for point in places.points.tolist())
        features = places.features or [{"type": "Feature", "geometry": point} for point in points]
        yield from zip(places.vertices.tolist(), features, strict=True)
        unplaced -= set(places.vertices.tolist())
    yield from ((vertex, {"type": "Feature", "geometry": None}) for vertex in sorted(unplaced))
