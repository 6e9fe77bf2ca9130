"""Sharing a tree out among workers."""

import importlib
import random
import threading
from concurrent.futures import ThreadPoolExecutor

import networkx as nx
import pytest
from threadpoolctl import threadpool_info, threadpool_limits

from mkcs_exact.api.solving import solve
from mkcs_exact.model.instance import Instance
from mkcs_exact.solver.run import driver as run
from mkcs_exact.solver.run.threads import Threads
from mkcs_exact.solver.search.explore import MethodCache
from tests.oracle import brute_force, small_graph
from tests.runs import K, assert_certified, random_instance, short_turns, unbroken


class Unreliable(Threads):
    """Seeded workers whose number changes, and whose reports come in any order or get lost."""

    def __init__(self, seed):
        super().__init__(1)
        self.rng, self.ready = random.Random(seed), []

    def capacity(self):
        return self.rng.choice([1, 4, 9, 9])

    def submit(self, piece, assignment, stop):
        # As on a cluster, what a lost task found is lost with it.
        incumbent = type(piece.incumbent)(piece.problem, piece.incumbent.colors)
        outcome = piece.methods.carry_out(assignment, incumbent, stop)
        self.ready.append((assignment.serial, outcome if self.rng.random() < 0.7 else None))

    def next_report(self, seconds):
        return None if not seconds else self.ready.pop(self.rng.randrange(len(self.ready)))


@pytest.mark.parametrize("strategy", ["auto", "classes"])
def test_lost_and_late_reports_change_no_optimum(tmp_path, monkeypatch, strategy):
    monkeypatch.setattr("mkcs_exact.solver.search.manager.INLINE_WORK", 0)
    cases = [(random_instance(), K, unbroken()[0])]
    for seed in range(14):
        graph, k = small_graph(seed, weighted=seed % 2), 1 + seed % 3
        cases.append((Instance(graph, range(graph.n)), k, brute_force(graph, k)))
    lost = 0
    for seed, (instance, k, optimum) in enumerate(cases):
        monkeypatch.setattr(run, "Threads", lambda count, seed=seed: Unreliable(seed))
        with short_turns():
            result = solve(
                instance, k, strategy=strategy, heuristics=seed == 0, certificate=tmp_path / "proof.gz"
            )
        assert (result.status, result.value) == ("optimal", optimum), seed
        assert_certified(instance, tmp_path / "proof.gz", result)
        lost += result.stats.get("lost_tasks", 0)
    assert lost


@pytest.mark.parametrize("shape", ["one piece", "join", "union"])
def test_one_worker_repeats_itself_however_often_the_clock_strikes(tmp_path, monkeypatch, shape):
    parts = nx.disjoint_union_all(nx.gnp_random_graph(40, 0.5, seed=seed) for seed in range(3))
    graph = {"one piece": random_instance(), "join": nx.complement(parts), "union": parts}[shape]
    answers = []
    for seconds in (0, 600):
        monkeypatch.setattr(run, "_REPORT_SECONDS", seconds)
        saving = {"checkpoint": tmp_path / f"{seconds}.ckpt", "checkpoint_every": seconds}
        answers.append(solve(graph, K, workers=1, seed=5, **saving).to_dict() | {"seconds": 0})
    assert answers[0] == answers[1]


@pytest.fixture
def turns(monkeypatch):
    """The thread of each turn, and the most threads that any BLAS would have used in it."""
    seen, carry_out = [], MethodCache.carry_out

    def watched(*arguments):
        blas = [pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas"]
        seen.append((threading.current_thread(), max(blas, default=1)))
        return carry_out(*arguments)

    monkeypatch.setattr(MethodCache, "carry_out", watched)
    return seen


@pytest.fixture
def two_blas_threads():
    def in_a_passing_thread(function):
        """While the thread that set a limit lives, threadpoolctl ignores all others."""
        join_workers()
        with ThreadPoolExecutor(1) as pool:
            return pool.submit(function).result()

    importlib.import_module("scipy.linalg")
    limit = in_a_passing_thread(lambda: threadpool_limits(2))
    yield
    in_a_passing_thread(limit.restore_original_limits)


def join_workers():
    for thread in threading.enumerate():
        if thread.name.startswith("mkcs-"):
            thread.join()


def test_workers_cap_all_threads_and_give_blas_back(two_blas_threads, turns):
    before = [pool["num_threads"] for pool in threadpool_info()]
    solve(random_instance(), K, workers=3)
    in_workers = [(thread, blas) for thread, blas in turns if thread.name == "mkcs-worker"]
    assert 1 < len({thread for thread, _ in in_workers}) <= 3
    assert {blas for _, blas in in_workers} == {1}
    join_workers()
    assert max(pool["num_threads"] for pool in threadpool_info()) == max(before) == 2


def test_a_small_problem_starts_no_worker(turns):
    assert solve("petersen", 2, workers=8, presolve=False).value == 7
    assert {thread.name for thread, _ in turns} == {"mkcs-run"}


def test_a_workers_error_reaches_the_caller(monkeypatch):
    monkeypatch.setattr("mkcs_exact.solver.search.manager.INLINE_WORK", 0)
    monkeypatch.setattr(MethodCache, "carry_out", lambda *arguments: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        solve(random_instance(), K, workers=2)
