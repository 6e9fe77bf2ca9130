import numpy as np

from mkcs_exact import solve
from mkcs_exact.model.problem import Problem
from mkcs_exact.solver.run import driver
from mkcs_exact.solver.run.last_resort import hasty_bound, hasty_coloring
from tests.oracle import brute_force, small_graph


def test_the_coloring_and_the_bound_enclose_the_optimum():
    useful = 0
    for seed in range(200):
        graph, k = small_graph(seed, weighted=seed % 2 == 1), 1 + seed % 3
        problem = Problem(graph, k)
        colors, bound = hasty_coloring(problem), hasty_bound(problem)
        assert problem.is_proper(colors)
        assert 0 < problem.value(colors) <= brute_force(graph, k) <= bound
        useful += bound < graph.total_weight
    assert useful > 100


def test_the_coloring_takes_only_allowed_colors():
    for seed in range(50):
        graph = small_graph(seed)
        problem = Problem(graph, 3, np.random.default_rng(seed).random((graph.n, 3)) < 0.6)
        assert problem.is_proper(hasty_coloring(problem))


def test_a_run_that_never_got_going_has_both(monkeypatch):
    monkeypatch.setattr(driver, "run", lambda *arguments: None)
    result = solve("queen8_8", 3, time_limit=0)
    assert 0 < result.value <= 24 <= result.upper_bound < 64
