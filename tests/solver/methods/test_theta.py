from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

from mkcs_exact.algorithms.bits.rows import pack
from mkcs_exact.algorithms.sdp.theta3 import solve_theta3
from mkcs_exact.model.node import Node
from mkcs_exact.model.problem import Problem
from mkcs_exact.solver.methods.theta import leaves
from mkcs_exact.solver.methods.theta.heaviest import can_gain
from mkcs_exact.solver.methods.theta.method import RULES, ThetaBranching
from mkcs_exact.solver.search.task import Settings, Task
from tests.oracle import brute_force, from_networkx, small_graph
from tests.solver.methods.driving import (
    certified_by,
    empty_incumbent,
    node_optimum,
    random_node,
    run_alone,
    subsets,
)


@pytest.mark.parametrize("switched_off", subsets(RULES))
@pytest.mark.parametrize(("solver", "with_leaves"), [("scs", False), ("scs", True), ("admm", False)])
def test_it_finds_the_optimum_without_heuristics(switched_off, solver, with_leaves):
    settings = {
        "heuristics": False,
        "sdp_solver": solver,
        "leaves": with_leaves,
        "switched_off": switched_off,
    }
    for seed in range(3):
        graph, k = small_graph(seed, weighted=seed % 2 == 1), 1 + seed
        run_alone(ThetaBranching, Problem(graph, k), 20_000, brute_force(graph, k), **settings)


def test_the_heaviest_sets_never_rule_out_what_a_node_can_gain():
    refuted = 0
    for seed in range(60):
        graph, k = small_graph(seed, weighted=seed % 2 == 1), 1 + seed % 3
        node = replace(random_node(graph, k, seed), required=np.zeros(graph.n, dtype=bool))
        gain = node_optimum(graph, k, node) - graph.value(node.colors)
        problem = pack(graph.matrix()), graph.weights, node.blocks(Problem(graph, k))
        assert can_gain(*problem, gain)[0]
        refuted += not can_gain(*problem, gain + 1)[0]
    assert refuted > 15


@pytest.mark.parametrize("seed", range(4))
def test_its_certificates_check(seed, tmp_path):
    graph, k = small_graph(seed, weighted=seed % 2 == 1), 2 + seed % 2
    assert certified_by([ThetaBranching], Problem(graph, k), tmp_path / "proof").value == brute_force(
        graph, k
    )


def test_the_root_reports_its_bound_as_it_falls_and_branches_only_then():
    graph = from_networkx(nx.gnp_random_graph(60, 0.4, seed=1))
    problem = Problem(graph.with_weights(np.random.default_rng(0).integers(100, 200, 60)), 3)
    method = ThetaBranching(problem, Settings(sdp_solver="admm", heuristics=False), {})
    root, incumbent, bounds = Node.root(problem), empty_incumbent(problem), []
    while method.expand(root, Task(incumbent, 1, 1, bool)) == [root]:
        bounds.append(root.bound)
    assert bounds[9] < problem.graph.total_weight and len(set(bounds)) > 3
    assert root.bound <= solve_theta3(problem.graph, 3, bool)[0] * 1.0005


def test_cp_sat_rests_after_a_failure_unless_the_relaxation_sees_no_loss(monkeypatch):
    runs = []
    monkeypatch.setattr(leaves, "settle", lambda problem, node, task, work, seed: runs.append(work))
    solver = leaves.Leaves(None, 0)
    for sees_no_loss in (False, False, True, True):
        solver.finish(None, None)
        solver.note_relaxation(1000, sees_no_loss)
    solver.finish(None, None)
    assert runs == [runs[0], 2 * runs[0], 4 * runs[0]]
