import pytest

from mkcs_exact.bounds import rank_separation
from mkcs_exact.search.methods import cuts
from mkcs_exact.search.methods.cuts import BranchAndCut
from mkcs_exact.search.task import Problem
from tests.oracle import brute_force, small_graph
from tests.search.methods.driving import run_alone, with_huge_weights


@pytest.mark.parametrize("certify", [False, True])
@pytest.mark.parametrize("weighted", [False, True])
def test_agrees_with_brute_force(certify, weighted):
    for seed in range(140):
        graph, k = small_graph(seed, weighted), 1 + seed % 4
        problem = Problem(graph, k, seed, heuristics=False, certify=certify)
        run_alone(BranchAndCut, problem, 1 if seed % 5 == 0 else 10**6, brute_force(graph, k))


def test_huge_weights():
    for seed in range(100):
        graph, k = with_huge_weights(small_graph(seed), seed), 1 + seed % 3
        run_alone(BranchAndCut, Problem(graph, k), 10**6, brute_force(graph, k))


def test_the_ascent_hands_over_to_the_simplex_method(monkeypatch):
    monkeypatch.setattr(cuts, "_ASCENT_VERTICES", 0)
    for seed in range(80):
        graph, k = small_graph(seed, seed % 3 == 0), 1 + seed % 4
        run_alone(BranchAndCut, Problem(graph, k), 1 if seed % 5 == 0 else 10**6, brute_force(graph, k))


def test_backtracking_decides_what_the_search_for_cores_cannot(monkeypatch):
    monkeypatch.setattr(rank_separation, "_CORE_STEPS", 0)
    for seed in range(80):
        graph, k = small_graph(seed, seed % 3 == 0), 2 + seed % 2
        run_alone(BranchAndCut, Problem(graph, k), 10**6, brute_force(graph, k))
