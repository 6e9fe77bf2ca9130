import copy

import networkx as nx
import numpy as np
import pytest

from mkcs_exact import InputError, solve, verify
from mkcs_exact.api.solving import solve_instance
from mkcs_exact.model.graph import MAX_TOTAL_WEIGHT
from mkcs_exact.model.instance import Instance
from mkcs_exact.model.options import STRATEGIES, Options
from tests.oracle import brute_force, from_networkx, small_graph

BARE = {"heuristics": False, "leaves": False, "presolve": False}
SETTINGS = [{}, BARE, {"heuristics": False}, {"heuristics": False, "presolve": False}]


def as_instance(graph):
    return Instance(graph, range(graph.n))


def assert_optimal(result, graph, k):
    optimum = brute_force(graph, k)
    assert (result.status, result.value, result.upper_bound) == ("optimal", optimum, optimum)
    colors = np.array([result.coloring.get(vertex, -1) for vertex in range(graph.n)])
    assert graph.is_proper(colors, k) and graph.value(colors) == optimum


@pytest.mark.parametrize("strategy", STRATEGIES)
@pytest.mark.parametrize("setting", range(len(SETTINGS)))
def test_every_strategy_agrees_with_brute_force(strategy, setting, request):
    if strategy != "auto":
        request.getfixturevalue("without_waiting")
    for seed in range(56 * setting, 56 * setting + 56):
        graph, k = small_graph(seed, weighted=seed % 2), 1 + seed // 2 % 4
        assert_optimal(
            solve(as_instance(graph), k, strategy=strategy, workers=1, **SETTINGS[setting]), graph, k
        )


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_huge_and_lopsided_weights(strategy):
    for seed in range(12):
        graph, random = small_graph(seed), np.random.default_rng(seed)
        heavy = MAX_TOTAL_WEIGHT // 15 - random.integers(0, 3, graph.n)
        graph = graph.with_weights(np.where(random.random(graph.n) < seed % 2 / 2, 1, heavy))
        assert_optimal(solve(as_instance(graph), 2, strategy=strategy, workers=1, **BARE), graph, 2)


def test_theta_branching_on_admm_and_with_two_workers():
    solves = 0
    for seed in range(20):
        graph = small_graph(seed, weighted=seed % 2)
        result = solve(as_instance(graph), 2, strategy="sdp", sdp_solver="admm", workers=2, **BARE)
        assert_optimal(result, graph, 2)
        solves += result.stats["sdp_solves"]
    assert solves > 20


@pytest.mark.parametrize("strategy", STRATEGIES)
@pytest.mark.parametrize("options", [{}, BARE])
@pytest.mark.parametrize(
    ("network", "k", "value"),
    [
        (nx.Graph(), 0, 0),
        (nx.Graph(), 3, 0),
        (nx.petersen_graph(), 0, 0),
        (nx.petersen_graph(), 10, 10),
        (nx.petersen_graph(), 10**30, 10),
        (nx.empty_graph(7), 1, 7),
        (nx.complete_graph(9), 8, 8),
        (nx.disjoint_union(nx.complete_graph(3), nx.empty_graph(4)), 2, 6),
    ],
)
def test_edge_cases(network, k, value, strategy, options, tmp_path):
    path = None if strategy == "cpsat" or k > 10 else tmp_path / "proof.gz"
    result = solve(network, k, strategy=strategy, certificate=path, **options)
    assert (result.status, result.value, result.upper_bound, len(result.coloring)) == (
        "optimal",
        value,
        value,
        value,
    )
    assert path is None or verify(network, path).optimal


def test_labels_and_weights_are_the_users_and_nothing_is_printed_or_changed(capfd):
    network = nx.complete_graph(["a", (1, 2), frozenset(), 3.5])
    nx.set_node_attributes(network, dict(zip(network, [5, 1, 7, 2], strict=True)), "profit")
    before = copy.deepcopy(network)
    result = solve(network, 2, weight="profit")
    assert (result.value, set(result.coloring)) == (12, {"a", frozenset()})
    assert nx.utils.graphs_equal(network, before)
    assert capfd.readouterr() == ("", "")


def test_a_self_loop_is_dropped_with_a_warning():
    with pytest.warns(UserWarning, match="self-loop"):
        assert solve(nx.Graph([(1, 1), (1, 2)]), 2).value == 2


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_a_stopped_run_has_a_valid_interval(strategy):
    network = nx.gnp_random_graph(300, 0.1, seed=1)
    planted = range(150)
    network.remove_edges_from([(u, v) for u, v in network.subgraph(planted).edges if (u - v) % 3 == 0])
    result = solve(network, 3, strategy=strategy, time_limit=0.3)
    assert result.status == "time_limit"
    assert result.value < result.upper_bound >= len(planted)
    assert all(result.coloring[u] != result.coloring[v] for u, v in result.subgraph.edges)


def test_a_range_passes_its_answer_on():
    instance = as_instance(from_networkx(nx.gnp_random_graph(70, 0.5, seed=1)))
    first = solve_instance(instance, 2, Options())
    second = solve_instance(instance, 3, Options(time_limit=0, heuristics=False), previous=first)
    assert first.value <= second.value <= second.upper_bound <= first.value * 3 // 2


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"k": -1}, "k must be"),
        ({"k": 2.5}, "k must be"),
        ({"k": True}, "k must be"),
        ({"strategy": "best"}, "strategy"),
        ({"time_limit": float("nan")}, "time limit"),
        ({"workers": 0}, "workers"),
        ({"seed": -1}, "seed"),
        ({"progress": 3}, "progress"),
        ({"certificate": 3}, "certificate"),
        ({"checkpoint": 3}, "checkpoint"),
        ({"strategy": "cpsat", "certificate": "proof.gz"}, "not a proof"),
    ],
)
def test_bad_arguments_are_named(arguments, cause):
    with pytest.raises(InputError, match=cause):
        solve(nx.petersen_graph(), **{"k": 2} | arguments)
