"""A program written against release 1.1.0 must keep working. Every test here passes on that release.

It holds what 1.1.0 added to 1.0.0. The files in release_1_1/ were written by 1.1.0: never write them again.
"""

import csv
import json
from pathlib import Path

import pytest
import python_calamine

import mkcs_exact
from tests.releases import NEEDED, assert_binds, assert_fits, assert_has_flags
from tests.releases import mkcs as mkcs

STORED = Path(__file__).parent / "release_1_1"
GRAPH, STATIONS = STORED / "interference.csv", STORED / "stations.csv"
TRIANGLE = [("a", "b"), ("b", "c"), ("c", "a")]

PROBLEM = {"graph": NEEDED, "k": NEEDED, "weight": None, "strategy": "auto", "time_limit": None}
SEARCH = {"seed": 0, "heuristics": True, "leaves": True, "presolve": True}
SIGNATURES = {
    "solve": (PROBLEM, dict.fromkeys(["allowed", "required", "target"])),
    "all_optima": (
        PROBLEM,
        SEARCH | dict.fromkeys(["allowed", "required", "workers", "sdp_solver", "progress", "scheduler"]),
    ),
    "chromatic_number": (
        {"graph": NEEDED, "time_limit": None},
        {"seed": 0} | dict.fromkeys(["workers", "progress", "certificate"]),
    ),
    "load": ({"source": NEEDED}, dict.fromkeys(["where", "within", "sheet", "vertex_table"])),
    "verify": ({"graph": NEEDED, "path": NEEDED, "weight": None}, dict.fromkeys(["allowed", "required"])),
    "Verification": (
        {"proved": NEEDED, "k": None, "value": None, "upper_bound": None, "weighted": False, "reason": None}
        | {"infeasible": False, "colors": None, "lower_bound": None, "vertices": None, "edges": None}
        | {"complemented": False},
        {},
    ),
}

READING = "--vertex-table --where --within --sheet"
FLAGS = dict.fromkeys(["verify", "bound", "chromatic", "export", "info"], READING) | {
    "solve": f"{READING} --colors --target --optima",
    "color": f"{READING} --complement --weighted --format --header --columns --vertices --index --time-limit"
    " --workers --seed --certificate --json -o --output --plot -q --quiet",
    "compile": "--workers -q --quiet",
}
FORMATS = (
    "edgelist csv matrix adjlist groups memberships intervals points dimacs dimacs-binary pace mtx metis"
    " bipartite gml graphml gexf dot json pajek graph6 hueffner"
)
STATIONS_READ = [GRAPH, "--vertex-table", STATIONS]
ANSWERS = {
    "plain": ["solve", GRAPH, "-k", 2, "--optima", 3],
    "rules": ["solve", *STATIONS_READ, "--colors", "1,6,11", "--optima", 3],
    "chromatic": ["color", GRAPH],
}
# These differ from run to run, or from one optimum to another.
UNSTEADY = {"seconds": float, "nodes": int, "stats": dict, "coloring": dict, "optima": [dict]}


def test_the_names():
    assert {*SIGNATURES, "ChromaticResult"} <= set(mkcs_exact.__all__)


@pytest.mark.parametrize("name", SIGNATURES)
def test_every_old_call_binds_as_it_did(name):
    assert_binds(name, *SIGNATURES[name])


@pytest.mark.parametrize("command", FLAGS)
def test_the_flags(mkcs, command):
    assert_has_flags(mkcs(command, "--help"), FLAGS[command])


def test_the_formats():
    for name in FORMATS.split():
        with pytest.raises(mkcs_exact.InputError, match="no such file"):
            mkcs_exact.load("./missing", format=name)


@pytest.mark.parametrize("name", ANSWERS)
def test_the_json_has_every_field_that_it_had(mkcs, name):
    stored, found = (
        json.loads((STORED / f"{name}.json").read_text()),
        json.loads(mkcs(*ANSWERS[name], "--json")),
    )
    for field, value in stored.items():
        if field in UNSTEADY:
            assert_fits(found[field], UNSTEADY[field])
        else:
            assert (type(found[field]), found[field]) == (type(value), value)


def test_the_json_of_a_target_a_clash_and_info(mkcs, tmp_path):
    found = json.loads(mkcs("solve", GRAPH, "-k", 3, "--target", "all", "--json"))
    assert_fits(found, {"target": 7, "target_reached": False})
    assert found["status"] in ("optimal", "target_ruled_out")
    (table := tmp_path / "must.csv").write_text("vertex,required\nHarbor,yes\nMarket,yes\n")
    found = json.loads(mkcs("solve", GRAPH, "-k", 1, "--vertex-table", table, "--json"))
    assert_fits(found, {"status": "infeasible", "feasible": False, "value": 0})
    assert (sorted(found["clash"]), found["coloring"]) == (["Harbor", "Market"], {})
    assert_fits(
        json.loads(mkcs("info", *STATIONS_READ, "--json")),
        {"total_weight": 23.5, "columns_used": [str], "columns_left_out": list, "first_edges": [[str]]},
    )


def test_a_result_with_constraints():
    result = mkcs_exact.solve(
        TRIANGLE, ["red", "green"], allowed={"a": ["green"], "b": []}, required=["a"], target=1
    )
    assert (result.color_names, result.feasible, result.clash) == (["red", "green"], True, None)
    assert (result.target, result.target_reached, result.coloring["a"], len(result.classes)) == (
        1,
        True,
        1,
        2,
    )
    result = mkcs_exact.solve(TRIANGLE, 2, required=["a", "b", "c"])
    assert (result.status, result.feasible, sorted(result.clash)) == ("infeasible", False, ["a", "b", "c"])
    assert mkcs_exact.solve(mkcs_exact.load(GRAPH, vertex_table=STATIONS), None).value == 17


def test_every_kind_of_weight():
    for weight in ({"a": 0.5, "b": 0, "c": 0.25}, [0.5, 0, 0.25], {"a": 0.5, "b": 0, "c": 0.25}.get):
        assert_fits(mkcs_exact.solve(TRIANGLE, 2, weight).value, 0.75)


def test_all_optima():
    optima = mkcs_exact.all_optima(TRIANGLE, 2, required=["a"])
    assert sorted([next(optima).removed, next(optima).removed]) == [["b"], ["c"]]
    assert next(optima, None) is None


def test_the_chromatic_number_and_its_certificate(tmp_path):
    result = mkcs_exact.chromatic_number(TRIANGLE, certificate=tmp_path / "proof.gz")
    assert isinstance(result, mkcs_exact.ChromaticResult)
    assert repr(result) == "ChromaticResult(status='optimal', colors=3, lower_bound=3)"
    assert dict(result.subgraph.nodes(data="color")) == result.coloring == result.to_dict()["coloring"]
    assert len(result.classes) == 3 and result.seconds >= 0 and isinstance(result.stats, dict)
    checked = mkcs_exact.verify(TRIANGLE, tmp_path / "proof.gz")
    assert (checked.optimal, checked.colors, checked.lower_bound) == (True, 3, 3)
    assert (checked.vertices, checked.edges, checked.complemented, checked.infeasible) == (3, 3, False, False)


@pytest.mark.parametrize(
    ("table", "options"),
    [
        ("student,first,second\nAnn,a,b\nBob,b,c\n", {"format": "groups"}),
        ("student,exam\nAnn,a\nAnn,b\nBob,b\nBob,c\n", {"format": "memberships"}),
        ("name,start,end\na,9:00,10:00\nb,9:30,11:00\nc,10:30,12:00\n", {"format": "intervals"}),
        ("name,x,y\na,0,0\nb,1,0\nc,2,0\n", {"format": "points", "within": 1.5}),
        ("source,target,score\na,b,5\nb,c,4\na,c,1\n", {"where": "score>2"}),
    ],
)
def test_the_tables(tmp_path, table, options):
    (tmp_path / "table.csv").write_text(table)
    loaded = mkcs_exact.load(tmp_path / "table.csv", **options)
    assert sorted(mkcs_exact.solve(loaded, 1).coloring) == ["a", "c"]


def test_the_answer_files(mkcs, tmp_path):
    for name in ("plan.csv", "plan.xlsx", "plan.geojson", "plan.out"):
        mkcs("solve", *STATIONS_READ, "--colors", "1,6,11", "-o", tmp_path / name)
    with (tmp_path / "plan.csv").open(newline="") as file:
        rows = list(csv.reader(file))
    assert rows[0] == ["vertex", "color"] and ["Tower", "6"] in rows and ["Campus", ""] in rows
    workbook = python_calamine.load_workbook(tmp_path / "plan.xlsx")
    assert workbook.sheet_names == ["coloring", "summary"]
    assert workbook.get_sheet_by_name("coloring").to_python()[0] == rows[0]
    for name in ("plan.geojson", "plan.out"):
        assert_fits(json.loads((tmp_path / name).read_text()), {"value": 17.0, "coloring": {"Tower": 1}})
    mkcs("solve", GRAPH, "-k", 2, "--optima", 2, "-o", tmp_path / "optima.csv")
    assert (tmp_path / "optima.csv").read_text().splitlines()[0] == "vertex,color_1,color_2"
