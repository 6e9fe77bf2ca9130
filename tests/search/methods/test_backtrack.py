import pytest

from mkcs_exact.search.methods.backtrack import Backtracking
from mkcs_exact.search.task import Problem
from tests.oracle import brute_force, small_graph
from tests.search.methods.driving import node_optimum, random_node, run_alone, with_huge_weights


@pytest.mark.parametrize("budget", [1, 10**6])
@pytest.mark.parametrize("weighted", [False, True])
def test_agrees_with_brute_force(budget, weighted):
    for seed in range(250):
        graph, k = small_graph(seed, weighted), 1 + seed % 4
        run_alone(Backtracking, Problem(graph, k, heuristics=False), budget, brute_force(graph, k))


def test_huge_weights():
    for seed in range(100):
        graph, k = with_huge_weights(small_graph(seed), seed), 1 + seed % 3
        run_alone(Backtracking, Problem(graph, k), 22, brute_force(graph, k))


def test_continues_any_node():
    for seed in range(300):
        graph, k = small_graph(seed, seed % 3 == 0), 1 + seed % 4
        node = random_node(graph, k, seed)
        run_alone(Backtracking, Problem(graph, k), 22, node_optimum(graph, k, node), node)
