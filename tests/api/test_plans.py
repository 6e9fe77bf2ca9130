"""Capacities, separations and groups through `solve`, `all_optima` and `verify`, against brute force."""

import networkx as nx
import pytest

from mkcs_exact import InputError, all_optima, solve, verify
from tests.with_plans import small_plan

TRIANGLE = [("a", "b"), ("b", "c"), ("a", "c")]


def assert_right(plan, result):
    optimum = plan.optimal_sets()[0]
    if optimum is None:
        assert (result.status, result.coloring) == ("infeasible", {})
        sets, clash = plan.colorable_sets(), set(result.clash)
        assert clash <= set(plan.stated["required"]) and not any(clash <= own for own in sets)
        assert all(any(clash - {vertex} <= own for own in sets) for vertex in clash)
    else:
        assert (result.status, result.value, result.upper_bound) == ("optimal", optimum, optimum)
        assert plan.keeps(result.coloring)
    return optimum


def check_mix(seed, proof):
    """The low bits of the seed choose the constraints, and the next ones the switches."""
    plan, switches = small_plan(seed), {"heuristics": bool(seed & 64), "presolve": bool(seed & 128)}
    result = solve(
        plan.network, plan.colors, **plan.stated, **switches, workers=1 + (seed % 7 == 0), certificate=proof
    )
    optimum = assert_right(plan, result)
    verification = verify(plan.network, proof, **plan.stated)
    assert verification.proved, (seed, verification.reason)
    assert (verification.infeasible, verification.upper_bound) == (optimum is None, optimum)


@pytest.mark.parametrize("heuristics", [0, 1])
def test_every_mix_agrees_with_brute_force_and_is_certified(tmp_path, heuristics):
    for mix in range(64):
        if mix & 7:
            check_mix(
                mix + 64 * heuristics + 128 * ((mix.bit_count() + heuristics) % 2), tmp_path / "proof.gz"
            )


def test_cpsat_agrees_with_brute_force(without_waiting):
    options = {"strategy": "cpsat", "heuristics": False, "presolve": False, "workers": 1}
    for seed in range(257, 320, 5):
        plan = small_plan(seed)
        assert_right(plan, solve(plan.network, plan.colors, **plan.stated, **options))


def test_cpsat_orders_the_colors_rightly_beside_a_vertex_that_fits_nowhere(without_waiting):
    options = {"strategy": "cpsat", "heuristics": False, "presolve": False, "workers": 1}
    for seed in range(4):
        plan = small_plan(seed, ["capacity"])
        plan.stated = {"capacity": 4, "size": [5 if vertex % 3 == 2 else 1 for vertex in plan.network]}
        assert_right(plan, solve(plan.network, plan.colors, **plan.stated, **options))


def test_all_optima_are_listed_once():
    for seed in range(321, 384, 5):
        plan = small_plan(seed)
        found = list(all_optima(plan.network, plan.colors, **plan.stated, workers=1))
        assert all(plan.keeps(optimum.coloring) for optimum in found)
        assert sorted(sorted(optimum.coloring) for optimum in found) == sorted(
            map(sorted, plan.optimal_sets()[1])
        )


def test_a_target_is_decided_rightly():
    for seed in range(385, 448, 5):
        plan = small_plan(seed)
        optimum, total = plan.optimal_sets()[0], sum(plan.stated.get("weight", [1] * len(plan.network)))
        for target in (optimum or 0, (optimum or 0) + 1, "all"):
            result = solve(plan.network, plan.colors, **plan.stated, target=target, workers=1)
            if target == "all":
                assert result.target_reached == (frozenset(plan.network) in plan.colorable_sets())
            else:
                assert result.target_reached == (target == optimum)
            assert (optimum or 0) <= result.upper_bound <= total


@pytest.mark.parametrize("kind", ["capacity", "separation", "together"])
def test_a_certificate_is_refused_without_a_constraint_that_it_needs(tmp_path, kind):
    proof, refusals = tmp_path / "proof.gz", 0
    for seed in range(12):
        plan = small_plan(seed, [kind, *["capacity", "separation", "together"][seed % 4 : seed % 4 + 1]])
        value = solve(plan.network, plan.colors, **plan.stated, workers=1, certificate=proof).value
        del plan.stated[kind]
        if plan.optimal_sets()[0] > value:
            refusals += 1
            assert not verify(plan.network, proof, **plan.stated)
    assert refusals >= 4


@pytest.mark.parametrize(
    "stated, reason",
    [
        ({"capacity": 1}, "beyond its capacity"),
        ({"separation": 3}, "too near"),
        ({"together": [[0, 1]]}, "not together"),
    ],
)
def test_a_coloring_is_checked_against_the_constraints_given(tmp_path, stated, reason):
    solve(nx.path_graph(5), 2, certificate=tmp_path / "proof.gz")
    assert reason in verify(nx.path_graph(5), tmp_path / "proof.gz", **stated).reason
    assert verify(nx.path_graph(5), tmp_path / "proof.gz", capacity=3).optimal


def test_colors_lie_at_their_names_only_if_all_are_numbers():
    assert solve(TRIANGLE, [1, 6, 11], separation=5).value == 3
    assert solve(TRIANGLE, ["1", "6", "eleven"], separation=5).value == 1
    assert solve(TRIANGLE, ["2.412", "2.417", "2.432"], separation=0.02).value == 2


def test_each_color_keeps_its_own_capacity():
    result = solve(
        nx.empty_graph(3), ["x", "y", "z"], capacity={"z": 0.3, "y": 0, "x": 0}, size=[0.1, 0.2, 0.4]
    )
    assert result.coloring == {0: 2, 1: 2}


@pytest.mark.parametrize(
    "stated, message",
    [
        ({"capacity": -1}, "0 or more"),
        ({"capacity": float("nan")}, "0 or more"),
        ({"capacity": [1, 2]}, "2 for 3 colors"),
        ({"capacity": {0: 1}}, "has no capacity"),
        ({"capacity": {7: 1}}, "not a color"),
        ({"capacity": 1, "size": [1 / 3, 1 / 7, 100]}, "too fine"),
        ({"separation": 0}, "above 0"),
        ({"separation": "gap"}, "no column or attribute"),
        ({"together": ["a", "b"]}, "lists of vertices"),
        ({"together": [["a", "z"]]}, "not a vertex"),
        ({"separation": 2, "strategy": "sdp"}, "cannot honor"),
        ({"capacity": 1, "strategy": "classes"}, "cannot honor"),
    ],
)
def test_bad_constraints_are_refused(stated, message):
    with pytest.raises(InputError, match=message):
        solve(TRIANGLE, 3, **stated)


def test_real_plans(shared):
    exams = solve(shared / "real" / "exam-sta-f-83.col.gz", 13, capacity=400, size=True, workers=1)
    links = solve(shared / "plans" / "GEOM70.csv.gz", 25, separation="separation", workers=1)
    assert [(result.status, result.value) for result in (exams, links)] == [("optimal", 136), ("optimal", 60)]
