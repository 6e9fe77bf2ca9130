import networkx as nx

from mkcs_exact import solve, verify
from mkcs_exact.model.node import Node
from mkcs_exact.model.problem import Problem
from mkcs_exact.solver.methods import registry
from mkcs_exact.solver.methods.classes.ladder import Ladder
from mkcs_exact.solver.search.explore import explore
from mkcs_exact.solver.search.task import Settings, Task
from tests.oracle import brute_force, small_graph
from tests.runs import instance_of, solve_for
from tests.solver.methods.driving import empty_incumbent


def test_every_rung_is_a_valid_bound_and_the_last_meets_the_forecast():
    for seed in range(70):
        graph, k = small_graph(seed, weighted=seed % 2), 1 + seed % 3
        problem, optimum = Problem(graph, k), brute_force(graph, k)
        nodes, forecast = [Node.root(problem)], -1
        while nodes[0].bound > forecast:
            task = Task(empty_incumbent(problem), 1, 1, lambda: False)
            nodes, forecast = explore(Ladder(problem, Settings(), {}), nodes, task), task.forecast
            assert nodes[0].bound >= optimum


def test_a_rung_is_certified(monkeypatch, tmp_path):
    network = nx.gnp_random_graph(110, 0.15, seed=1)
    instance, path = instance_of(network), tmp_path / "proof.gz"
    cover = solve(instance, 2, time_limit=0).upper_bound
    monkeypatch.setattr(registry, "lineup", lambda _: [Ladder])
    result = solve_for(60, instance, 2, strategy="classes", certificate=path)
    assert verify(instance, path).upper_bound == result.upper_bound < 0.8 * cover
