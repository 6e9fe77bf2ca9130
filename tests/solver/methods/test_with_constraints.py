"""Each method that takes allowed colors and required vertices, by itself."""

import numpy as np
import pytest

from mkcs_exact import verify
from mkcs_exact.algorithms.heuristics.episodes import Episodes
from mkcs_exact.model.graph import UNCOLORED
from mkcs_exact.model.node import Node
from mkcs_exact.solver.methods import registry
from mkcs_exact.solver.methods.backtracking import method
from mkcs_exact.solver.methods.backtracking.method import RULES, Backtracking
from mkcs_exact.solver.methods.clauses import ClauseLearning
from mkcs_exact.solver.methods.cpsat.method import CpSat
from mkcs_exact.solver.methods.tabu import TabuSearch
from mkcs_exact.solver.search.explore import explore
from mkcs_exact.solver.search.task import Settings, Task
from tests.runs import solve_for
from tests.solver.methods.driving import empty_incumbent, run_alone, subsets
from tests.with_constraints import mixed_problem, optimal_sets, stated

# Those that want large graphs are tested in tests/api/test_constraints.py.
TAKE_RULES = [
    kind
    for kind in registry.METHODS
    if any(kind.supports(mixed_problem(seed), Settings()) for seed in range(9))
]


def test_backtracking_with_its_rules_alone_and_combined(monkeypatch):
    monkeypatch.setattr(method, "_FIRST_TRY_WORK", 0)
    for seed in range(120):
        problem = mixed_problem(seed)
        optimum = optimal_sets(problem)[0] or 0
        for off in subsets(RULES)[seed % 2 :: 2]:
            run_alone(Backtracking, problem, 22, optimum, switched_off=off)


@pytest.mark.parametrize("kind", TAKE_RULES, ids=lambda kind: kind.name)
def test_each_method_leads_a_run_with_rules_to_a_true_and_certified_interval(kind, monkeypatch, tmp_path):
    """In the portfolio, backtracking ends such small searches before most methods have had a turn."""
    monkeypatch.setattr(registry, "lineup", lambda _: [*dict.fromkeys([kind, TabuSearch])])
    for seed in range(18):
        problem = mixed_problem(seed)
        (instance, rules), optimum = stated(problem), optimal_sets(problem)[0]
        proof = None if kind is CpSat else tmp_path / "proof.gz"
        result = solve_for(4, instance, problem.k, **rules, presolve=seed % 2 == 0, certificate=proof)
        if optimum is None:
            assert not result.feasible
        else:
            assert result.feasible is not False and result.value <= optimum <= result.upper_bound
        if proof:
            verification = verify(instance, proof, **rules)
            assert verification.proved, (seed, verification.reason)
            assert verification.infeasible or verification.upper_bound == result.upper_bound


def test_clause_learning_finds_a_valid_coloring_and_decides_whether_all_can_be_colored():
    for seed in range(90):
        problem = mixed_problem(seed)
        optimum, total = optimal_sets(problem)[0], problem.graph.total_weight
        task = Task(empty_incumbent(problem), 1, 10**6, lambda: False)
        left = explore(ClauseLearning(problem, Settings(), {}), [Node.root(problem)], task)
        value, bound = task.incumbent.value, max([task.incumbent.value, *(node.bound for node in left)])
        if optimum is None:
            assert (value, left) == (0, [])
        else:
            assert problem.required_weight <= value <= optimum <= bound
            assert value == total or bound < total


@pytest.mark.parametrize("seed", range(30))
def test_tabu_search_keeps_the_lists_and_finds_the_optimum(seed):
    problem = mixed_problem(seed)
    best, episodes = np.full(problem.graph.n, UNCOLORED), Episodes(problem, seed)
    for _ in range(24):
        colors, _ = episodes.run(best)
        assert problem.is_proper(colors)
        best = max(best, colors, key=problem.value)
    assert problem.value(best) == (optimal_sets(problem)[0] or 0)
