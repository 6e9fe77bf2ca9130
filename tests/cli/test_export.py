import json
import subprocess
import sys

import highspy
import networkx as nx
import pytest

from mkcs_exact.cli.main import run
from mkcs_exact.inputs.loading import load
from mkcs_exact.relax.names import PARTITION, SEMIDEFINITE
from tests.oracle import brute_force, small_graph

# SDPA may end its process, and prints from C.
SOLVE_WITH_SDPA = """
import json, sys, sdpap
values = []
for path in sys.argv[2:]:
    A, b, c, K, J = sdpap.importsdpa(path)
    values.append(sdpap.solve(A, b, c, K, J, {"print": "no"})[2]["primalObj"])
with open(sys.argv[1], "w") as file:
    json.dump(values, file)
"""


@pytest.fixture
def weighted(tmp_path):
    graph, path = small_graph(0, weighted=True), tmp_path / "graph.col"
    graph = graph.with_weights(graph.weights + 1)
    lines = [f"p edge {graph.n} {graph.edge_count}"]
    lines += [f"n {v} {weight}" for v, weight in enumerate(graph.weights, 1)]
    path.write_text("\n".join(lines + [f"e {u} {v}" for u, v in graph.edges() + 1]) + "\n")
    return graph, str(path)


@pytest.mark.parametrize("model", ["ip", "ip-slack"])
@pytest.mark.parametrize("suffix", ["lp", "mps"])
def test_highs_solves_the_integer_programs(tmp_path, weighted, model, suffix):
    (graph, source), target = weighted, str(tmp_path / f"model.{suffix}")
    assert run(["export", source, "--weighted", "-k", "2", "--model", model, "-o", target]) == 0
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    assert highs.readModel(target) == highspy.HighsStatus.kOk
    highs.run()
    assert highs.getNumCol() == graph.n * (2 + (model == "ip-slack"))
    assert highs.getObjectiveValue() == pytest.approx(brute_force(graph, 2))


def test_an_outside_solver_gets_our_bounds_from_the_sdpa_files(tmp_path, capsys):
    pytest.importorskip("sdpap")
    paths, expected = [], []
    for relaxation in (*SEMIDEFINITE, *PARTITION):
        paths.append(str(tmp_path / f"{relaxation}.dat-s"))
        assert run(["export", "petersen", "-k", "2", "--model", relaxation, "-o", paths[-1]]) == 0
        assert run(["bound", "petersen", "-k", "2", "--relaxation", relaxation, "--json"]) == 0
        fields = json.loads(capsys.readouterr().out)
        expected.append(fields["bound"] * (1 if fields["sense"] == "upper" else -1))
    values = tmp_path / "values.json"
    subprocess.run([sys.executable, "-c", SOLVE_WITH_SDPA, values, *paths], check=True, capture_output=True)
    # sdpa-python reads a file as its dual, with the opposite sign.
    assert json.loads(values.read_text()) == pytest.approx(expected, rel=1e-3)


def test_the_product_goes_to_standard_output_with_its_weights(tmp_path, weighted, capsys):
    (graph, source), copy = weighted, tmp_path / "product.col"
    assert run(["export", source, "--weighted", "-k", "2", "--model", "product"]) == 0
    copy.write_text(capsys.readouterr().out)
    product = load(copy, weight=True).graph
    network = nx.from_numpy_array(product.complement().matrix())
    nx.set_node_attributes(network, dict(enumerate(product.weights.tolist())), "weight")
    assert nx.max_weight_clique(network)[1] == brute_force(graph, 2)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("-k 2 --model theta3", "written as sdpa, not as lp"),
        ("-k 0 --model ip", "k must be"),
        ("-k 11 --model theta --to sdpa", "at most the number of vertices"),
        ("-k 3 --model equipartition --to sdpa", "equal size"),
        ("-k 99999999 --model ip", "the limit is"),
    ],
)
def test_a_refusal_leaves_the_old_file(tmp_path, capsys, options, cause):
    target = tmp_path / "old.lp"
    target.write_text("old")
    assert run(["export", "petersen", *options.split(), "-o", str(target)]) == 2
    assert cause in capsys.readouterr().err
    assert list(tmp_path.iterdir()) == [target] and target.read_text() == "old"


@pytest.mark.parametrize(
    ("model", "text"),
    [("ip", "+0.25 x_1_1 +1.5 x_3_1"), ("theta3", "\n-0.25 0.0 0.0 -1.5\n"), ("product", "n 3 1.5\n")],
)
def test_weights_are_written_in_the_users_units(tmp_path, capfd, model, text):
    (tmp_path / "g.col").write_text("p edge 3 2\nn 1 0.25\nn 2 0\nn 3 1.5\ne 1 2\ne 2 3\n")
    assert run(["export", str(tmp_path / "g.col"), "--weighted", "-k", "1", "--model", model]) == 0
    assert text in capfd.readouterr().out


def test_no_banner_lands_in_the_model(monkeypatch, capfd):
    def as_in_highspy_1_16_0(highs):
        if highs.getOptions().output_flag:
            print("Running HiGHS", flush=True)

    monkeypatch.setattr(highspy.Highs, "enableCallbacks", as_in_highspy_1_16_0)
    assert run(["export", "petersen", "-k", "2", "--model", "ip"]) == 0
    assert capfd.readouterr().out.startswith("\\ File written")


def test_the_input_is_not_overwritten(weighted, capsys):
    assert run(["export", weighted[1], "-k", "2", "--model", "product", "-o", weighted[1]]) == 2
    assert "is the input graph" in capsys.readouterr().err
