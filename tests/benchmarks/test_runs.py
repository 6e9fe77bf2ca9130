import dataclasses
import json

import networkx as nx
import pytest
from networkx.algorithms.approximation import treewidth_min_fill_in

from scripts.benchmarks import ours
from scripts.benchmarks.__main__ import main
from scripts.benchmarks.answer import warm_up_task
from scripts.benchmarks.generators import generate
from scripts.benchmarks.graphs import task_of
from scripts.benchmarks.solvers import SOLVERS
from scripts.benchmarks.suites import SUITES


@pytest.fixture
def benchmark(tmp_path):
    """Runs the suite `oct` on a folder in which aa16 is a path, so that its known optimum is wrong."""
    (tmp_path / "oct").mkdir()
    (tmp_path / "oct/triangle.col").write_text("p edge 3 3\ne 1 2\ne 2 3\ne 1 3\n")
    (tmp_path / "aa16.col").write_text("p edge 3 2\ne 1 2\ne 2 3\n")
    return lambda *more: main(
        ["oct", "--solvers", "highs", "--data", str(tmp_path), "--results", str(tmp_path), *more]
    )


def test_a_stopped_run_goes_on_and_a_contradiction_fails_it(benchmark, capsys, tmp_path):
    assert benchmark("--cases", "triangle:2") == 0
    with (tmp_path / "oct.jsonl").open("a") as file:
        file.write('{"case": "aa')
    assert benchmark("--cases", "triangle:2", "aa16*", "triangle:1:heavy") == 1
    assert "CONTRADICTION on aa16:2" in capsys.readouterr().out
    first, _, *others = (tmp_path / "oct.jsonl").read_text().splitlines()
    assert [json.loads(line)["case"] for line in (first, *others)] == [
        "triangle:2",
        "aa16:2",
        "triangle:1:heavy",
    ]
    assert json.loads(first)["peak_megabytes"] > 10
    assert (tmp_path / "oct.png").read_bytes().startswith(b"\x89PNG")


def test_a_longer_run_keeps_the_proofs_and_rewrites_only_its_block(benchmark, tmp_path):
    page = tmp_path / "page.md"
    others = "<!-- end -->\ntext\n<!-- col -->\nkept\n<!-- end -->\n"
    page.write_text(f"α\n<!-- oct -->\nstale\n{others}", encoding="utf-8")
    for limit in ("30", "40"):
        assert benchmark("--cases", "triangle:2", "--time-limit", limit, "--publish", str(page)) == 0
    assert len((tmp_path / "oct.jsonl").read_text().splitlines()) == 1
    text = page.read_text(encoding="utf-8")
    assert text.startswith("α\n<!-- oct -->\n") and text.endswith(others)
    assert "--time-limit 40" in text and text.count("| highs | 1 | 1 |") == 1 and "stale" not in text


@pytest.mark.parametrize("solver", ["mkcs-command", "cpsat-script"])
def test_a_whole_command_is_timed_and_its_coloring_read(solver):
    task = warm_up_task(time_limit=600)
    answer = SOLVERS[solver].load()(task)()
    assert task.graph.is_proper(answer.colors, 2) and answer.seconds > 0
    assert task.graph.value(answer.colors) == answer.bound == 7


def test_a_run_stops_at_a_gap_that_is_small_enough():
    """No limit would be enough for a proof."""
    task = dataclasses.replace(task_of("random-300-0.1:5", None, time_limit=3600), enough_gap=0.9)
    answer = ours._solve(task, workers=1)
    assert 0.1 * answer.bound < task.graph.value(answer.colors) < answer.bound


@pytest.mark.parametrize(
    "more",
    [
        ("--cases", "none*"),
        ("--cases", "none:2"),
        ("--cases", "triangle:2:lists"),
        ("--cases", "triangle:chi"),
        ("--time-limit", "0"),
        ("--cases", "triangle:2", "--publish", __file__),
    ],
)
def test_bad_input_gets_one_line(benchmark, capsys, more):
    assert benchmark(*more) == 2
    assert capsys.readouterr().err.count("\n") == 1


@pytest.mark.parametrize("family", ["planted", "disk", "rectangles"])
def test_generated_graphs_have_their_mean_degree(family):
    assert generate(f"{family}-5000-8").degrees.mean() == pytest.approx(8, rel=0.05)


def test_generated_graphs_have_their_structure():
    def network(name):
        return nx.Graph(generate(name).edges().tolist())

    assert treewidth_min_fill_in(network("ktree-60-4"))[0] <= 4
    assert nx.is_planar(network("grid-100")) and generate("grid-100").edge_count == 2 * 90 + 81
    assert generate("attachment-2000-3").degrees.max() > 50


def test_the_suites_have_their_cases():
    sizes = {name: len(set(suite.cases())) for name, suite in SUITES.items()}
    expected = {
        "paper": 60,
        "home": 108,
        "oct": 116,
        "col": 88,
        "field": 48,
        "coloring": 133,
        "hojny": 4 * 118,
    }
    assert sizes.items() >= expected.items()


def test_cases_get_their_complement_weights_and_lists(shared):
    assert task_of("C125.9^c:3", shared).graph.edge_count == 787
    assert task_of("exam-hec-s-92:8", shared).graph.total_weight == 81
    assert task_of("exam-hec-s-92:8:weighted", shared).graph.total_weight > 7871
    lists = task_of("qwhdec.order18.holes120.1:18:lists", shared).allowed
    assert lists.all(axis=1).sum() == 120
