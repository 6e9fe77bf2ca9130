"""Class branching against brute force. Good prices close small graphs at once, so most tests spoil them."""

import itertools
from collections import Counter

import networkx as nx
import numpy as np
import pytest

from mkcs_exact import solve, verify
from mkcs_exact.algorithms.bits.rows import pack, unpack
from mkcs_exact.model.graph import UNCOLORED
from mkcs_exact.model.instance import Instance
from mkcs_exact.model.node import Node
from mkcs_exact.model.problem import Problem
from mkcs_exact.solver.methods.classes import depth, listing
from mkcs_exact.solver.methods.classes.dominance import automorphisms, one_per_orbit, within_caps
from mkcs_exact.solver.methods.classes.method import RULES, ClassBranching
from mkcs_exact.solver.search.explore import explore
from mkcs_exact.solver.search.task import Incumbent, Settings, Task
from tests.oracle import brute_force, from_networkx, small_graph
from tests.solver.methods.driving import node_optimum
from tests.solver.methods.spoiling import spoil_prices

COMBINATIONS = [rules for size in range(6) for rules in itertools.combinations(sorted(RULES), size)]


@pytest.fixture
def poor_prices(monkeypatch):
    spoil_prices(monkeypatch)


def search(graph, k, rules, floor, budget, required=None):
    """The best value, when told that `floor` is reached. Just below the optimum, any bad prune shows."""
    problem, settings = (
        Problem(graph, k, None, required),
        Settings(switched_off=frozenset(RULES) - set(rules)),
    )
    incumbent = Incumbent(problem, np.full(graph.n, UNCOLORED))
    incumbent.value = floor
    method, nodes, stats = ClassBranching(problem, settings, {}), [Node.root(problem)], Counter()
    serials = itertools.count(1)
    while nodes:
        task = Task(incumbent, next(serials), budget, lambda: False, idle_workers=2)
        nodes = explore(method, nodes, task)
        stats += task.stats
    return problem.value(incumbent.colors), stats


@pytest.mark.parametrize("rules", COMBINATIONS, ids="+".join)
def test_rules_alone_and_combined(rules, poor_prices):
    stats = Counter()
    first = 20 * COMBINATIONS.index(rules)
    for seed in range(first, first + 24):
        # Without the rules, a fourth color makes some of these trees large.
        graph, k = (
            small_graph(seed, weighted=seed % 4 == 3),
            2 + seed % (3 if {"catalog", "cap"} <= set(rules) else 2),
        )
        optimum = brute_force(graph, k)
        value, counts = search(graph, k, rules, 0 if seed % 5 == 0 else optimum - 1, 1 if seed % 2 else 10**6)
        assert value == optimum, seed
        stats += counts
    assert stats["classes_listed"] > 30
    assert "groups" in rules or not stats["group_cuts"]
    assert stats["group_cuts"] or "groups" not in rules or "catalog" in rules
    assert (stats["classes_completed"] > 0) == ("catalog" in rules)


def test_certificates_of_deep_trees_verify(poor_prices, tmp_path):
    for seed in range(80):
        graph, k = small_graph(seed, weighted=seed % 4 == 3), 2 + seed % 3
        instance, path = Instance(graph, range(graph.n)), tmp_path / "proof.gz"
        solve(instance, k, strategy="classes", workers=1, heuristics=False, presolve=False, certificate=path)
        verification = verify(instance, path)
        assert (verification.value, verification.upper_bound) == (brute_force(graph, k),) * 2, seed


@pytest.mark.parametrize(
    ("network", "k"),
    [
        (nx.gnp_random_graph(44, 0.2, seed=1), 3),
        (nx.gnp_random_graph(60, 0.2, seed=2), 2),
        (nx.gnp_random_graph(40, 0.5, seed=3), 5),
        (nx.circulant_graph(37, [1, 5, 6, 11]), 3),
        (nx.kneser_graph(7, 2), 4),
        (nx.mycielski_graph(5), 3),
    ],
)
def test_larger_graphs_against_the_checker(network, k, tmp_path):
    result = solve(
        network, k, strategy="classes", workers=1, heuristics=False, certificate=tmp_path / "proof.gz"
    )
    verification = verify(network, tmp_path / "proof.gz")
    assert verification.optimal and verification.value == result.value
    graph = from_networkx(network)
    assert search(graph, k, RULES, result.value - 1, 10**6)[0] == result.value


@pytest.mark.parametrize("weighted", [False, True])
def test_the_catalog_changes_no_optimum_at_any_depth(weighted, monkeypatch):
    """These graphs are past brute force, and large enough for a catalog to be deepened."""
    steps, further_depth = [], depth.further_depth
    monkeypatch.setattr(
        listing, "further_depth", lambda *rest: steps.append(further_depth(*rest)) or steps[-1]
    )
    monkeypatch.setattr(depth, "_FIRST_DEPTH", 0.05)
    for seed in range(16):
        k, weights = 3 + seed % 4, np.random.default_rng(seed).integers(1, 30 if weighted else 2, 40)
        graph = from_networkx(nx.gnp_random_graph(40, 0.09 * k, seed=seed), weights)
        optimum = search(graph, k, set(RULES) - {"catalog"}, 0, 10**6)[0]
        for floor in (0, optimum - 1):
            assert search(graph, k, RULES, floor, 10**6)[0] == optimum, seed
    assert any(steps)


def test_one_set_of_an_orbit_stays_and_it_is_the_greatest():
    cycle = from_networkx(nx.cycle_graph(70))
    generators = automorphisms(cycle.matrix(), cycle.weights, np.ones(70, bool))
    pairs = np.array([np.isin(np.arange(70), [v, (v + gap) % 70]) for gap in (2, 3) for v in range(70)])
    kept = unpack(one_per_orbit(pack(pairs), generators), 70)
    assert sorted(np.flatnonzero(members).tolist() for members in kept) == [[66, 69], [67, 69]]


def test_weights_break_symmetry():
    cycle = from_networkx(nx.cycle_graph(5), [1, 2, 3, 1, 1])
    assert len(automorphisms(cycle.matrix(), cycle.weights, np.ones(5, bool))) == 0


def test_the_cap_breaks_ties_by_the_highest_vertex():
    singles = pack(np.eye(130, dtype=bool))
    prices = np.ones((1, 130), np.int64)
    prices[0, [0, 129]] = 2, 0
    kept = unpack(within_caps(singles, prices, singles[63:64]), 130)
    assert kept.argmax(axis=1).tolist() == [*range(1, 64), 129]


def test_required_vertices_with_certificates(poor_prices, tmp_path):
    path, infeasible = tmp_path / "proof.gz", 0
    for seed in range(90):
        graph, k = small_graph(seed, weighted=seed % 4 == 3), 1 + seed % 4
        required = (np.random.default_rng(seed).random(graph.n) < 0.25) | (np.arange(graph.n) == 0)
        optimum = node_optimum(graph, k, Node.root(Problem(graph, k, None, required)))
        infeasible += optimum == 0
        assert search(graph, k, RULES, max(0, optimum - 1), 1, required)[0] == optimum, seed
        if optimum and seed % 3 == 0:
            instance, rules = Instance(graph, range(graph.n)), {"required": np.flatnonzero(required).tolist()}
            options = {"strategy": "classes", "workers": 1, "heuristics": False, "presolve": False}
            solve(instance, k, certificate=path, **options, **rules)
            verification = verify(instance, path, **rules)
            assert (verification.value, verification.upper_bound) == (optimum, optimum), seed
    assert infeasible
