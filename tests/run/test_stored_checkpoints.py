"""Checkpoints as the first release wrote them, with open nodes of every method. Never write them anew."""

import itertools
import shutil
from pathlib import Path
from unittest import mock

import pytest

from mkcs_exact import load, solve
from mkcs_exact.methods.registry import BY_NAME
from mkcs_exact.search.portfolio import Portfolio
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
    with mock.patch.object(Portfolio, "choose", lambda *_: (next(methods), 1000)):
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
