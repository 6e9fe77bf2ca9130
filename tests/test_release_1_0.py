"""A program written against release 1.0.0 must keep working. Every test here passes on that release.

Later releases may add names, arguments, flags and fields, so nothing here says that a list is complete.
The JSON files in release_1_0/ were written by 1.0.0: never write them again.
"""

import csv
import json
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from scipy import sparse

import mkcs_exact
from tests.releases import NEEDED, assert_binds, assert_fits, assert_has_flags
from tests.releases import mkcs as mkcs

STORED = Path(__file__).parent / "release_1_0"
WHEEL = STORED / "wheel.col"
SDP_DEFAULTS = {"sdp_solver": "admm", "time_limit": None}

# For each function, the arguments that may be given by position, in order, and those that need their name.
SIGNATURES = {
    "solve": (
        {"graph": NEEDED, "k": NEEDED, "weight": None, "strategy": "auto", "time_limit": None},
        {"seed": 0, "heuristics": True, "leaves": True, "presolve": True, "checkpoint_every": 60}
        | dict.fromkeys(["workers", "sdp_solver", "progress", "certificate", "checkpoint", "scheduler"]),
    ),
    "load": (
        {"source": NEEDED},
        {"complement": False} | dict.fromkeys(["weight", "format", "header", "columns", "vertices", "index"]),
    ),
    "verify": ({"graph": NEEDED, "path": NEEDED, "weight": None}, {"complement": False}),
    "upper_bound": (
        {"graph": NEEDED, "k": NEEDED, "relaxation": "theta3"},
        {"weight": None, "complement": False, "cut_rounds": 4} | SDP_DEFAULTS,
    ),
    "chromatic_bound": (
        {"graph": NEEDED, "relaxation": "theta3"},
        {"complement": False, "cut_rounds": 4} | SDP_DEFAULTS,
    ),
    "max_k_cut_bound": ({"graph": NEEDED, "k": NEEDED}, SDP_DEFAULTS),
    "equipartition_bound": ({"graph": NEEDED, "k": NEEDED}, SDP_DEFAULTS),
    "color_product": ({"graph": NEEDED, "k": NEEDED}, {}),
    "product_coloring": ({"graph": NEEDED, "k": NEEDED, "heuristic": "min-degree"}, {}),
    "Bound": (dict.fromkeys(["bound", "status", "seconds"], NEEDED), {}),
    "Progress": (dict.fromkeys(["seconds", "nodes", "value", "upper_bound", "method"], NEEDED), {}),
    "Verification": (
        {"proved": NEEDED, "k": None, "value": None, "upper_bound": None, "weighted": False, "reason": None},
        {},
    ),
}

READING = "--complement --weighted --format --header --columns --vertices --index"
RELAXING = "--relaxation --cut-rounds --sdp-solver --time-limit --json"
FLAGS = {
    "solve": f"-k {READING} --strategy --time-limit --workers --seed --sdp-solver --no-heuristics --no-leaves"
    " --no-presolve --json -o --output --plot --certificate -q --quiet --checkpoint --checkpoint-every"
    " --scheduler",
    "verify": READING,
    "bound": f"-k {READING} {RELAXING}",
    "chromatic": f"{READING} {RELAXING}",
    "export": f"-k {READING} --model -o --output --to",
    "reproduce": "--graph --relaxation --sdp-solver --time-limit --json",
    "info": f"{READING} --json",
    "instances": "--json",
    "completion": "bash zsh tcsh",
}

SIZE = {"vertices": 10, "edges": 15}
RESULT = {
    "format_version": 1,
    "status": "optimal",
    "k": int,
    "value": int,
    "upper_bound": int,
    "seconds": float,
    "nodes": int,
    "graph": SIZE,
    "stats": {"sdp_solves": int},
    "coloring": dict,
}
RELAXED = {
    "format_version": 1,
    "relaxation": "theta3",
    "status": "converged",
    "seconds": float,
    "graph": SIZE,
}
NAMED_GRAPH = {"vertices": int, "edges": int, "offline": bool} | dict.fromkeys(
    ["name", "source", "file", "sha256", "url"], str
)
PUBLISHED = {"complement": bool, "k": int, "paper_seconds": None} | {
    **dict.fromkeys(["graph", "relaxation", "status"], str),
    **dict.fromkeys(["bound", "seconds", "paper_bound"], float),
}
ANSWERS = {
    "solve petersen -k 2": RESULT | {"k": 2, "value": 7, "upper_bound": 7},
    "solve petersen -k 1..2": {"format_version": 1, "results": [RESULT]},
    "bound petersen -k 2": RELAXED | {"bound": float, "sense": "upper", "k": 2},
    "chromatic petersen": RELAXED | {"lower_bound": 3},
    "info petersen": SIZE
    | {"format_version": 1, "name": "petersen", "format": "generated", "density": float, "components": 1}
    | {"isolated_vertices": 0, "total_weight": 10, "warnings": list},
    "instances": {"format_version": 1, "generated": dict, "instances": [NAMED_GRAPH]},
    "reproduce symmetric --graph hamming:6,2,4": {
        "format_version": 1,
        "table": "symmetric",
        "rows": [PUBLISHED],
    },
}


def test_the_names():
    names = {*SIGNATURES, "Result", "InputError", "__version__"}
    assert names <= set(mkcs_exact.__all__)
    assert all(hasattr(mkcs_exact, name) for name in names)
    assert issubclass(mkcs_exact.InputError, ValueError)


@pytest.mark.parametrize("name", SIGNATURES)
def test_every_old_call_binds_as_it_did(name):
    assert_binds(name, *SIGNATURES[name])


def test_a_result():
    graph, seen = nx.petersen_graph(), []
    result = mkcs_exact.solve(graph, 2, progress=seen.append)
    assert isinstance(result, mkcs_exact.Result)
    assert repr(result) == "Result(status='optimal', k=2, value=7, upper_bound=7)"
    assert str(result).startswith("optimal: alpha_2 = 7\n")
    assert_fits(result.to_dict(), RESULT)
    assert_fits({name: getattr(result, name) for name in ("value", "nodes")}, {"value": 7, "nodes": int})
    assert result.seconds >= 0 and "sdp_solves" in result.stats
    assert result.coloring == {v: color for color, members in enumerate(result.classes) for v in members}
    assert sorted([*result.coloring, *result.removed]) == list(graph)
    assert dict(result.subgraph.nodes(data="color")) == result.coloring
    assert nx.utils.edges_equal(result.subgraph.edges, graph.subgraph(result.coloring).edges)
    assert seen and all(isinstance(step, mkcs_exact.Progress) for step in seen)
    assert all(step.value <= 7 <= step.upper_bound for step in seen)


@pytest.mark.filterwarnings("ignore:the vertex weights are ignored")
def test_every_kind_of_graph_and_weight():
    triangle, matrix = [("a", "b"), ("b", "c"), ("c", "a")], 1 - np.eye(3, dtype=int)
    for graph in (triangle, matrix, sparse.csr_array(matrix), mkcs_exact.load(triangle)):
        assert mkcs_exact.solve(graph, 2).value == 2
    weights, network = {"a": 5, "b": 1, "c": 3}, nx.Graph(triangle)
    nx.set_node_attributes(network, weights, "cost")
    for weight in (weights, "cost"):
        result = mkcs_exact.solve(network, 2, weight)
        assert_fits([result.value, result.upper_bound], [8])
        assert result.removed == ["b"]
    assert [mkcs_exact.solve(str(WHEEL), 2, weight).value for weight in (None, True)] == [7, 31]
    assert mkcs_exact.solve(WHEEL, 0).value == 0


@pytest.mark.parametrize("strategy", ["auto", "sdp", "classes", "cpsat"])
def test_every_strategy(strategy):
    switches = {"heuristics": False, "leaves": False, "presolve": False}
    result = mkcs_exact.solve("petersen", 2, None, strategy, 600, workers=1, seed=3, **switches)
    assert (result.status, result.value) == ("optimal", 7)


def test_a_loaded_graph():
    loaded = mkcs_exact.load([("a", "b"), ("b", "b")])
    assert list(loaded.labels) == ["a", "b"] and len(loaded.warnings) == 1
    with pytest.raises(mkcs_exact.InputError):
        mkcs_exact.solve(loaded, -1)


def test_a_certificate_and_a_checkpoint(tmp_path):
    proof = tmp_path / "proof.gz"
    mkcs_exact.solve("petersen", 2, certificate=proof, checkpoint=tmp_path / "run", checkpoint_every=5)
    checked = mkcs_exact.verify("petersen", proof)
    assert checked and checked.proved and checked.optimal and not checked.weighted
    assert (checked.k, checked.value, checked.upper_bound, checked.reason) == (2, 7, 7, None)
    refused = mkcs_exact.verify("petersen", proof, complement=True)
    assert not refused and refused.reason and refused.value is None


def test_the_bounds():
    graph = nx.petersen_graph()
    expected = {"theta": 8, "theta-prime": 8, "theta3": 8, "theta2": 8, "theta1": 7.5, "stable-set": 8}
    for relaxation, value in expected.items():
        result = mkcs_exact.upper_bound(graph, 2, relaxation)
        assert isinstance(result, mkcs_exact.Bound) and result.status == "converged" and result.seconds >= 0
        assert value <= result.bound <= value + 0.01
    assert 7 <= mkcs_exact.upper_bound(graph, 2, "theta1-bqp", sdp_solver="scs", cut_rounds=1).bound <= 7.51
    assert_fits(mkcs_exact.chromatic_bound(graph).bound, 3)
    assert 12.5 <= mkcs_exact.max_k_cut_bound(graph, 2).bound <= 12.51
    assert 4.99 <= mkcs_exact.equipartition_bound(graph, 2).bound <= 5
    assert set(mkcs_exact.color_product(graph, 2)) == {(color, v) for color in (0, 1) for v in graph}
    for heuristic in ("min-degree", "tabu"):
        assert set(mkcs_exact.product_coloring(graph, 2, heuristic).values()) == {0, 1}


@pytest.mark.parametrize("command", FLAGS)
def test_the_flags(mkcs, command):
    assert_has_flags(mkcs(command, "--help"), FLAGS[command])


@pytest.mark.parametrize("command", ANSWERS)
def test_the_json(mkcs, command):
    assert_fits(json.loads(mkcs(*command.split(), "--json")), ANSWERS[command])


def test_the_files_and_exit_codes_of_the_command(mkcs, tmp_path):
    table, network, proof = tmp_path / "answer.csv", tmp_path / "answer.graphml", tmp_path / "proof.gz"
    settings = ["--workers", 1, "--seed", 1, "--time-limit", 600, "--sdp-solver", "admm", "--quiet"]
    printed = mkcs("solve", WHEEL, "-k", 2, "--weighted", *settings, "-o", table, "--certificate", proof)
    assert "optimal: alpha_2 = 31\n" in printed
    with table.open(encoding="utf-8-sig", newline="") as file:
        colors = {row["vertex"]: row["color"] for row in csv.DictReader(file)}
    assert len(colors) == 9 and set(colors.values()) == {"", "0", "1"}
    mkcs("solve", WHEEL, "-k", 2, "--output", network)
    assert {color for _, color in nx.read_graphml(network).nodes(data="color")} == {-1, 0, 1}
    assert "proved: alpha_2 = 31" in mkcs("verify", WHEEL, proof)
    mkcs("verify", WHEEL, proof, "--complement", code=1)
    mkcs("solve", tmp_path / "missing.col", "-k", 2, code=2)
    assert mkcs("--version").startswith("mkcs 1.")


@pytest.mark.parametrize(
    ("model", "to", "word"),
    [
        ("ip", "lp", "x_10_2"),
        ("ip-slack", "mps", "x_10_3"),
        ("theta3", "sdpa", "theta3"),
        ("product", "dimacs", "p edge 20 40"),
    ],
)
def test_the_exports(mkcs, tmp_path, model, to, word):
    mkcs("export", "petersen", "-k", 2, "--model", model, "--to", to, "-o", tmp_path / "model")
    assert word in (tmp_path / "model").read_text()


@pytest.mark.parametrize(
    ("graph", "result", "k", "value", "weighted"),
    [
        (WHEEL, "plain", 2, 7, False),
        (WHEEL, "weighted", 2, 31, True),
        (WHEEL, "range", 3, 8, False),
        (STORED / "towns.csv", "labels", 2, 3, False),
        ("myciel5", "stopped", 4, 42, False),
    ],
)
def test_a_stored_result_opens(graph, result, k, value, weighted):
    checked = mkcs_exact.verify(graph, STORED / f"{result}.json")
    assert (checked.proved, checked.k, checked.value, checked.weighted) == (True, k, value, weighted)
