import gzip
import json

import networkx as nx
import numpy as np
import pytest

from mkcs_exact.model.node import Node
from mkcs_exact.model.problem import Problem
from mkcs_exact.solver.methods.cuts import cores, method
from mkcs_exact.solver.methods.cuts.dominance import comparable
from mkcs_exact.solver.methods.cuts.method import RULES, BranchAndCut
from mkcs_exact.solver.methods.cuts.program import RankProgram
from tests.oracle import brute_force, from_networkx, small_graph
from tests.solver.methods.driving import certified_by, run_alone, subsets, with_huge_weights
from tests.with_constraints import colorable_subsets, mixed_problem, optimal_sets, small_problem


def some_problem(seed):
    if seed % 2:
        return mixed_problem(seed)
    return Problem(small_graph(seed, seed % 3 == 0), 1 + seed // 2 % 4)


@pytest.mark.parametrize("weighted", [False, True])
def test_agrees_with_brute_force(weighted):
    for seed in range(140):
        graph, k = small_graph(seed, weighted), 1 + seed % 4
        budget = 1 if seed % 5 == 0 else 10**6
        run_alone(BranchAndCut, Problem(graph, k), budget, brute_force(graph, k), seed=seed)


@pytest.mark.parametrize("first", RULES)
def test_rules_alone_and_combined(first):
    for number, off in enumerate(subsets(RULES)):
        if min(off, default=RULES[0]) == first:
            for seed in range(6 * number, 6 * number + 6):
                problem = some_problem(seed)
                run_alone(BranchAndCut, problem, 10**6, optimal_sets(problem)[0] or 0, switched_off=off)


def test_every_cut_holds_for_every_colorable_set(monkeypatch):
    offered, add = [], RankProgram.add
    monkeypatch.setattr(RankProgram, "add", lambda self, *new: offered.append(new[0]) or add(self, *new))
    derived = 0
    for seed in range(100):
        problem = some_problem(seed)
        off = frozenset(["odd cycles", "small cores", "cliques"][: 1 + seed % 3])
        run_alone(BranchAndCut, problem, 10**6, optimal_sets(problem)[0] or 0, switched_off=off)
        kept = np.flatnonzero(colorable_subsets(problem))[:, None] >> np.arange(problem.graph.n) & 1
        for sets in offered:
            derived += np.count_nonzero(sets.lemmas)
            assert all(kept[:, members].sum(axis=1).max() <= rank for rank, members in sets.listed())
        offered.clear()
    assert derived > 100


def test_huge_weights():
    for seed in range(100):
        graph, k = with_huge_weights(small_graph(seed), seed), 1 + seed % 3
        run_alone(BranchAndCut, Problem(graph, k), 10**6, brute_force(graph, k))


def test_backtracking_decides_what_clause_learning_cannot(monkeypatch):
    monkeypatch.setattr(cores.Region, "ask", lambda *_: None)
    for seed in range(60):
        problem = some_problem(seed)
        run_alone(BranchAndCut, problem, 10**6, optimal_sets(problem)[0] or 0)


def test_a_vertex_is_compared_only_with_those_that_can_swap_with_it():
    pair_count = 0
    for seed in range(150):
        problem = small_problem(seed, lists=seed % 2, required=False)
        colorable, weights = colorable_subsets(problem), problem.graph.weights
        node = Node.root(problem).drop(0)
        sets = np.flatnonzero(colorable[::2]) * 2
        for vertex in range(1, problem.graph.n):
            before, after = comparable(problem, node, vertex)
            for better, worse in [(other, vertex) for other in before] + [(vertex, other) for other in after]:
                swappable = sets[(sets >> worse & 1) > (sets >> better & 1)]
                assert weights[better] >= weights[worse]
                assert colorable[swappable ^ (1 << worse) ^ (1 << better)].all()
                pair_count += 1
    assert pair_count > 500


def steps_of(certificate):
    steps = [json.loads(line) for line in gzip.decompress(certificate.read_bytes()).splitlines()[1:]]
    return {step["step"] for step in steps} | {name for step in steps for name in step if step[name]}


@pytest.mark.parametrize("branches_early", [False, True])
def test_each_rule_is_certified(branches_early, monkeypatch, tmp_path):
    if branches_early:
        monkeypatch.setattr(method, "_STALLED_ROUNDS_AT_THE_ROOT", 1)
        monkeypatch.setattr(method, "_STALLED_ROUNDS", 0)
        monkeypatch.setattr(method, "_STALLED_SHARE", 1)
    steps, proof = set(), tmp_path / "proof"
    for seed in range(60):
        problem = some_problem(seed)
        assert certified_by([BranchAndCut], problem, proof).value == (optimal_sets(problem)[0] or 0)
        steps |= steps_of(proof)
    for seed in range(4):
        weights = np.random.default_rng(seed).integers(1, 30, 30)
        graph = from_networkx(nx.gnp_random_graph(30, 0.25, seed=seed), weights)
        assert certified_by([BranchAndCut], Problem(graph, 1 + seed % 3), proof).status == "optimal"
        steps |= steps_of(proof)
    assert steps >= (
        {"keep", "fix", "before", "after"} if branches_early else {"core", "tight", "pinned", "ranks"}
    )
