import networkx as nx
import numpy as np
import pytest

import mkcs_exact
from mkcs_exact.model.node import Node
from mkcs_exact.model.problem import Problem
from mkcs_exact.solver.methods import registry
from mkcs_exact.solver.methods.patches import method
from mkcs_exact.solver.methods.patches.method import Patches
from mkcs_exact.solver.search.explore import explore
from mkcs_exact.solver.search.task import Settings, Task
from tests.oracle import from_networkx, small_graph
from tests.runs import solve_for
from tests.solver.methods.driving import empty_incumbent, with_huge_weights
from tests.with_constraints import mixed_problem, optimal_sets, stated


def bounds_of(problem, turns):
    patches, nodes, incumbent = (
        Patches(problem, Settings(), {}),
        [Node.root(problem)],
        empty_incumbent(problem),
    )
    for serial in range(1, turns + 1):
        nodes = explore(patches, nodes, Task(incumbent, serial, 300, lambda: False))
        yield max([0, *(node.bound for node in nodes)])


@pytest.mark.parametrize("unsolved_levels", [0, 2])
def test_no_bound_is_below_the_optimum(unsolved_levels, monkeypatch):
    monkeypatch.setattr(method, "_UNSOLVED_LEVELS", unsolved_levels)
    exact = 0
    for seed in range(80):
        problem = Problem(with_huge_weights(small_graph(seed), seed), 1 + seed % 3)
        problem = mixed_problem(seed) if seed % 2 else problem
        optimum, bounds = optimal_sets(problem)[0] or 0, list(bounds_of(problem, 40))
        assert min(bounds) >= optimum
        exact += bounds[-1] == optimum
    assert exact > 50


@pytest.mark.parametrize("with_constraints", [False, True])
def test_patches_are_certified_and_beat_the_cliques(with_constraints, monkeypatch, tmp_path):
    monkeypatch.setattr(registry, "lineup", lambda _: [Patches])
    random = np.random.default_rng(0)
    graph = from_networkx(nx.random_geometric_graph(300, 0.1, seed=1), random.integers(1, 9, 300))
    problem = Problem(graph, 2, random.random((300, 2)) < 0.9 if with_constraints else None)
    instance, rules = stated(problem)
    options, bounds = {"heuristics": False, "presolve": False, "certificate": tmp_path / "proof"}, []
    for turns in (8, 150):
        result = solve_for(turns, instance, 2, **options, **rules)
        verification = mkcs_exact.verify(instance, tmp_path / "proof", **rules)
        assert verification.proved and verification.upper_bound == result.upper_bound
        bounds.append(result.upper_bound)
    assert bounds[1] < bounds[0]
