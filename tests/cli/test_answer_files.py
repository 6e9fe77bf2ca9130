import csv
import dataclasses
import json

import networkx as nx
import pytest
import python_calamine

from mkcs_exact import load
from mkcs_exact.cli.answer_files import check_paths, write_answer
from mkcs_exact.cli.answer_text import summary
from mkcs_exact.inputs.files import read_cells
from mkcs_exact.inputs.plan_files import read_plan
from mkcs_exact.model.constraints import Constraints
from mkcs_exact.model.origin import OwnTable
from mkcs_exact.support.errors import InputError
from tests.answers import greedy_result, ring


def csv_rows(path):
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.reader(file))


def test_csv_keeps_formulas_as_text_and_the_rest_as_it_is(tmp_path):
    labels = ["=1+1", " @SUM(A1)", "-2+3", -4, 'say "é",\nok', "+1", "last"]
    write_answer(str(tmp_path / "a.CSV"), [greedy_result(ring(labels), 2)], is_range=False)
    assert csv_rows(tmp_path / "a.CSV") == [
        ["vertex", "color"],
        ["'=1+1", "0"],
        ["' @SUM(A1)", "1"],
        ["'-2+3", "0"],
        ["-4", "1"],
        ['say "é",\nok', "0"],
        ["'+1", "1"],
        ["last", ""],
    ]


def test_graphml_reads_back_with_every_vertex(tmp_path):
    labels = ["<a>&\"'", "bell\x07", "bell\\x07", "two\nlines", "é"]
    write_answer(
        str(tmp_path / "a.graphml"), [greedy_result(ring(labels, [1, 2, 3, 4, 5]), 2)], is_range=False
    )
    graph = nx.read_graphml(tmp_path / "a.graphml")
    assert nx.is_isomorphic(graph, nx.cycle_graph(5))
    assert graph.nodes["<a>&\"'"] == {"color": 0, "weight": 1}
    assert graph.nodes["two\nlines"] == {"color": 1, "weight": 4}
    assert graph.nodes["é"] == {"color": -1, "weight": 5}


def test_a_range_has_one_column_or_result_for_each_k(tmp_path):
    results = [greedy_result(ring("abc"), k) for k in (1, 2)]
    for name in ("a.csv", "a.graphml", "a.out"):
        write_answer(str(tmp_path / name), results, is_range=True)
    assert csv_rows(tmp_path / "a.csv")[:3] == [
        ["vertex", "color_k1", "color_k2"],
        ["a", "0", "0"],
        ["b", "", "1"],
    ]
    assert nx.read_graphml(tmp_path / "a.graphml").nodes["b"] == {"color_k1": -1, "color_k2": 1}
    assert json.loads((tmp_path / "a.out").read_text())["results"] == [r.to_dict() for r in results]


@pytest.mark.parametrize("link", ["symlink_to", "hardlink_to"])
def test_another_name_of_the_graph_is_refused(tmp_path, link):
    graph, alias = tmp_path / "graph.csv", tmp_path / "alias.csv"
    graph.write_text("a,b\n")
    getattr(alias, link)(graph)
    with pytest.raises(InputError, match="the graph and -o are the same file"):
        check_paths(str(graph), {"-o": str(alias)})


def test_a_workbook_keeps_text_as_text(tmp_path):
    labels = ["=1+1", "007", "1/2", "<r>x</r>", "mailto:x", 7, 10**17]
    write_answer(str(tmp_path / "a.xlsx"), [greedy_result(ring(labels), 2)], is_range=False)
    rows = python_calamine.load_workbook(tmp_path / "a.xlsx").get_sheet_by_name("coloring").to_python()
    assert [row[0] for row in rows] == ["vertex", *labels[:-1], str(10**17)]
    assert [row[1] for row in rows] == ["color", 0, 1, 0, 1, 0, 1, ""]


def test_display_names_and_color_names_leave_the_coloring_as_it_is(tmp_path):
    instance = dataclasses.replace(ring(["n0", "n1"]), display_names=["Art", "=Law"])
    result = dataclasses.replace(greedy_result(instance, 2), color_names=["am", "pm"])
    write_answer(str(tmp_path / "a.csv"), [result], is_range=False)
    assert csv_rows(tmp_path / "a.csv")[1:] == [["n0", "am", "Art"], ["n1", "pm", "'=Law"]]
    assert summary(result, whole=True).endswith("color am: Art\ncolor pm: =Law")
    assert result.coloring == {"n0": 0, "n1": 1}


def test_a_workbook_says_when_it_cuts_a_label(capsys, tmp_path):
    write_answer(str(tmp_path / "a.xlsx"), [greedy_result(ring(["x" * 40_000, "b"]), 2)], is_range=False)
    assert "1 text had to be cut" in capsys.readouterr().err
    label = python_calamine.load_workbook(tmp_path / "a.xlsx").get_sheet_by_index(0).to_python()[1][0]
    assert label == "x" * 32_766 + "…"


def with_own_table(headings, rows, vertices):
    return greedy_result(
        dataclasses.replace(ring("abc"), own_table=lambda: OwnTable(headings, rows, vertices)), 2
    )


@pytest.mark.parametrize("name", ["a.csv", "a.xlsx"])
def test_the_users_table_keeps_its_cells_and_reads_back_as_the_plan(tmp_path, name):
    rows = [["007", "b", "red"], ["=1+1", "z", "blue"], ["2.5", "c"]]
    result = with_own_table(["code", "Site", "Color"], rows, [(1,), (), (2,)])
    write_answer(str(tmp_path / name), [result], is_range=False, keep_columns=True)
    header, *written = read_cells(str(tmp_path / name))[0]
    assert header == ["code", "Site", "Color", "assigned_color"]
    assert [written[0], *written[2:]] == [["007", "b", "red", "1"], ["2.5", "c", "", ""], ["", "a", "", "0"]]
    assert written[1][0] == ("'=1+1" if name == "a.csv" else "=1+1")
    assert read_plan(tmp_path / name).on(result._instance, Constraints(2)).colors.tolist() == [0, 1, -1]


def test_a_name_of_two_columns_gets_a_column_and_a_group_gets_each_members_color(tmp_path):
    path = tmp_path / "a.csv"
    write_answer(str(path), [with_own_table(["x"], [["p"], ["q"], ["r"]], [(0,), (1,), (2,)])], False, True)
    assert csv_rows(path)[:2] == [["x", "vertex", "color"], ["p", "a", "0"]]
    write_answer(str(path), [with_own_table([], [["Ann", "a", "c"]], [(0, 2)])], False, True)
    assert csv_rows(path)[1] == ["Ann", "a", "c", "a: 0; c: -"]


def test_geojson_has_the_points_with_their_colors_and_the_answers_fields(tmp_path):
    sites = load({"name": ["a", "b"], "lat": [52.0, 52.001], "lon": [4.0, 4.0]}, within="200m")
    write_answer(str(tmp_path / "a.geojson"), [result := greedy_result(sites, 1)], is_range=False)
    found = json.loads((tmp_path / "a.geojson").read_text())
    assert found["type"] == "FeatureCollection" and found.items() >= result.to_dict().items()
    assert [(each["geometry"]["coordinates"], each["properties"]) for each in found["features"]] == [
        ([4.0, 52.0], {"vertex": "a", "color": 0}),
        ([4.0, 52.001], {"vertex": "b", "color": None}),
    ]


def test_geojson_keeps_features_and_columns(tmp_path):
    pair = {"type": "MultiPoint", "coordinates": [[4.5, 52.25], [4.6, 52.25]]}
    feature = {"type": "Feature", "id": 7, "geometry": pair, "properties": {"name": "a", "color": "red"}}
    crs = {"type": "name", "properties": {"name": "EPSG:4258"}}
    (tmp_path / "in.geojson").write_text(
        json.dumps({"type": "FeatureCollection", "crs": crs, "features": [feature]})
    )
    (tmp_path / "in.csv").write_text("name,x,y,owner\na,1,2.5,port\n")
    written = []
    for name, within, keep_columns in (("in.geojson", "1m", False), ("in.csv", 1, True)):
        result = greedy_result(load(tmp_path / name, within=within), 1)
        write_answer(str(tmp_path / "out.geojson"), [result], False, keep_columns)
        found = json.loads((tmp_path / "out.geojson").read_text())
        assert found.get("crs") == (None if keep_columns else crs)
        written += found["features"]
    added = {"vertex": "a", "assigned_color": 0}
    assert written[0] == feature | {"properties": feature["properties"] | added}
    assert written[1]["properties"] == {
        "name": "a",
        "x": 1,
        "y": 2.5,
        "owner": "port",
        "vertex": "a",
        "color": 0,
    }
