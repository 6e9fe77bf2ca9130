"""What the solver writes, the checker accepts, under every strategy that can write a certificate."""

import pytest

from mkcs_exact.api.solving import solve
from mkcs_exact.api.verifying import verify
from mkcs_exact.model.instance import Instance
from tests.oracle import brute_force, small_graph

BARE = {"heuristics": False, "leaves": False, "presolve": False}


@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize(
    "options, seeds",
    [
        ({"strategy": "auto"}, range(60)),
        ({"strategy": "auto", **BARE}, range(60, 90)),
        ({"strategy": "classes"}, range(90, 120)),
        ({"strategy": "classes", **BARE}, range(120, 180)),
        ({"strategy": "sdp"}, range(180, 190)),
        ({"strategy": "sdp", **BARE}, range(190, 200)),
    ],
    ids=["auto", "auto-bare", "classes", "classes-bare", "sdp", "sdp-bare"],
)
def test_small_graphs(tmp_path, request, options, seeds, weighted):
    if options["strategy"] == "sdp":
        request.getfixturevalue("without_waiting")
    for seed in seeds:
        graph, k = small_graph(seed, weighted), 1 + seed % 4
        instance = Instance(graph, range(graph.n))
        solve(instance, k, workers=1, certificate=tmp_path / "proof.gz", **options)
        verification = verify(instance, tmp_path / "proof.gz")
        assert verification.optimal, (seed, verification)
        assert (verification.k, verification.value) == (k, brute_force(graph, k))


@pytest.mark.parametrize("strategy", ["auto", "classes", "sdp"])
@pytest.mark.parametrize("seconds", [0, 0.2])
def test_a_run_that_is_stopped_certifies_its_interval(tmp_path, strategy, seconds):
    graph, path = "hamming:7,2,2", tmp_path / "proof.gz"
    result = solve(graph, 5, strategy=strategy, time_limit=seconds, workers=1, certificate=path)
    verification = verify(graph, path)
    assert (verification.value, verification.upper_bound) == (result.value, result.upper_bound)
