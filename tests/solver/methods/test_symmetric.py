import numpy as np
import pytest

from mkcs_exact.algorithms.symmetry import groups, screening
from mkcs_exact.algorithms.symmetry.claims import RULES
from mkcs_exact.model.node import Node
from mkcs_exact.model.problem import Problem
from mkcs_exact.solver.methods.symmetric.bounds import OrbitBranching
from mkcs_exact.solver.methods.symmetric.colorings import SymmetricColorings
from mkcs_exact.solver.search.task import SECOND, Settings, Task
from tests.oracle import brute_force, small_graph
from tests.proof.test_symmetry_steps import check
from tests.solver.methods.driving import empty_incumbent, subsets
from tests.symmetric import generators_of, paley, shuffled, small_symmetric_graph
from tests.with_constraints import optimal_sets


@pytest.fixture
def any_group_will_do(monkeypatch):
    monkeypatch.setattr(screening, "_LEAST_ORBIT", 1)


def one_turn(method, problem, budget=10 * SECOND, incumbent=None, **settings):
    node, task = (
        Node.root(problem),
        Task(incumbent or empty_incumbent(problem), 1, budget, bool, certify=True),
    )
    method(problem, Settings(**settings), {}).expand(node, task)
    return node, task


@pytest.mark.parametrize("number, switched_off", list(enumerate(subsets(RULES))))
def test_every_bound_holds_and_is_accepted(number, switched_off, any_group_will_do):
    for seed in range(7 * number, 7 * number + 7):
        graph, k = small_symmetric_graph(seed, weighted=seed % 4 == 0), 1 + seed // 2 % 3
        node, task = one_turn(OrbitBranching, Problem(graph, k), switched_off=switched_off)
        optimum = brute_force(graph, k)
        assert node.bound >= optimum
        if len(generators_of(graph)):
            assert node.bound <= k * brute_force(graph, 1)
        for record in task.records:
            check(graph, k, record.lines)


def test_constraints_only_shrink_the_group(any_group_will_do):
    for seed in range(12):
        graph, k, rng = (
            small_symmetric_graph(seed, weighted=seed % 2),
            2 + seed % 2,
            np.random.default_rng(seed),
        )
        orbit_of = groups.orbits(generators_of(graph)[: 1 + seed % 3])
        allowed, required = (rng.random((graph.n, k)) < 0.7)[orbit_of], (rng.random(graph.n) < 0.1)[orbit_of]
        problem = Problem(graph, k, allowed, required if seed % 3 == 0 else None)
        optimum = optimal_sets(problem)[0] or 0
        assert one_turn(OrbitBranching, problem)[0].bound >= optimum
        _, task = one_turn(SymmetricColorings, problem, budget=20_000)
        assert task.incumbent.value == optimum or (task.has_given_up and not task.incumbent.value)


@pytest.mark.parametrize(
    "graph, k, optimum, step",
    [
        (shuffled("johnson:10,3,2"), 2, 26, "average"),
        (shuffled("johnson:12,3,0"), 2, 100, "other_colors"),
        (shuffled("hamming-upto:8,2,4"), 5, 20, "orbit_theta"),
        (paley(197), 3, 24, "orbits"),
    ],
)
def test_the_two_methods_prove_an_optimum(graph, k, optimum, step):
    problem = Problem(graph, k)
    incumbent = one_turn(SymmetricColorings, problem, budget=60_000)[1].incumbent
    node, task = one_turn(OrbitBranching, problem, incumbent=incumbent)
    assert incumbent.value == node.bound == optimum
    assert step in {line["step"] for line in task.records[-1].lines}
    check(graph, k, task.records[-1].lines)


@pytest.mark.parametrize("method", [OrbitBranching, SymmetricColorings])
def test_without_symmetry_they_give_up_at_once(method):
    _, task = one_turn(method, Problem(small_graph(0), 2))
    assert task.has_given_up and task.work < 1000
