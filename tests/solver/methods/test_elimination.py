import networkx as nx
import numpy as np

from mkcs_exact.algorithms.width.planning import plan
from mkcs_exact.model.problem import Problem
from mkcs_exact.proof.checker.tables import best_by_elimination
from mkcs_exact.solver.methods.elimination import DynamicProgramming
from tests.oracle import brute_force, from_networkx, small_graph
from tests.solver.methods.driving import certified_by, with_huge_weights
from tests.with_constraints import mixed_problem, optimal_sets


def thin_graph(seed):
    """With two colors, its vertices of degree 3 or less are light."""
    weights = np.random.default_rng(seed).integers(1, 9, 13)
    return from_networkx(nx.gnm_random_graph(13, 16 + seed % 12, seed=seed), weights)


def some_problem(seed):
    plain = Problem(with_huge_weights(small_graph(seed), seed), 1 + seed % 3)
    held = Problem(thin_graph(seed), 2, None, np.arange(13) < seed % 5)
    return (mixed_problem(seed), plain, Problem(thin_graph(seed), 2), held)[seed % 4]


def test_the_solver_and_the_checker_agree_with_brute_force():
    for seed in range(240):
        problem, random = some_problem(seed), np.random.default_rng(seed)
        optimum, program = optimal_sets(problem)[0], plan(problem, seed // 4, random)[0]
        while (is_done := program.run(1)) is None:
            pass
        assert is_done and program.optimum() == optimum
        if optimum is not None:
            assert problem.is_proper(colors := program.colors()) and problem.value(colors) == optimum
        order = random.permutation(problem.graph.n).tolist() if problem.k < 3 else program.order.tolist()
        assert best_by_elimination(problem, problem.required_mask, order) == optimum


def test_its_proofs_are_accepted(tmp_path):
    for seed in range(40):
        problem = some_problem(seed)
        result = certified_by([DynamicProgramming], problem, tmp_path / "proof")
        assert result.value == (optimal_sets(problem)[0] or 0)


def test_a_long_strip_is_solved(tmp_path):
    strip = from_networkx(nx.Graph((v, v + step) for step in (1, 2, 3) for v in range(3000 - step)))
    assert brute_force(strip.subgraph(np.arange(12)), 2) == 6
    assert certified_by([DynamicProgramming], Problem(strip, 2), tmp_path / "proof").value == 1500
