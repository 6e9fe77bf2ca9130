import networkx as nx
import pytest

from mkcs_exact.model.node import Node
from mkcs_exact.model.problem import Problem
from mkcs_exact.solver.methods.backtracking import deepening, method
from mkcs_exact.solver.methods.backtracking.method import RULES, Backtracking
from mkcs_exact.solver.search.explore import explore
from mkcs_exact.solver.search.task import Settings, Task
from tests.oracle import brute_force, from_networkx, small_graph
from tests.solver.methods.driving import (
    empty_incumbent,
    node_optimum,
    random_node,
    run_alone,
    subsets,
    with_huge_weights,
)


@pytest.mark.parametrize("budget", [1, 10**6])
@pytest.mark.parametrize("weighted", [False, True])
def test_agrees_with_brute_force(budget, weighted):
    for seed in range(150):
        graph, k = small_graph(seed, weighted), 1 + seed % 4
        run_alone(Backtracking, Problem(graph, k), budget, brute_force(graph, k))


@pytest.mark.parametrize("off", subsets(RULES), ids=lambda off: "without " + "+".join(sorted(off)))
def test_rules_alone_and_combined(off, monkeypatch):
    monkeypatch.setattr(method, "_FIRST_TRY_WORK", 0)
    for seed in range(70):
        graph, k = small_graph(seed, seed % 3 == 0), 1 + seed % 4
        run_alone(Backtracking, Problem(graph, k), 22, brute_force(graph, k), switched_off=off)


def test_huge_weights():
    for seed in range(100):
        graph, k = with_huge_weights(small_graph(seed), seed), 1 + seed % 3
        run_alone(Backtracking, Problem(graph, k), 22, brute_force(graph, k))


def test_continues_any_node():
    for seed in range(300):
        graph, k = small_graph(seed, seed % 3 == 0), 1 + seed % 4
        node = random_node(graph, k, seed)
        run_alone(Backtracking, Problem(graph, k), 22, node_optimum(graph, k, node), node)


@pytest.mark.parametrize("hopeless_growth", [0, 15])
def test_deepening_lowers_the_bound_step_by_step(monkeypatch, hopeless_growth):
    monkeypatch.setattr(deepening, "_HOPELESS_GROWTH", hopeless_growth)
    problem = Problem(from_networkx(nx.mycielski_graph(7)), 3)
    incumbent, nodes, bounds = empty_incumbent(problem), [Node.root(problem)], set()
    while nodes:
        bounds.add(max(node.bound for node in nodes))
        nodes = explore(Backtracking(problem, Settings(), {}), nodes, Task(incumbent, 1, 200, lambda: False))
    assert incumbent.value == 83 <= min(bounds) and len(bounds) > 4
