"""Points and regions in GeoJSON."""

import itertools
import json
import sys

import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

from mkcs_exact import load
from mkcs_exact.support.errors import InputError
from tests.inputs.writers import labeled_edges, summary


def box(left, bottom, right, top):
    return [[left, bottom], [right, bottom], [right, top], [left, top], [left, bottom]]


def collection(kind, shapes, names="abcdefghi"):
    features = [
        {"type": "Feature", "properties": {"name": name}, "geometry": x and {"type": kind, "coordinates": x}}
        for name, x in zip(names, shapes, strict=False)
    ]
    return {"type": "FeatureCollection", "features": features}


@pytest.mark.parametrize(
    ("regions", "graph"),
    [
        ([[[box(0, 0, 1, 1)]], [[box(1, 0, 2, 1)]], [[box(2, 1, 3, 2)]]], "a-b c"),
        ([[[box(0, 0, 10, 1)]], [[box(9, 1, 20, 2)]], [[box(10, 0, 11, 0.5)]]], "a-b a-c"),
        ([[[box(0, 0, 3, 3), box(1, 1, 2, 2)]], [[box(1, 1, 2, 2)]], [[box(5, 5, 6, 6)]]], "a-b c"),
        ([[[box(0, 0, 3, 3), box(1, 1, 2, 2)]], [[box(1.2, 1.2, 1.8, 1.8)]]], "a b"),
        ([[[box(0, 0, 1, 1)], [box(5, 0, 6, 1)]], [[box(1, 0, 2, 1)]], [[box(4, 0, 5, 1)]]], "a-b a-c"),
        ([[[[[0, 0], [1, 3], [-1, 3], [0, 0]]]], [[[[0.1, 0.3], [2, 0], [0.7, 2.1], [0.1, 0.3]]]]], "a-b"),
        ([[[box(0, 0, 1, 1)]], None, [[box(1, 0, 2, 1)]]], "a-c b"),
        ([[[[[0, 0], [1, 1], [2, 2], [0, 0]]]], [[box(5, 5, 6, 6)]]], "a b"),
    ],
)
def test_regions_conflict_along_a_border_and_not_at_a_corner(read, regions, graph):
    instance = read(json.dumps(collection("MultiPolygon", regions)), ".geojson")
    assert (summary(instance), instance.format, instance.places.are_regions) == (graph, "geojson", True)


def test_regions_that_overlap_conflict_with_a_warning():
    instance = load(collection("Polygon", [[box(0, 0, 2, 2)], [box(1.5, 1.5, 3, 3)]]))
    assert summary(instance) == "a-b"
    assert "overlap" in instance.warnings[0]


@settings(max_examples=30)
@given(st.lists(st.tuples(*[st.integers(0, 5)] * 2, *[st.integers(1, 3)] * 2), min_size=1, max_size=7))
def test_borders_agree_with_every_pair(corners):
    rings = [box(x, y, x + width, y + height) for x, y, width, height in corners]
    pairs = itertools.combinations(zip("abcdefg", map(shapely.Polygon, rings), strict=False), 2)
    expected = {frozenset((u, v)) for (u, a), (v, b) in pairs if a.intersection(b).length > 0}
    assert labeled_edges(load(collection("Polygon", [[ring] for ring in rings]))) == expected


def test_points_and_their_properties(read):
    points = collection("Point", [[10, 60], [10.003, 60, 35], [10.003, 60.0015], [10, 60]])
    for feature, more in zip(points["features"], ([1, 6], "6;11", None, 1), strict=True):
        feature["properties"] |= {"colors": more, "weight": 2.5, "open": more != 1, "tags": {"a": [1]}}
    instance = read(json.dumps(points), within="200m", where="open=true")
    assert (summary(instance), instance.total_weight) == ("a-b b-c", 7.5)
    assert [entry.names for entry in instance.allowed.values()] == [("1", "6"), ("6", "11")]
    assert instance.places.features == points["features"][:3]
    assert instance.places.distance(0, 1) == pytest.approx(166.8, abs=0.1)


def test_a_feature_on_each_line(read):
    features = collection("Polygon", [[box(0, 0, 1, 1)], [box(1, 0, 2, 1)]])["features"]
    assert summary(read("\n".join(map(json.dumps, features)))) == "a-b"


def test_projected_points():
    assert summary(load(collection("Point", [[5e5, 66e5], [5e5 + 150, 66e5]]), within=200)) == "a-b"


def test_features_of_one_name_stay_apart():
    towns = collection("Polygon", [[box(0, 0, 1, 1)], [box(1, 0, 2, 1)]], ["Salem"] * 2)
    assert summary(load(towns)) == "1-2"
    assert summary(load(towns, columns="name=name")) == "Salem"


@pytest.mark.parametrize(
    ("source", "options", "message"),
    [
        (collection("Point", [[0, 0]]), {}, "needs within="),
        (collection("Point", [[0, "a"]]), {"within": "1m"}, "feature 1: the coordinates are damaged"),
        (collection("Polygon", [[box(0, 0, 1, 1)]]), {"within": 1}, "does not apply to regions"),
        (collection("Polygon", [[[0, 0], [1, 1]]]), {}, "damaged"),
        (collection("LineString", [[[0, 0], [1, 1]]]), {}, "only points and polygons"),
        ({"type": "Topology", "arcs": []}, {}, "TopoJSON"),
    ],
)
def test_refusals(source, options, message):
    with pytest.raises(InputError, match=message):
        load(source, **options)


def test_without_shapely(monkeypatch):
    monkeypatch.setitem(sys.modules, "mkcs_exact.inputs.objects.regions", None)
    with pytest.raises(InputError, match=r"mkcs-exact\[geo\]"):
        load(collection("Polygon", [[box(0, 0, 1, 1)]]))
