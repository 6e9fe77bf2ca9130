"""Runs that are stopped or killed, and go on from their checkpoint."""

import errno
import os
import random
import signal
import subprocess
import sys
from pathlib import Path
from unittest import mock

import networkx as nx
import pytest

from mkcs_exact.api.solving import solve
from mkcs_exact.model.instance import Instance
from mkcs_exact.solver.run.checkpoint import resume
from mkcs_exact.solver.run.checkpoint.archive import write_checkpoint
from mkcs_exact.solver.search import tree
from tests.oracle import brute_force, small_graph
from tests.runs import (
    K,
    assert_certified,
    instance_of,
    random_instance,
    saved_nodes,
    saved_state,
    short_turns,
    solve_for,
    unbroken,
)


@pytest.fixture
def files(tmp_path):
    return {"checkpoint": tmp_path / "run.ckpt", "certificate": tmp_path / "proof.gz"}


def finish_in_legs(instance, k, turns, files, **options):
    """Resume until optimal, with one to three workers in turn. Return the result of every leg."""
    results = []
    while not results or results[-1].status != "optimal":
        assert len(results) < 300, "the legs make no progress"
        results.append(solve_for(turns, instance, k, workers=1 + len(results) % 3, **files, **options))
        if "certificate" in files:
            assert_certified(instance, files["certificate"], results[-1])
    for before, after in zip(results, results[1:], strict=False):
        assert before.value <= after.value <= after.upper_bound <= before.upper_bound
        assert before.nodes <= after.nodes
    return results


def test_killed_runs_reach_the_optimum_with_a_proof(tmp_path, files):
    optimum, turns = unbroken()
    rng, serial = random.Random(1), 0
    for leg, moment in enumerate(["midway", "between writes", "before the rename"]):
        arguments = [tmp_path, 1 + leg % 3, rng.randint(2, turns // 8), moment]
        command = [sys.executable, "-m", "tests.solver.run.victim", *map(str, arguments)]
        assert subprocess.run(command, cwd=Path(__file__).parents[3]).returncode == -signal.SIGKILL
        assert len(list(tmp_path.glob(".*.tmp"))) == (moment != "between writes")
        assert serial < (serial := saved_state(files["checkpoint"]).serial)
    result = solve(random_instance(), K, workers=3, **files)
    assert (result.status, result.value) == ("optimal", optimum)
    assert_certified(random_instance(), files["certificate"], result)
    assert sorted(tmp_path.iterdir()) == sorted(files.values())


@pytest.mark.parametrize("weighted", [False, True])
def test_each_leg_certifies_its_interval_and_no_bound_gets_worse(files, weighted):
    optimum, turns = unbroken(weighted)
    results = finish_in_legs(random_instance(weighted=weighted), K, turns // 4, files)
    assert len(results) > 1
    assert results[-1].value == optimum


@pytest.mark.parametrize("strategy", ["auto", "classes", "sdp", "cpsat"])
def test_legs_of_a_few_turns_agree_with_brute_force(files, strategy):
    if strategy == "cpsat":
        del files["certificate"]
    resumed = 0
    for seed in range(4 if strategy == "sdp" else 14):
        graph, k = small_graph(seed, weighted=seed % 3 == 0), 2 + seed % 2
        options = {"strategy": strategy, "heuristics": False, "presolve": seed % 2 == 0}
        # These would end each of the searches in their first turn.
        options["without_methods"] = ["backtracking", "elimination"]
        turns = {"cpsat": 200, "sdp": 3}.get(strategy, 1)
        results = finish_in_legs(Instance(graph, range(graph.n)), k, turns, files, **options)
        assert results[-1].value == brute_force(graph, k), seed
        resumed += len(results) - 1
        files["checkpoint"].unlink()
    assert resumed


def test_a_checkpoint_that_is_written_late_holds_the_moment_it_was_taken(tmp_path, files):
    optimum, turns = unbroken()
    taken, late = [], tmp_path / "late.ckpt"

    def write_the_earlier_state(self, state):
        write_checkpoint(late, taken[len(taken) // 2][0], self._spool, taken[len(taken) // 2][1])

    with (
        mock.patch.object(
            resume.Saver, "save_if_due", lambda self, take: taken.append((take(), self._spool.size))
        ),
        mock.patch.object(resume.Saver, "save", write_the_earlier_state),
        short_turns(),
    ):
        solve(random_instance(), K, workers=1, **files)
    assert saved_state(late).upper_bound > optimum
    result = solve(random_instance(), K, workers=2, **files | {"checkpoint": late})
    assert (result.status, result.value) == ("optimal", optimum)
    assert_certified(random_instance(), files["certificate"], result)


def test_an_enumeration_resumes_in_its_middle(files):
    instance = random_instance(150, 0.13)
    options = {"strategy": "classes", "checkpoint": files["checkpoint"]}
    with short_turns() as seen:
        whole = solve(instance, 1, strategy="classes", workers=1)
    first = solve_for(seen["turns"] * 2 // 3, instance, 1, **options)
    assert any(len(node.state.arrays().get("stack", ())) for node in saved_nodes(files["checkpoint"]))
    with short_turns():
        last = solve(instance, 1, workers=1, **options)
    assert (last.status, last.value) == ("optimal", whole.value)
    # The figures count across runs, so starting over would add the first leg's work.
    spent = [result.stats["stable_set_work"] for result in (whole, first, last)]
    assert spent[2] < spent[0] + spent[1] / 2


def test_past_the_memory_cap_the_proof_is_the_same(files, monkeypatch):
    optimum, turns = unbroken()
    monkeypatch.setattr(tree, "MEMORY_CAP", 5000)
    assert finish_in_legs(random_instance(), K, turns // 2, files)[-1].value == optimum


def test_a_block_that_stayed_attached_stays_so_in_the_next_run(files, monkeypatch):
    """Otherwise the large piece would change, and its saved tree be of no use."""
    monkeypatch.setattr("mkcs_exact.solver.run.presolving._FOLD_WORK", 14_000)
    block = nx.relabel_nodes(nx.gnp_random_graph(75, 0.2, seed=2), lambda vertex: vertex + 84)
    instance = instance_of(nx.compose(nx.gnp_random_graph(85, 0.2, seed=1), block))
    first = solve_for(40, instance, workers=3, **files)
    pieces = set(saved_state(files["checkpoint"]).pieces)
    assert len(pieces) > 1
    second = solve_for(5, instance, workers=2, **files)
    assert set(saved_state(files["checkpoint"]).pieces) == pieces
    assert second.upper_bound <= first.upper_bound
    assert_certified(instance, files["certificate"], second)


def test_a_finished_checkpoint_answers_without_a_search_and_keeps_its_proof(files):
    instance = instance_of(nx.disjoint_union_all(nx.gnp_random_graph(25, 0.4, seed=s) for s in range(4)))
    first = solve(instance, K, workers=1, heuristics=False, **files)
    for options in ({"checkpoint": files["checkpoint"]}, files, files):
        files["certificate"].unlink(missing_ok=True)
        again = solve(instance, K, time_limit=0, heuristics=False, **options)
        assert (again.status, again.value, again.stats) == ("optimal", first.value, first.stats)
    assert_certified(instance, files["certificate"], again)


def test_another_strategy_can_take_over(files):
    optimum, turns = unbroken()
    solve_for(4, random_instance(), strategy="sdp", sdp_solver="admm", **files)
    result = solve(random_instance(), K, strategy="classes", **files)
    assert (result.status, result.value) == ("optimal", optimum)
    assert_certified(random_instance(), files["certificate"], result)


def test_a_full_disk_keeps_the_last_checkpoint_and_the_answer(tmp_path, files, caplog):
    optimum, turns = unbroken()
    solve_for(turns // 3, random_instance(), **files)
    before = {path: path.read_bytes() for path in files.values()}
    full = OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
    with mock.patch.object(os, "fsync", side_effect=full):
        result = solve(random_instance(), K, workers=1, checkpoint_every=0, **files)
    assert (result.status, result.value, result.stats["unwritten_files"]) == ("optimal", optimum, 2)
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before
    causes = [f"cannot write {path}: {full.strerror}" for path in files.values()]
    assert caplog.messages == [f"{causes[0]}; the run goes on, and will try again", *causes]
    assert "unwritten_files" not in solve(random_instance(), K, **files).stats
