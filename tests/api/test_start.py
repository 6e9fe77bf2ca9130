"""A start and a gap."""

import warnings
from fractions import Fraction

import networkx as nx
import pytest

from mkcs_exact import solve, verify
from tests.small_plans import SmallPlan, as_mapping

pytestmark = pytest.mark.filterwarnings("ignore:.*rounded")


@pytest.mark.parametrize("seed", range(300, 360))
def test_a_start_is_never_lost_and_a_broken_one_gets_a_warning(seed):
    case = SmallPlan(seed)
    start = case.any_coloring()
    rows = (case.valid == start).all(axis=1)
    options = {"time_limit": None if seed % 2 else 0, "heuristics": False, "workers": 1, **case.arguments}
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result = solve(case.graph, case.k, start=as_mapping(start), **options)
    assert any("the start is repaired" in str(each.message) for each in caught) != rows.any()
    if result.feasible or rows.any():
        value = case.values[case.place(result.coloring)]
        assert value >= case.values[rows].max(initial=0)
        assert result.status != "optimal" or value == case.values.max()


@pytest.mark.parametrize("options", [{}, {"presolve": False}, {"target": "all"}, {"strategy": "cpsat"}])
def test_a_start_outlasts_a_time_limit_of_0(options):
    """The planted classes are far larger than what a greedy coloring finds."""
    graph = nx.gnp_random_graph(150, 0.5, seed=1)
    start = {vertex: vertex % 3 for vertex in range(60)}
    graph.remove_edges_from([(u, v) for u, v in graph.edges if max(u, v) < 60 and u % 3 == v % 3])
    weights = [1] * 149 + [0]
    assert solve(graph, 3, weights, time_limit=0, start=start, **options).value >= 60


def test_the_warning_names_what_was_wrong_and_a_required_vertex_is_put_in():
    options = {"required": ["c"], "allowed": {"d": [1]}, "heuristics": False, "time_limit": 0}
    with pytest.warns(UserWarning, match="the start is repaired") as caught:
        result = solve(
            list(map(tuple, ["ab", "bc", "ca", "de"])),
            2,
            start={"a": 0, "b": 1, "d": 0, "e": 0, "gone": 1},
            **options,
        )
    for cause in ("lacks 1 vertex: gone", "d and e clash", "d has the color 0, which", "c is required"):
        assert cause in str(caught[0].message)
    assert result.value == 4 and "c" in result.coloring


def test_a_start_goes_into_the_certificate(tmp_path):
    best = solve("myciel4", 3)
    result = solve(
        "myciel4", 3, time_limit=0, heuristics=False, start=best, certificate=tmp_path / "proof.gz"
    )
    assert verify("myciel4", tmp_path / "proof.gz").value == result.value == best.value
    assert result.run["source"] == "myciel4" and result.to_dict()["run"]["time_limit"] == 0


@pytest.mark.parametrize("weight", [None, lambda vertex: 1 + vertex / 7])
def test_a_gap_stops_a_search_that_would_not_end(weight):
    result = solve(nx.gnp_random_graph(400, 0.03, seed=1), 3, weight, gap=0.45, workers=1)
    value, bound = Fraction(result.value), Fraction(result.upper_bound)
    assert result.status == "gap_reached" and 0 < (bound - value) / bound <= Fraction(45, 100)


def test_a_gap_of_0_asks_for_the_optimum_and_one_of_1_still_for_the_required_vertices():
    assert solve("petersen", 2, gap=0).status == "optimal"
    assert solve(nx.cycle_graph(5), 2, gap=1, required=range(5)).status == "infeasible"
