"""What backtracking, branch and cut and CP-SAT have in common."""

import itertools

import networkx as nx
import numpy as np
import pytest

from mkcs_exact.model.graph import Graph
from mkcs_exact.model.node import Node
from mkcs_exact.model.problem import Problem
from mkcs_exact.solver.methods.backtracking import method as backtrack
from mkcs_exact.solver.methods.backtracking.method import Backtracking
from mkcs_exact.solver.methods.cpsat.method import CpSat
from mkcs_exact.solver.methods.cuts.method import BranchAndCut
from mkcs_exact.solver.search.explore import explore
from mkcs_exact.solver.search.task import SECOND, Settings, Task
from tests.oracle import brute_force, from_networkx, small_graph
from tests.solver.methods.driving import certified_by, empty_incumbent, run_alone

METHODS = [Backtracking, BranchAndCut, CpSat]


def test_they_agree_on_graphs_of_several_words():
    for seed in range(8):
        k, n = 2 + seed % 2, 66 + 9 * seed
        weights = np.random.default_rng(seed).integers(1, 50, n) if seed % 3 else None
        graph = from_networkx(nx.gnm_random_graph(n, (n + 25, 2 * n + 40)[k - 2], seed=seed), weights)
        problem = Problem(graph, k)
        incumbent = empty_incumbent(problem)
        assert not explore(
            CpSat(problem, Settings(heuristics=False), {}),
            [Node.root(problem)],
            Task(incumbent, 1, 100 * SECOND, lambda: False),
        )
        run_alone(Backtracking, problem, 200, incumbent.value)
        run_alone(BranchAndCut, problem, SECOND, incumbent.value)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("polls", [1, 2, 5, 12])
def test_a_stop_keeps_the_search_open(method, polls):
    problem, count = Problem(from_networkx(nx.gnp_random_graph(150, 0.1, seed=1)), 3), itertools.count()
    task = Task(empty_incumbent(problem), 1, 10**6 * SECOND, lambda: next(count) >= polls)
    nodes = explore(method(problem, Settings(), {}), [Node.root(problem)], task)
    assert max(node.bound for node in nodes) > task.incumbent.value


def test_a_huge_graph_suits_only_branch_and_cut():
    ring = np.arange(100_000)
    graph = Graph.from_edges(
        len(ring), np.vstack([np.column_stack([ring, np.roll(ring, s)]) for s in range(1, 6)])
    )
    assert [method.supports(Problem(graph, 3), Settings()) for method in METHODS] == [False, True, False]


@pytest.mark.parametrize("method", [Backtracking, BranchAndCut])
def test_the_checker_accepts_their_proofs(method, monkeypatch, tmp_path):
    monkeypatch.setattr(backtrack, "_CERTIFIED_LEAF_WORK", 1)
    for seed in range(40):
        graph, k = small_graph(seed, seed % 3 == 0), 2 + seed % 2
        assert certified_by([method], Problem(graph, k), tmp_path / "proof").value == brute_force(graph, k)
