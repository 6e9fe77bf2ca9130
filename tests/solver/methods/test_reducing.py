import shutil
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

from mkcs_exact import load, solve, verify
from mkcs_exact.model.node import Node
from mkcs_exact.model.problem import Problem
from mkcs_exact.solver.methods.reducing.method import RULES, BranchAndReduce
from mkcs_exact.solver.methods.swaps import SwapSearch
from mkcs_exact.solver.search.explore import explore
from mkcs_exact.solver.search.task import Settings, Task
from tests.oracle import brute_force, from_networkx, small_graph
from tests.runs import assert_certified, instance_of, saved_state
from tests.solver.methods.driving import empty_incumbent, run_alone, subsets, with_huge_weights

STORED = Path(__file__).parents[1] / "presolve" / "version3"


def with_ties(n, degree, seed):
    network = nx.random_regular_graph(degree, n, seed)
    for one, other in list(network.edges)[::3]:
        network.remove_edge(one, other)
        nx.add_path(network, [one, len(network), other])
    return network


@pytest.mark.parametrize("switched_off", subsets(RULES), ids=lambda names: "+".join(sorted(names)))
def test_rules_alone_and_combined_against_brute_force(switched_off):
    for seed in range(14):
        graph = small_graph(seed, weighted=seed % 2)
        weights = np.random.default_rng(seed).integers(1, 2 + seed % 4, 9)
        tied = from_networkx(with_ties(6, 3, seed), weights)
        for own, k in ((with_huge_weights(graph, seed) if seed % 5 == 0 else graph, 1), (tied, 2)):
            run_alone(BranchAndReduce, Problem(own, k), 500, brute_force(own, k), switched_off=switched_off)


@pytest.mark.parametrize("k", [1, 2])
@pytest.mark.parametrize("weighted", [False, True])
def test_it_branches_and_splits_and_the_checker_agrees(k, weighted, tmp_path, monkeypatch):
    monkeypatch.setattr(BranchAndReduce, "_leaf_size", 40)
    parts = [
        nx.random_regular_graph(5, n, n) if k == 1 else with_ties(n // 2, 5, n) for n in (40, 100 - 20 * k)
    ]
    network = nx.disjoint_union_all([*parts, parts[0]])
    instance = instance_of(
        network, np.random.default_rng(0).integers(8, 12, len(network)) if weighted else None
    )
    options = {"workers": 1, "presolve": False, "heuristics": False, "certificate": tmp_path / "proof.gz"}
    result = solve(instance, k, methods=["reducing"], **options)
    assert result.stats["parts_split_off"] and result.nodes > 2
    assert verify(instance, options["certificate"]).optimal


@pytest.mark.parametrize("k", [1, 2])
def test_the_stored_proof_holds_and_the_stored_checkpoint_goes_on(k, tmp_path):
    instance = load(STORED / f"reducible-{k}.col")
    stored = verify(instance, STORED / f"reducible-{k}.gz")
    checkpoint = shutil.copy(STORED / f"reducible-{k}.checkpoint", tmp_path)
    rules = [record.rule for record in saved_state(checkpoint).plan]
    assert set(rules) >= ({"crown", "struction"} if k == 1 else {"separators"})
    files = {"checkpoint": checkpoint, "certificate": tmp_path / "proof.gz"}
    result = solve(instance, k, workers=1, methods=["reducing"], **files)
    assert stored.optimal and (result.status, result.value) == ("optimal", stored.value)
    assert_certified(instance, files["certificate"], result)


def test_the_swaps_find_the_optimum_of_small_graphs():
    for seed in range(20):
        problem = Problem(small_graph(seed, weighted=seed % 2), 1)
        task = Task(empty_incumbent(problem), seed, 2000, lambda: False)
        explore(SwapSearch(problem, Settings(), {}), [Node.root(problem)], task)
        assert task.incumbent.value == brute_force(problem.graph, 1)
