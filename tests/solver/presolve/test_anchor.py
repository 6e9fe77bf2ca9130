"""Allowed colors as a required clique, against brute force and the checker."""

import gzip
import json
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

from mkcs_exact import solve, verify
from mkcs_exact.model.problem import Problem
from mkcs_exact.solver.presolve import anchor
from mkcs_exact.solver.run.certificate import write_lines
from tests.oracle import from_networkx
from tests.runs import solve_for
from tests.with_constraints import optimal_sets, small_problem, stated


@pytest.fixture
def always(monkeypatch):
    monkeypatch.setattr(anchor, "_suits_class_branching", lambda _: True)


def lines_of(path):
    return [json.loads(line) for line in gzip.decompress(path.read_bytes()).splitlines()]


def test_it_keeps_the_optimum_and_proves_nothing_false_under_other_rules(always, tmp_path):
    proof, anchored, refused = tmp_path / "proof.gz", 0, 0
    for seed in range(120):
        problem = small_problem(seed, required=seed % 2)
        (instance, rules), optimum = stated(problem), optimal_sets(problem)[0]
        result = solve(instance, problem.k, **rules, heuristics=seed % 3 == 0, workers=1, certificate=proof)
        assert (result.status, result.value) == ("infeasible" if optimum is None else "optimal", optimum or 0)
        verification = verify(instance, proof, **rules)
        assert verification.proved and verification.upper_bound == optimum, seed
        if {"step": "anchor"} in lines_of(proof):
            anchored += 1
            wider = problem.allowed | (np.random.default_rng(seed).random(problem.allowed.shape) < 0.5)
            for other in (replace(problem, allowed=wider), replace(problem, required=None)):
                verification = verify(instance, proof, **stated(other)[1])
                assert not verification or verification.value == optimal_sets(other)[0], seed
                refused += not verification
    assert anchored > 30 and refused > 15


def test_the_checker_takes_no_anchors_without_lists(tmp_path):
    proof = tmp_path / "proof.gz"
    solve("petersen", 2, certificate=proof)
    header, *steps = lines_of(proof)
    write_lines(proof, header, [{"step": "anchor"}, *steps])
    assert "anchors need allowed colors" in verify("petersen", proof).reason


def test_class_branching_proves_a_dense_graph_with_lists_across_a_checkpoint(tmp_path):
    graph = from_networkx(nx.gnp_random_graph(100, 0.3, seed=1))
    instance, rules = stated(Problem(graph, 4, np.random.default_rng(0).random((100, 4)) < 0.8))
    files = {"checkpoint": tmp_path / "saved", "certificate": tmp_path / "proof.gz"}
    assert solve_for(3, instance, 4, **rules, **files).status == "time_limit"
    result = solve(instance, 4, **rules, **files, workers=1)
    assert "proved_by_classes" in result.stats
    verification = verify(instance, files["certificate"], **rules)
    assert verification.optimal and verification.value == result.value
