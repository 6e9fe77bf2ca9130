"""Checkpoints as each release wrote them, with open nodes of every method. Never write them anew."""

import itertools
import shutil
from pathlib import Path
from unittest import mock

import pytest

from mkcs_exact import load, solve
from mkcs_exact.solver.methods.registry import BY_NAME, RETIRED
from mkcs_exact.solver.search.scheduling.portfolio import Portfolio
from mkcs_exact.solver.search.scheduling.scheduler import Choice
from tests.runs import assert_certified, saved_state, solve_for

STORED = Path(__file__).parent / "version1"


@pytest.mark.parametrize("name", ["plain", "proof"])
def test_every_tree_goes_on_and_the_run_ends(name, tmp_path):
    instance = load(STORED / "graph.col")
    files = {"checkpoint": shutil.copy(STORED / f"{name}.checkpoint", tmp_path)}
    if name == "proof":
        files["certificate"] = tmp_path / "proof.gz"
    before = saved_state(files["checkpoint"])
    ((key, piece),) = before.pieces.items()
    methods = itertools.cycle([BY_NAME[name] for name in piece.trees])
    with mock.patch.object(Portfolio, "choose", lambda *_: Choice(next(methods), 1000, 1, "proof", False)):
        solve_for(len(piece.trees), instance, 4, **files)
    after = saved_state(files["checkpoint"])
    assert list(after.pieces) == [key] and after.plan
    for method, tree in piece.trees.items():
        assert after.pieces[key].trees[method].root_id == tree.root_id
        assert after.pieces[key].trees[method].work > tree.work

    result = solve(instance, 4, workers=1, **files)
    assert (result.status, result.value) == ("optimal", solve(instance, 4).value)
    if name == "proof":
        assert_certified(instance, files["certificate"], result)


@pytest.mark.parametrize("name", ["plain", "rules", "anchors"])
def test_version_2_goes_on_with_its_plan_and_its_trees(name, tmp_path):
    folder = STORED.with_name("version2")
    instance = load(folder / "graph.col", vertex_table=None if name == "plain" else folder / "rules.csv")
    files = {"checkpoint": shutil.copy(folder / f"{name}.checkpoint", tmp_path)}
    if name != "plain":
        files["certificate"] = tmp_path / "proof.gz"
    before = saved_state(files["checkpoint"])
    ((key, piece),) = ((key, piece) for key, piece in before.pieces.items() if len(piece.trees) > 1)
    methods = itertools.cycle([BY_NAME[name] for name in piece.trees if name not in RETIRED])
    with mock.patch.object(Portfolio, "choose", lambda *_: Choice(next(methods), 1000, 1, "proof", False)):
        stopped = solve_for(len(piece.trees), instance, 3, **files)
    assert instance.worth(before.colors) <= stopped.value <= stopped.upper_bound <= before.upper_bound
    after = saved_state(files["checkpoint"])
    assert [record.rule for record in after.plan] == [record.rule for record in before.plan]
    for method, tree in after.pieces[key].trees.items():
        assert tree.root_id == piece.trees[method].root_id

    result = solve(instance, 3, workers=1, **files)
    assert (result.status, result.value) == ("optimal", solve(instance, 3).value)
    if name != "plain":
        assert_certified(instance, files["certificate"], result)
