"""The methods for sparse graphs through checkpoints, threads and Dask, with a certificate of each leg."""

import networkx as nx
import numpy as np
import pytest

from mkcs_exact import solve
from mkcs_exact.solver.methods import registry
from mkcs_exact.solver.search import manager
from tests.runs import assert_certified, instance_of, local_cluster, solve_for

K = 3
HEURISTICS = ["annealing", "weighting", "balls"]


@pytest.fixture(scope="module")
def strip():
    places = np.random.default_rng(0).random((320, 2)) * [40, 2.2]
    network = nx.random_geometric_graph(320, 1.0, pos=dict(enumerate(places)))
    instance = instance_of(network, np.random.default_rng(0).integers(1, 9, 320))
    return instance, solve(instance, K, workers=1).value


def prove_in_legs(name, strip, folder, monkeypatch, **workers):
    monkeypatch.setattr(registry, "lineup", lambda _: [registry.BY_NAME[n] for n in [name, *HEURISTICS]])
    monkeypatch.setattr(manager, "INLINE_WORK", 0)
    (instance, optimum), files = (
        strip,
        {"checkpoint": folder / "run.ckpt", "certificate": folder / "proof.gz"},
    )
    # Elimination needs only two turns, and they may be the first two to end.
    for leg in range(10):
        result = solve_for(3**leg, instance, K, budget=3000, presolve=False, **files, **workers)
        assert result.value <= optimum <= result.upper_bound
        assert_certified(instance, files["certificate"], result)
        if result.status == "optimal":
            assert leg > 0
            return
    pytest.fail("the legs make no progress")


@pytest.mark.parametrize("name", ["cuts", "elimination", "patches"])
def test_on_threads(name, strip, tmp_path, monkeypatch):
    prove_in_legs(name, strip, tmp_path, monkeypatch, workers=2)


@pytest.mark.parametrize("name", ["cuts", "elimination", "patches"])
def test_on_a_cluster(name, strip, tmp_path, monkeypatch):
    distributed = pytest.importorskip("distributed")
    with local_cluster(2, processes=False) as cluster, distributed.Client(cluster) as client:
        prove_in_legs(name, strip, tmp_path, monkeypatch, scheduler=client)
