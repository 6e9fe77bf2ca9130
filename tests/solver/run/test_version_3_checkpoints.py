"""Checkpoints of version 3, with a tree of each method that fitted. Never write them anew."""

import shutil
from pathlib import Path
from unittest import mock

import pytest

from mkcs_exact import load, solve, verify
from mkcs_exact.solver.search.scheduling.portfolio import Portfolio
from mkcs_exact.solver.search.scheduling.scheduler import Choice
from tests.runs import saved_state, solve_for

STORED = Path(__file__).parent / "version3"
# The graph, its vertex table, k and the constraints.
RUNS = {
    "plan": ("plan.csv", "plan-vertices.csv", 10, {"separation": "gap", "capacity": 20}),
    "symmetric": ("symmetric.col", None, 3, {}),
    "stable": ("stable.col", None, 1, {}),
}


def least_worked(portfolio, *_):
    """In place of the scheduler, so that every tree gets a turn."""
    trees, seen = portfolio._piece.trees, vars(portfolio).setdefault("turns", [])
    ready = [method for method in portfolio._costs if method.name in trees and trees[method.name].waiting]
    seen.append(min(ready or portfolio._costs, key=seen.count))
    return Choice(seen[-1], 1000, 1, "proof", False)


@pytest.mark.parametrize("name", RUNS)
def test_the_plan_and_the_trees_go_on_to_a_certificate(name, tmp_path):
    graph, table, k, stated = RUNS[name]
    instance = load(STORED / graph, vertex_table=table and STORED / table)
    files = {
        "checkpoint": shutil.copy(STORED / f"{name}.checkpoint", tmp_path),
        "certificate": tmp_path / "p.gz",
    }
    before = saved_state(files["checkpoint"])
    with mock.patch.object(Portfolio, "choose", least_worked):
        stopped = solve_for(sum(len(p.trees) for p in before.pieces.values()), instance, k, **stated, **files)
    after = saved_state(files["checkpoint"])
    assert stopped.upper_bound <= before.upper_bound
    assert [record.rule for record in after.plan] == [record.rule for record in before.plan]
    for key, piece in before.pieces.items():
        for method in piece.trees.keys() & after.pieces[key].trees.keys():
            assert after.pieces[key].trees[method].root_id == piece.trees[method].root_id

    result = solve(instance, k, **stated, **files, workers=1)
    assert (result.status, result.value) == ("optimal", solve(instance, k, **stated).value)
    assert verify(instance, files["certificate"], **stated).optimal
