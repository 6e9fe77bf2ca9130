from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

from mkcs_exact.algorithms.bits.rows import pack
from mkcs_exact.algorithms.sdp.theta3 import solve_theta3
from mkcs_exact.model.node import Node
from mkcs_exact.model.problem import Problem
from mkcs_exact.solver.methods.theta import leaves
from mkcs_exact.solver.methods.theta.branching import drop_orbit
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
from tests.with_constraints import optimal_sets


@pytest.mark.parametrize("switched_off", [frozenset(), frozenset(RULES)])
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


def test_a_child_that_drops_an_orbit_loses_nothing_that_its_siblings_lack():
    networks = [nx.petersen_graph(), nx.circulant_graph(11, [1, 3]), nx.wheel_graph(8), nx.octahedral_graph()]
    widened = 0
    for seed in range(120):
        graph, k, rng = from_networkx(networks[seed % 4]), 1 + seed % 3, np.random.default_rng(seed)
        graph = graph.with_weights(1 + (rng.random(graph.n) < 0.15))
        problem = Problem(graph, k)
        node = random_node(graph, k, seed) if seed % 5 else Node.root(problem)
        task = Task(empty_incumbent(problem), 1, 1, bool)
        for vertex in np.flatnonzero(node.undecided & ~node.required)[:2].tolist():
            children = node.color_children(problem, vertex)
            drop_orbit(graph.matrix(), graph.weights, node, node.blocks(problem), children[-1], task)
            widened += children[-1].undecided.sum() < node.undecided.sum() - 1
            assert max(node_optimum(graph, k, child) for child in children) == node_optimum(graph, k, node)
    assert widened > 50


@pytest.mark.parametrize("switched_off", subsets(RULES))
def test_the_rules_hold_together_on_symmetric_graphs_with_allowed_colors(switched_off):
    graph, allowed = from_networkx(nx.circulant_graph(10, [1, 2, 5])), np.ones((10, 3), dtype=bool)
    allowed[::5, 0] = False
    for problem in (Problem(graph, 2), Problem(graph, 3, allowed)):
        optimum = optimal_sets(problem)[0]
        run_alone(
            ThetaBranching, problem, 10**6, optimum, heuristics=False, leaves=False, switched_off=switched_off
        )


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
