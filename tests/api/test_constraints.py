"""Allowed colors, required vertices, names and weights through `solve` and `verify`, against brute force."""

import itertools
import json
from dataclasses import replace
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

from mkcs_exact import InputError, chromatic_number, load, solve, verify
from mkcs_exact.model.instance import Instance
from mkcs_exact.model.problem import Problem
from mkcs_exact.solver.methods import registry
from mkcs_exact.solver.methods.patches.method import Patches
from mkcs_exact.solver.methods.weighting import BallSearch
from tests.runs import solve_for
from tests.with_constraints import (
    as_bits,
    colorable_subsets,
    mixed_problem,
    optimal_sets,
    small_problem,
    stated,
)

TRIANGLE = [("a", "b"), ("b", "c"), ("a", "c")]


def assert_right(problem, result, optimum):
    if optimum is None:
        assert (result.status, result.feasible, result.coloring) == ("infeasible", False, {})
        colorable, clash = colorable_subsets(problem), as_bits(result.clash)
        assert problem.required[result.clash].all() and not colorable[clash]
        assert all(colorable[clash ^ 1 << vertex] for vertex in result.clash)
        return
    colors = np.array([result.coloring.get(vertex, -1) for vertex in range(problem.graph.n)])
    assert (result.status, result.value, result.upper_bound) == ("optimal", optimum, optimum)
    assert problem.is_proper(colors) and (colors[problem.required_mask] >= 0).all()


@pytest.mark.parametrize("strategy, count", [("auto", 160), ("cpsat", 48), ("sdp", 32), ("classes", 16)])
def test_every_strategy_and_switch_agrees_with_brute_force(tmp_path, request, strategy, count):
    if strategy in ("cpsat", "sdp"):
        request.getfixturevalue("without_waiting")
    for seed in range(count):
        problem = mixed_problem(seed)
        (instance, constraints), optimum = stated(problem), optimal_sets(problem)[0]
        switches = {"heuristics": bool(seed & 1), "presolve": bool(seed & 2), "leaves": bool(seed & 8)}
        proof = tmp_path / "proof.gz" if seed & 4 and strategy != "cpsat" else None
        options = {"strategy": strategy, "workers": 1 + seed % 2, "sdp_solver": "admm", "certificate": proof}
        assert_right(problem, solve(instance, problem.k, **constraints, **switches, **options), optimum)
        if proof:
            verification = verify(instance, proof, **constraints)
            assert verification.proved, (seed, verification.reason)
            assert (verification.infeasible, verification.upper_bound) == (optimum is None, optimum)


@pytest.mark.parametrize("seed", range(6))
def test_the_methods_for_large_graphs_keep_the_rules(monkeypatch, tmp_path, seed):
    """Small problems side by side, with presolve off, are one large piece whose optimum is known."""
    candidates = (small_problem(100 * seed + index, seed % 3 != 0, seed % 3 != 1) for index in range(2000))
    k = 2 + seed % 2
    solved = ((part, optimal_sets(part)[0]) for part in candidates if part.k == k)
    parts = list(itertools.islice(((part, best) for part, best in solved if best is not None), 32))
    graph, allowed, required = nx.Graph(), {}, []
    for index, (part, _) in enumerate(parts):
        constraints = stated(part)[1]
        graph.add_nodes_from(((index, v), {"w": w}) for v, w in enumerate(part.graph.weights.tolist()))
        graph.add_edges_from(((index, u), (index, v)) for u, v in part.graph.edges().tolist())
        allowed |= {(index, v): colors for v, colors in constraints["allowed"].items()}
        required += [(index, v) for v in constraints["required"]]
    kind = (BallSearch, Patches)[seed // 3]
    monkeypatch.setattr(registry, "lineup", lambda _: [kind])
    constraints, proof = {"allowed": allowed, "required": required}, tmp_path / "proof.gz"
    result = solve_for(30, graph, k, weight="w", **constraints, presolve=False, certificate=proof)
    assert result.feasible is not False and f"work_{kind.name}" in result.stats
    assert result.value <= sum(best for _, best in parts) <= result.upper_bound
    assert verify(graph, proof, "w", **constraints).upper_bound == result.upper_bound


def test_a_certificate_proves_nothing_false_under_other_rules(tmp_path):
    proof, refused = tmp_path / "proof.gz", 0
    for seed in range(40):
        problem, rng = mixed_problem(seed), np.random.default_rng(seed)
        instance, constraints = stated(problem)
        solve(instance, problem.k, **constraints, workers=1, presolve=bool(seed % 2), certificate=proof)
        n, k = problem.graph.n, problem.k
        for change in (
            {"allowed": None},
            {"required": None},
            {"allowed": (problem.allowed is None or problem.allowed) ^ (rng.random((n, k)) < 0.1)},
            {"required": problem.required_mask ^ (rng.random(n) < 0.2)},
        ):
            other = replace(problem, **change)
            verification = verify(instance, proof, **stated(other)[1])
            assert not verification or verification.value == optimal_sets(other)[0], seed
            refused += not verification
    assert refused > 40


def test_zero_and_decimal_weights_agree_with_brute_force(tmp_path):
    for seed in range(40):
        problem = mixed_problem(seed)
        tenths = np.random.default_rng(seed).integers(4, size=problem.graph.n)
        (instance, constraints), best = stated(problem), optimal_sets(problem, tenths)[0]
        weights = (tenths / 10).tolist()
        result = solve(
            instance, problem.k, weights, **constraints, workers=1, certificate=tmp_path / "proof.gz"
        )
        assert_right(problem, result, None if best is None else best / 10)
        verification = verify(instance, tmp_path / "proof.gz", weights, **constraints)
        assert verification.infeasible if best is None else verification.upper_bound == best / 10
        (tmp_path / "answer.json").write_text(json.dumps(result.to_dict()))
        assert verify(instance, tmp_path / "answer.json", weights, **constraints).value == verification.value


def test_whole_weights_give_whole_values():
    result = solve(TRIANGLE, 2, {"a": 2.0, "b": 0, "c": 0})
    assert type(result.value) is type(result.upper_bound) is int
    assert (result.value, len(result.coloring)) == (2, 2)
    assert solve(TRIANGLE, 0, {"a": 0, "b": 0, "c": 0}).status == "optimal"


@pytest.mark.filterwarnings("ignore:the weights are too fine")
def test_weights_that_must_be_rounded_still_get_a_true_optimum(tmp_path):
    for seed in range(12):
        problem = mixed_problem(seed)
        weights = np.random.default_rng(seed).random(problem.graph.n).round(17).tolist()
        exact = np.array([int(Fraction(repr(weight)) * 10**17) for weight in weights])
        (instance, constraints), best = stated(problem), optimal_sets(problem, exact)[0]
        result = solve(
            instance, problem.k, weights, **constraints, workers=1, certificate=tmp_path / "proof.gz"
        )
        assert_right(problem, result, None if best is None else best / 10**17)
        verification = verify(instance, tmp_path / "proof.gz", weights, **constraints)
        assert verification.infeasible if best is None else verification.optimal
    assert [path.name for path in tmp_path.iterdir()] == ["proof.gz"]


def test_a_difference_below_the_rounding_is_not_called_optimal():
    for weights in ([10**14, 0.011, 0.012], [10**14, 0.012, 0.011]):
        with pytest.warns(UserWarning, match="too fine"):
            result = solve(nx.Graph({0: [], 1: [2]}), 1, dict(enumerate(weights)))
        assert result.status == "rounded"
        assert result.value < result.upper_bound >= 10**14 + 0.012


def test_colors_have_names_and_keep_their_indices():
    result = solve(TRIANGLE, [1, 6, 11, 13], allowed={"a": 11, "b": ["6", 11], "c": []})
    assert (result.coloring, result.classes) == ({"a": 2, "b": 1}, [[], ["b"], ["a"], []])
    assert (result.color_names, result.to_dict()["color_names"]) == ([1, 6, 11, 13], ["1", "6", "11", "13"])


@pytest.mark.parametrize(
    "k, constraints, cause",
    [
        (2, {"allowed": {"a": [2]}}, r"allowed\['a'\]: 2 is not a color; the colors are 0 to 1"),
        (2, {"allowed": {"a": [-1]}}, "-1 is not a color"),
        (2, {"allowed": {"a": [True]}}, "True is not a color"),
        (["red"], {"allowed": {"a": [0]}}, "0 is not a color; the colors are 'red'"),
        (["red", "red"], {}, "named twice"),
        (2, {"allowed": [("a", [0])]}, "must map vertices"),
        (2, {"required": "a"}, "must be a list"),
        (2, {"required": [["a"]]}, "not a vertex"),
        (None, {}, "-k or --colors"),
        (2, {"target": "most"}, "the target must be"),
        (2, {"target": float("nan")}, "the target must be"),
    ],
)
def test_bad_constraints_are_refused(k, constraints, cause):
    with pytest.raises(InputError, match=cause):
        solve(nx.Graph(TRIANGLE), k, **constraints)


def test_a_run_without_a_valid_coloring_says_so(tmp_path):
    graph, proof = nx.mycielski_graph(6), tmp_path / "proof.gz"
    result = solve(graph, 5, required=list(graph), time_limit=0, certificate=proof)
    assert (result.status, result.feasible, result.coloring, result.value) == ("time_limit", None, {}, 0)
    assert "no coloring of all required vertices was found" in str(result)
    verification = verify(graph, proof, required=list(graph))
    assert verification.proved and verification.value is None and not verification.optimal


def test_a_target_ends_the_search_either_way(tmp_path):
    graph = nx.gnp_random_graph(300, 0.1, seed=1)
    reached, missed = (solve(graph, 3, target=target, workers=1) for target in (120.5, "all"))
    assert (reached.status, reached.target_reached) == ("target_reached", True) and reached.value > 120
    assert (missed.status, missed.target_reached) == ("target_ruled_out", False) and missed.upper_bound < 300
    assert solve("petersen", 3, target="all").to_dict()["target_reached"] is True


def test_the_target_all_counts_vertices_that_weigh_nothing(tmp_path):
    for seed in range(40):
        problem, seen = mixed_problem(seed), []
        tenths = np.random.default_rng(seed).integers(3, size=problem.graph.n) * (
            np.arange(problem.graph.n) > 0
        )
        (instance, constraints), best = stated(problem), optimal_sets(problem, tenths)[0]
        result = solve(
            instance, problem.k, tenths / 10, **constraints, target="all", workers=1, progress=seen.append
        )
        assert result.target_reached == colorable_subsets(problem)[-1] == (not result.removed)
        if best is None:
            assert not result.feasible
        else:
            assert all(each.value <= best / 10 <= each.upper_bound for each in [*seen, result])
            assert (result.status == "optimal") == (
                bool(result.feasible) and result.value == result.upper_bound
            )
    with pytest.raises(InputError, match="require every vertex"):
        solve(TRIANGLE, 2, [0, 1, 1], target="all", certificate=tmp_path / "proof.gz")


def test_a_callback_that_keeps_raising_keyboard_interrupt_still_gets_its_answer():
    def interrupt(progress):
        raise KeyboardInterrupt

    graph = nx.gnp_random_graph(300, 0.1, seed=1)
    assert solve(graph, 3, progress=interrupt).status == "interrupted"
    assert chromatic_number(graph, progress=interrupt).status == "interrupted"
    assert solve(TRIANGLE, 3, progress=interrupt).value == 3


def test_a_run_with_rules_resumes_and_is_certified(tmp_path):
    rng = np.random.default_rng(0)
    graph = load(nx.gnp_random_graph(48, 0.25, seed=0)).graph
    problem = Problem(graph, 3, rng.random((48, 3)) < 0.9, np.arange(48) < 4)
    instance, constraints = stated(problem)
    files = {"checkpoint": tmp_path / "saved", "certificate": tmp_path / "proof.gz"}
    assert solve_for(4, instance, **constraints, **files).status == "time_limit"
    with pytest.raises(InputError, match="checkpoint"):
        solve(Instance(graph, range(48)), 3, **files)
    result = solve(instance, 3, **constraints, **files, workers=2)
    verification = verify(instance, files["certificate"], **constraints)
    assert verification.optimal and verification.value == result.value
