"""The bound from cliques for each color, and its proof step."""

import networkx as nx
import numpy as np
import pytest

from mkcs_exact.model.node import Node
from mkcs_exact.model.problem import Problem
from mkcs_exact.proof.checker.color_cliques import check_color_cliques
from mkcs_exact.proof.checker.position import Position
from mkcs_exact.proof.checker.steps import Refusal
from mkcs_exact.solver.methods.color_cliques.method import ColorCliques
from mkcs_exact.solver.search.task import Settings, Task
from tests.oracle import from_networkx
from tests.solver.methods.driving import empty_incumbent, with_huge_weights
from tests.with_constraints import optimal_sets, small_problem


def bound_and_step(problem, work=3000):
    node, task = Node.root(problem), Task(empty_incumbent(problem), 1, work, lambda: False, certify=True)
    ColorCliques(problem, Settings(), {}).expand(node, task)
    return node.bound, task.records[-1].lines[0] if task.records else None


def test_the_bound_holds_is_often_tight_and_is_certified():
    tight = 0
    for seed in range(120):
        problem = small_problem(seed, required=seed % 2)
        if seed % 5 == 0:
            problem = Problem(
                with_huge_weights(problem.graph, seed), problem.k, problem.allowed, problem.required
            )
        if problem.allowed is None:
            continue
        optimum, (bound, step) = optimal_sets(problem)[0], bound_and_step(problem)
        assert bound >= (optimum or 0), seed
        if step is not None:
            tight += bound < problem.required_weight or bound == optimum
            check_color_cliques(Position(problem, bound + 1), step)
            if optimum is not None:
                with pytest.raises(Refusal):
                    check_color_cliques(Position(problem, optimum), step)
    assert tight > 40


def test_no_prices_prove_too_much_at_any_node():
    for seed in range(150):
        problem, rng = small_problem(seed, lists=seed % 4 > 0), np.random.default_rng(seed)
        graph = nx.Graph(problem.graph.edges().tolist())
        cliques = [[sorted(c), rng.integers(4, size=problem.k).tolist()] for c in nx.find_cliques(graph)]
        if optimum := optimal_sets(problem)[0]:
            with pytest.raises(Refusal, match="do not bound"):
                check_color_cliques(Position(problem, optimum), {"scale": 3, "cliques": cliques})


@pytest.mark.parametrize(
    "cliques, cause",
    [
        ([[[0, 1, 2], [1, 0]]], "lacks an edge"),
        ([[[0, 1], [1, -1]]], "prices"),
        ([[[0, 1], [1]]], "prices"),
        ([[[0, 0], [1, 0]]], "clique"),
        ([[[0, 1], [2**62, 2**62]]], "too large"),
    ],
)
def test_a_wrong_step_is_refused(cliques, cause):
    problem = Problem(from_networkx(nx.path_graph(3)), 2, np.array([[True, False]] * 3))
    with pytest.raises(Refusal, match=cause):
        check_color_cliques(Position(problem, 2), {"scale": 1, "cliques": cliques})
