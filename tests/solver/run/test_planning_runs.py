"""Capacities and separations in runs that are stopped and resumed, or spread over a cluster."""

import pytest

from mkcs_exact import InputError, solve, verify
from tests.runs import local_cluster, solve_for
from tests.with_plans import large_plan


@pytest.mark.parametrize("more", [{}, {"capacity": 20, "size": [2, 3] * 20, "together": [[0, 1]]}])
def test_a_resumed_run_ends_with_a_certificate(tmp_path, more):
    plan = large_plan(1)
    plan.stated |= more
    files = {"checkpoint": tmp_path / "run.checkpoint", "certificate": tmp_path / "proof.gz"}
    options = {**plan.stated, **files, "heuristics": False}
    stopped = solve_for(1, plan.network, plan.colors, **options)
    assert stopped.value < stopped.upper_bound
    assert verify(plan.network, files["certificate"], **plan.stated).upper_bound == stopped.upper_bound
    result = solve(plan.network, plan.colors, **plan.stated, **files, workers=2)
    assert result.value == solve(plan.network, plan.colors, **plan.stated, workers=1).value
    assert plan.keeps(result.coloring) and verify(plan.network, files["certificate"], **plan.stated).optimal


@pytest.mark.parametrize(
    "change", [{"capacity": 4}, {"separation": 3}, {"size": [2] * 40}, {"together": [[0, 1]]}]
)
def test_a_checkpoint_is_refused_under_other_constraints(tmp_path, change):
    plan, path = large_plan(1), tmp_path / "run.checkpoint"
    stated = plan.stated | {"capacity": 3}
    solve_for(1, plan.network, plan.colors, **stated, checkpoint=path)
    with pytest.raises(InputError, match="other constraints"):
        solve(plan.network, plan.colors, **stated | change, checkpoint=path)


def test_a_cluster_proves_what_one_thread_does(tmp_path):
    distributed, plan = pytest.importorskip("distributed"), large_plan(2, n=60)
    stated, proof = plan.stated | {"capacity": 12}, tmp_path / "proof.gz"
    with local_cluster(2, processes=False) as cluster, distributed.Client(cluster) as client:
        result = solve(plan.network, plan.colors, **stated, scheduler=client, certificate=proof)
    assert result.stats["cluster_tasks"] and verify(plan.network, proof, **stated).optimal
