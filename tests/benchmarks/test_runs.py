import json

import pytest

from scripts.benchmarks.__main__ import main
from scripts.benchmarks.graphs import named_graph
from scripts.benchmarks.suites import SUITES, choose_cases


@pytest.fixture
def benchmark(tmp_path):
    """Runs a suite of two triangles. The table has the wrong optimum for one of them."""
    (tmp_path / "oct").mkdir()
    (tmp_path / "oct/optima.csv").write_text("graph,alpha_2\nright,2\nwrong,3\n")
    for name in ("right", "wrong"):
        (tmp_path / f"oct/{name}.col").write_text("p edge 3 3\ne 1 2\ne 2 3\ne 1 3\n")
    return lambda *more: main(
        ["oct", "--solvers", "highs", "--data", str(tmp_path), "--results", str(tmp_path), *more]
    )


def test_a_stopped_run_goes_on_and_a_contradiction_fails_it(benchmark, capsys, tmp_path):
    assert benchmark("--cases", "ri*") == 0
    with (tmp_path / "oct.jsonl").open("a") as file:
        file.write('{"case": "wro')
    assert benchmark() == 1
    assert "CONTRADICTION on wrong:2" in capsys.readouterr().out
    first, _, second = (tmp_path / "oct.jsonl").read_text().splitlines()
    assert [json.loads(line)["case"] for line in (first, second)] == ["right:2", "wrong:2"]
    assert json.loads(first)["peak_megabytes"] > 10
    assert (tmp_path / "oct.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize("more", [("--cases", "none*"), ("--cases", "none:2"), ("--time-limit", "0")])
def test_bad_input_gets_one_line(benchmark, capsys, more):
    assert benchmark(*more) == 2
    assert capsys.readouterr().err.count("\n") == 1


@pytest.mark.parametrize("family", ["planted", "geometric"])
def test_generated_graphs_have_five_edges_a_vertex(tmp_path, family):
    assert named_graph(f"{family}-5000", tmp_path).edge_count == pytest.approx(25_000, rel=0.05)


def test_the_suites_find_their_cases(shared):
    sizes = {name: len(choose_cases(SUITES[name], shared, [])) for name in ("paper", "trial", "oct")}
    assert sizes == {"paper": 60, "trial": 4, "oct": 116}
    assert named_graph("C125.9^c", shared).edge_count == 787
