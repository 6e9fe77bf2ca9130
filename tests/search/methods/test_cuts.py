import pytest

from mkcs_exact.search.methods.cuts import BranchAndCut
from mkcs_exact.search.task import Problem
from tests.oracle import brute_force, small_graph
from tests.search.methods.driving import run_alone, with_huge_weights


@pytest.mark.parametrize("certify", [False, True])
@pytest.mark.parametrize("weighted", [False, True])
def test_agrees_with_brute_force(certify, weighted):
    for seed in range(210):
        graph, k = small_graph(seed, weighted), 1 + seed % 4
        problem = Problem(graph, k, seed, heuristics=False, certify=certify)
        run_alone(BranchAndCut, problem, 1 if seed % 5 == 0 else 10**6, brute_force(graph, k))


def test_huge_weights():
    for seed in range(100):
        graph, k = with_huge_weights(small_graph(seed), seed), 1 + seed % 3
        run_alone(BranchAndCut, Problem(graph, k), 10**6, brute_force(graph, k))
