import pytest

from mkcs_exact.model.problem import Problem
from mkcs_exact.solver.methods.cpsat.method import CpSat, settle
from mkcs_exact.solver.search.task import SECOND, Task
from tests.oracle import brute_force, small_graph
from tests.solver.methods.driving import (
    empty_incumbent,
    node_optimum,
    random_node,
    run_alone,
    with_huge_weights,
)


@pytest.mark.parametrize("weighted", [False, True])
def test_agrees_with_brute_force(weighted):
    for seed in range(70):
        graph, k = small_graph(seed, weighted), 1 + seed % 4
        problem = Problem(graph, k)
        run_alone(CpSat, problem, SECOND // 10, brute_force(graph, k), heuristics=seed % 3 == 0)


def test_huge_weights():
    for seed in range(60):
        graph, k = with_huge_weights(small_graph(seed), seed), 1 + seed % 3
        run_alone(CpSat, Problem(graph, k), SECOND, brute_force(graph, k))


def test_settles_any_node():
    for seed in range(150):
        graph, k = small_graph(seed, seed % 3 == 0), 1 + seed % 4
        problem, node = Problem(graph, k), random_node(graph, k, seed)
        task = Task(empty_incumbent(problem), 1, SECOND, lambda: False)
        assert settle(problem, node, task, SECOND, seed)
        assert task.incumbent.value == node_optimum(graph, k, node)
