"""Whatever the solver writes is within the checker's limits, and what lies far beyond them is refused."""

import networkx as nx
import numpy as np
import pytest

import mkcs_exact
from mkcs_exact.model.graph import Graph
from mkcs_exact.model.instance import Instance
from tests.oracle import from_networkx
from tests.proof.prover import check, header
from tests.runs import solve_for

LEMMAS = {"order": [0], "lemmas": [], "expiries": []}
NO_CONDITIONS = {"step": "core", "name": 1, "sets": [], "tight": [], "kept": [], "dropped": []}
CLASSES = {"step": "classes", "scale": 1, "prices": [1, 1], "automorphisms": []}
NODE_PROOFS = [
    [{"step": "clauses", "vertices": [], "cliques": [], **LEMMAS}],
    [{"step": "clauses", "vertices": [0, 1], "cliques": [], **LEMMAS}],
    [NO_CONDITIONS | LEMMAS],
    [NO_CONDITIONS | LEMMAS | {"kept": [0, 1]}],
    [CLASSES, {"step": "complete", "floor": 0}, {"step": "end"}],
    [{"step": "search"}],
    [{"step": "color", "vertex": 0}, {"step": "search"}, {"step": "search"}],
    [{"step": "theta", "scale": 1, "factors": [[[1], [0], [0]]]}],
    [{"step": "ranks", "scale": 1, "sets": [[1, 1, [0, 1]]]}],
    [{"step": "ranks", "scale": 1, "sets": [], "patches": [[[0, 1], [1, 1]]]}],
    [{"step": "color_cliques", "scale": 1, "cliques": []}],
]


@pytest.mark.parametrize("k", [2**31, 2**63, 10**30])
def test_a_false_proof_with_a_huge_k_is_refused(tmp_path, k):
    edge = Graph.from_edges(2, [(0, 1)])
    for proof in NODE_PROOFS:
        lines = [header(edge, k, [0, -1], 1), {"step": "tree", "bound": 1}, *proof]
        assert check(tmp_path, edge, lines).reason.startswith("line ")


def test_a_true_proof_with_a_huge_k_is_accepted(tmp_path):
    mkcs_exact.solve("petersen", 10**30, certificate=tmp_path / "proof")
    assert mkcs_exact.verify("petersen", tmp_path / "proof").optimal


@pytest.mark.parametrize("method", ["patches", "cuts", "elimination", "classes", "theta3", "color_cliques"])
@pytest.mark.parametrize("total", [2**30, 2**48, 2**49 + 1, 10**15])
def test_weights_at_the_edges_of_the_scales_are_certified(tmp_path, method, total):
    n = 256 if method == "patches" else 16
    weights = np.full(n, total // n)
    weights[0] += total % n
    instance = Instance(from_networkx(nx.random_regular_graph(3 + (n < 99), n, seed=1), weights), range(n))
    allowed = {0: [0], 1: [1]} if method == "color_cliques" else None
    options = {"heuristics": False, "presolve": False, "certificate": tmp_path / "proof", "allowed": allowed}
    result = solve_for(40, instance, 2, methods=[method], **options)
    verification = mkcs_exact.verify(instance, tmp_path / "proof", allowed=allowed)
    assert verification.proved and verification.upper_bound == result.upper_bound, verification.reason
