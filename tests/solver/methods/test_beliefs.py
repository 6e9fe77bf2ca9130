"""The search by belief propagation."""

import networkx as nx
import numpy as np

from mkcs_exact import solve
from mkcs_exact.algorithms.heuristics import beliefs
from mkcs_exact.model.node import Node
from mkcs_exact.solver.methods import beliefs as method
from mkcs_exact.solver.search.task import Settings, Task
from tests.solver.methods.driving import empty_incumbent
from tests.with_constraints import optimal_sets, small_problem


def test_with_no_limit_it_finds_a_full_coloring_if_there_is_one(monkeypatch):
    monkeypatch.setattr(method, "_LEAST_ALLOWANCE", 1e9)
    monkeypatch.setattr(beliefs, "_MOST_SAVED_MESSAGES", 300)
    outcomes = []
    for seed in range(600):
        problem = small_problem(seed, required=False)
        if method.BeliefSearch.supports(problem, Settings()):
            task = Task(empty_incumbent(problem), 1, 10**6, lambda: False)
            search = method.BeliefSearch(problem, Settings(), {})
            search.expand(Node.root(problem), task)
            if not task.has_given_up:
                outcomes.append(task.incumbent.value > 0)
                assert outcomes[-1] == (optimal_sets(problem)[0] == problem.graph.total_weight), seed
    assert min(outcomes.count(True), outcomes.count(False)) > 10


def latin_square(order, rng):
    """Row by row, each a random matching of the columns to the symbols that they lack."""
    from scipy.optimize import linear_sum_assignment

    used, rows = np.zeros((order, order)), []
    for _ in range(order):
        rows.append(linear_sum_assignment(order * used + rng.random(used.shape))[1])
        used[np.arange(order), rows[-1]] = 1
    return np.array(rows)


def test_a_latin_square_with_evenly_spread_holes_is_completed():
    rng, order = np.random.default_rng(0), 28
    square, is_given = latin_square(order, rng), latin_square(order, rng) >= 10
    rooks = nx.cartesian_product(nx.complete_graph(order), nx.complete_graph(order))
    allowed = {cell: [square[cell]] for cell in rooks if is_given[cell]}
    result = solve(rooks, order, allowed=allowed, workers=1)
    assert result.value == order**2 and result.stats["work_beliefs"] > 0
