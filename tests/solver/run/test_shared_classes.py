"""Class branching with every search shared out and every state saved, against brute force."""

from collections import Counter

import numpy as np
import pytest

from mkcs_exact import verify
from mkcs_exact.model.problem import Problem
from mkcs_exact.solver.search import manager
from tests.oracle import small_graph
from tests.runs import local_cluster, saved_nodes, solve_for
from tests.solver.methods.spoiling import spoil_prices
from tests.with_constraints import optimal_sets, stated

BARE = {"strategy": "classes", "heuristics": False, "presolve": False}


@pytest.fixture(autouse=True)
def poor_prices(monkeypatch):
    spoil_prices(monkeypatch)
    monkeypatch.setattr(manager, "INLINE_WORK", 0)


def stages_on_the_way(seed, folder, **workers):
    """Solve in legs of a few steps, and check each leg's certificate. Count the states that were saved."""
    graph, k = small_graph(seed, weighted=seed % 4 == 3), 2 + seed % 3
    problem = Problem(graph, k, None, np.arange(graph.n) < 2 if seed % 2 else None)
    (instance, rules), optimum = stated(problem), optimal_sets(problem)[0]
    files = {"checkpoint": folder / f"{seed}.ckpt", "certificate": folder / "proof.gz"}
    stages = Counter()
    for leg in range(100):
        result = solve_for(3 + leg**2, instance, k, budget=1, **BARE, **rules, **files, **workers)
        if result.value:
            verification = verify(instance, files["certificate"], **rules)
            assert verification.value == result.value <= optimum <= verification.upper_bound, seed
        if result.status == "optimal":
            assert verification.optimal, seed
            return stages
        stages.update(type(node.state).__name__ for node in saved_nodes(files["checkpoint"]))
    pytest.fail("the legs make no progress")


def test_on_threads(tmp_path):
    stages = sum((stages_on_the_way(seed, tmp_path, workers=3) for seed in range(30)), Counter())
    assert stages["Share"] and stages["Listing"] and stages["Completing"] + stages["Group"]


def test_on_a_cluster(tmp_path, monkeypatch):
    distributed = pytest.importorskip("distributed")
    monkeypatch.setattr("mkcs_exact.solver.run.dask.cluster._BYTES_PER_WORK", 10**9)
    with local_cluster(2, processes=False) as cluster, distributed.Client(cluster) as client:
        stages = sum((stages_on_the_way(seed, tmp_path, scheduler=client) for seed in range(4)), Counter())
    assert "Share" in stages
