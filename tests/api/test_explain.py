import json
from fractions import Fraction

import numpy as np
import pytest

from mkcs_exact import InputError, explain, load, solve
from mkcs_exact.cli.main import run
from tests.small_plans import SmallPlan, as_mapping

pytestmark = pytest.mark.filterwarnings("ignore:.*rounded")


@pytest.mark.parametrize("seed", range(200, 290))
def test_the_reasons_and_the_way_in_agree_with_brute_force(seed):
    case = SmallPlan(seed)
    partial = np.flatnonzero((case.valid < 0).any(axis=1))
    if not len(partial):
        assert solve(case.graph, case.k, **case.arguments).feasible is bool(len(case.valid))
        return
    row = partial[np.argmax(case.values[partial])] if seed % 3 else case.rng.choice(partial)
    plan = case.valid[row]
    vertex = int(case.rng.choice(np.flatnonzero(plan < 0)))
    found = explain(
        case.graph, as_mapping(plan), vertex, case.k, time_limit=None, workers=1, **case.arguments
    )
    has_it, changes = case.valid[:, vertex] >= 0, case.changes(plan)
    for color, reasons in found.reasons.items():
        assert bool(reasons) != ((changes == 0) & (case.valid[:, vertex] == color)).any()
    json.dumps(found.to_dict())
    if not has_it.any():
        assert found.moves is None and found.proved and "no way in" in str(found)
        return
    new = case.place(found.coloring)
    assert found.cost == pytest.approx(Fraction(int(case.values[row] - case.values[new]), 4))
    assert found.moves[0] == (vertex, None, found.coloring[vertex])
    assert {v for v, _, _ in found.moves} == set(np.flatnonzero(case.valid[new] != plan))
    mates = (case.valid[has_it] >= 0).all(axis=0) & (case.valid == case.valid[:, [vertex]]).all(axis=0)
    enough = case.values[row] + sum(int(4 * case.weights[v]) for v in np.flatnonzero(mates & (plan < 0)))
    counted = np.minimum(case.values, enough)
    if found.proved:
        assert counted[new] == counted[has_it].max()
        assert changes[new] == changes[has_it & (counted == counted[new])].min()
    else:
        assert max(case.weights) > 10**13  # Only rounded weights can leave it open.


def test_the_shared_students_the_list_and_the_seats(capsys, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "exams.csv").write_text(
        "student,exam\nAnn,Art\nAnn,Law\nBob,Art\nBob,Law\nCy,Math\nDi,Math\n"
    )
    (tmp_path / "days.csv").write_text("vertex,colors\nArt,Mon Tue\n")
    (tmp_path / "plan.csv").write_text("vertex,color\nArt,\nLaw,Mon\nMath,Tue\n")
    options = "--format memberships --vertex-table days.csv --colors Mon,Tue,Wed --capacity 4,3,2"
    assert run(f"explain exams.csv plan.csv Art {options}".split()) == 0
    lines = capsys.readouterr().out.splitlines()
    assert lines[:5] == [
        "Art is left out",
        "color Mon: Law (shares Ann, Bob)",
        "color Tue: no room for 2 more, with 2 of 3 taken",
        "color Wed: not on its list",
        "the cheapest way in gains 1, with 1 change:",
    ]
    assert run(f"explain exams.csv plan.csv Law {options} --json".split()) == 0
    found = json.loads(capsys.readouterr().out)
    assert (found["color"], found["moves"], found["reasons"]["Wed"]) == ("Mon", None, [])
    assert found["reasons"]["Tue"] == [{"kind": "capacity", "size": 2, "load": 2, "capacity": 3}]


def test_the_distance_and_the_separation():
    sites = load({"name": ["a", "b"], "lat": [52.0, 52.001], "lon": [4.0, 4.0]}, within="200m")
    found = explain(sites, {"a": 6}, "b", [1, 6, 8], separation=6)
    assert "color 8: a (on 6, must be 6 apart, 111 m away)" in str(found)
    assert (found.cost, found.moves[0][0], len(found.moves)) == (-1, "b", 2)


def test_a_result_states_its_colors_and_a_wrong_name_gets_advice():
    triangle = [("Art", "Law"), ("Law", "Math"), ("Math", "Art")]
    plan = solve(triangle, ["am", "pm"], required=["Art", "Law"])
    found = explain(triangle, plan, "Math", required=["Art", "Law"])
    assert (list(found.reasons), sorted(found.clash)) == (["am", "pm"], ["Art", "Law", "Math"])
    with pytest.raises(InputError, match="did you mean 'Math'"):
        explain(triangle, plan, "maths")
