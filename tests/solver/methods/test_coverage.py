import pytest

from mkcs_exact.model.node import Node
from mkcs_exact.model.problem import Problem
from mkcs_exact.solver.methods import coverage
from mkcs_exact.solver.methods.coverage import Coverage
from mkcs_exact.solver.search.explore import explore
from mkcs_exact.solver.search.task import Settings, Task
from tests.oracle import brute_force, maximal_stable_sets, small_graph
from tests.solver.methods.driving import empty_incumbent, with_huge_weights


@pytest.mark.parametrize("steps", [0, 3, 300])
def test_it_finds_the_optimum_at_any_prices_and_its_bound_holds_at_every_pause(monkeypatch, steps):
    monkeypatch.setattr(coverage, "_ROOT_STEPS", steps)
    for seed in range(60):
        graph, k = small_graph(seed, weighted=seed % 3 == 1), 1 + seed % 4
        problem = Problem(with_huge_weights(graph, seed) if seed % 3 == 2 else graph, k)
        optimum, incumbent = brute_force(problem.graph, k), empty_incumbent(problem)
        method, nodes = Coverage(problem, Settings(), {}), [Node.root(problem)]
        while nodes:
            nodes = explore(method, nodes, Task(incumbent, 1, 200, lambda: False))
            assert max([incumbent.value, *(node.bound for node in nodes)]) >= optimum
        assert incumbent.value == optimum


def test_it_lists_each_maximal_stable_set_once():
    for graph in map(small_graph, range(30)):
        assert sorted(coverage.maximal_stable_sets(graph)) == maximal_stable_sets(graph).tolist()


def test_with_too_many_sets_it_keeps_its_node_and_asks_for_no_more_work(monkeypatch):
    monkeypatch.setattr(coverage, "_MOST_SETS", 1)
    problem = Problem(small_graph(0), 2)
    task = Task(empty_incumbent(problem), 1, 1000, lambda: False)
    (node,) = explore(Coverage(problem, Settings(), {}), [Node.root(problem)], task)
    assert node.bound == problem.graph.n and task.has_given_up
