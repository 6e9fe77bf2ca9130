import json

import networkx as nx
import numpy as np
import pytest

from mkcs_exact import InputError, load, solve
from mkcs_exact.cli.main import run
from tests.small_plans import SmallPlan, as_mapping

pytestmark = pytest.mark.filterwarnings("ignore:the start is repaired", "ignore:.*rounded")


@pytest.mark.parametrize("seed", range(120))
def test_the_changes_are_the_fewest_among_the_best_colorings(seed):
    case = SmallPlan(seed)
    start = case.any_coloring()
    options = {"workers": 1, "heuristics": bool(seed % 2), **case.arguments}
    result = solve(case.graph, case.k, start=as_mapping(start), fewest_changes=True, **options)
    if not len(case.valid):
        assert (result.status, result.changes, result.moves) == ("infeasible", None, None)
        return
    row, changes = case.place(result.coloring), case.changes(start)
    assert result.status == "rounded" or case.values[row] == case.values.max()
    assert result.changes == changes[row] == changes[case.values >= case.values[row]].min()
    assert result.changes_proved
    assert result.moves == [
        (v, old, result.coloring.get(v))
        for v, old in as_mapping(start).items()
        if old != result.coloring.get(v)
    ]


@pytest.mark.parametrize("seed", range(12))
def test_the_region_grows_as_far_as_the_moves_reach(seed):
    """In a tree with two colors, a clash makes one of its two sides swap them."""
    tree = nx.random_labeled_tree(60, seed=seed)
    cut = max(nx.edge_betweenness_centrality(tree).items(), key=lambda item: item[1])[0]
    side = nx.node_connected_component(nx.restricted_view(tree, [], [cut]), cut[0])
    start = {v: color ^ (v in side) for v, color in nx.bipartite.color(tree).items()}
    result = solve(tree, 2, start=start, fewest_changes=True, workers=1)
    assert (result.value, result.changes, result.changes_proved) == (60, min(len(side), 60 - len(side)), True)


def test_without_time_the_answer_is_valid_and_claims_nothing():
    ring = nx.cycle_graph(40)
    result = solve(ring, 3, time_limit=0, start={v: v // 2 % 2 for v in ring}, fewest_changes=True)
    assert all(result.coloring.get(u, -1) != result.coloring.get(v, -2) for u, v in ring.edges)
    assert result.changes >= 20 and not result.changes_proved
    assert "fewer may do" in str(result)


def test_colors_keep_their_numbers_however_many_there_are():
    result = solve([("a", "b"), ("b", "c")], 10**12, start={"a": 70, "b": 70, "c": 9}, fewest_changes=True)
    assert (result.changes, result.coloring["c"], result.changes_proved) == (1, 9, True)


def test_a_color_that_is_gone_and_the_command(capsys, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "graph.csv").write_text("source,target\na,b\nb,c\nc,d\n")
    (tmp_path / "plan.csv").write_text("vertex,color\na,Tue\nb,Mon\nc,Sun\nd,Mon\n")
    command = ["solve", "graph.csv", "--colors", "Mon,Tue", "--start", "plan.csv", "--fewest-changes"]
    assert run(command) == 0
    out, err = capsys.readouterr()
    assert "changes: 1, and fewer are ruled out\n" in out and "move:    c from Sun to Tue\n" in out
    assert "Sun, given to c" in err
    assert run([*command, "--json", "-o", "plan.csv"]) == 0
    found = json.loads(capsys.readouterr().out)
    assert (found["changes"], found["changes_proved"]) == (1, True)
    assert found["moves"] == [{"vertex": "c", "from": "Sun", "to": "Tue"}]
    assert "c,Tue" in (tmp_path / "plan.csv").read_text()


def test_it_needs_a_start():
    with pytest.raises(InputError, match="needs a start"):
        solve("petersen", 2, fewest_changes=True)


def test_ctrl_c_keeps_the_optimum():
    def interrupt(progress):
        if progress.method.startswith("changes"):
            raise KeyboardInterrupt

    result = solve(
        nx.path_graph(4), 2, start=dict.fromkeys(range(4), 0), fewest_changes=True, progress=interrupt
    )
    assert (result.status, result.value, result.changes, result.changes_proved) == ("optimal", 4, 2, False)


def test_five_new_conflicts_in_a_real_timetable(shared):
    exams = load(shared / "real" / "exam-car-f-92.col.gz")
    graph = nx.Graph(exams.graph.edges().tolist())
    plan, rng = solve(graph, 32, workers=1), np.random.default_rng(1)
    graph.add_edges_from(rng.choice(plan.classes[color], 2, replace=False).tolist() for color in range(5))
    result = solve(graph, 32, start=plan, fewest_changes=True, workers=1)
    assert result.value == len(graph) and 5 <= result.changes <= 10 and result.changes_proved
