"""Stopping a run, and the places that it can be started from."""

import ctypes
import importlib
import json
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import networkx as nx
import pytest

from mkcs_exact.api.solving import solve
from mkcs_exact.model.problem import Problem
from mkcs_exact.solver.run import driver as run
from mkcs_exact.solver.run import supervisor
from mkcs_exact.solver.run.status import Status
from tests.runs import K, assert_certified, instance_of, random_instance, saved_state, unbroken

HARD = nx.gnp_random_graph(250, 0.1, seed=1)


def interrupt_after_nodes(error):
    def progress(report):
        if report.nodes:
            raise error

    return progress


def test_ctrl_c_writes_the_files_that_agree_with_the_answer(tmp_path):
    files = {"checkpoint": tmp_path / "run.ckpt", "certificate": tmp_path / "proof.gz"}
    errors = [KeyboardInterrupt]

    def progress(report):
        if report.nodes and errors:
            raise errors.pop()

    result = solve(instance_of(HARD), K, workers=2, progress=progress, **files)
    state = saved_state(files["checkpoint"])
    assert result.status == "interrupted"
    assert (state.upper_bound, state.stats["nodes"]) == (result.upper_bound, result.nodes)
    assert_certified(instance_of(HARD), files["certificate"], result)


def test_an_error_in_the_callback_still_saves_the_search(tmp_path):
    with pytest.raises(ZeroDivisionError):
        solve(HARD, K, progress=interrupt_after_nodes(ZeroDivisionError), checkpoint=tmp_path / "run.ckpt")
    assert saved_state(tmp_path / "run.ckpt").stats["nodes"] > 0


class Impatient(threading.Event):
    """An event that is waited for under a number of Ctrl-Cs, and is set after them."""

    def __init__(self, presses):
        super().__init__()
        self.presses = presses

    def wait(self, timeout):
        self.presses -= 1
        if self.presses >= 0:
            raise KeyboardInterrupt
        return True


@pytest.mark.parametrize(
    "grace, interrupted, presses, gives_up",
    [(600, True, 3, False), (-1, False, 1, False), (-1, True, 1, True), (-1, False, 2, True)],
)
def test_only_a_later_ctrl_c_gives_up_the_files(monkeypatch, grace, interrupted, presses, gives_up):
    monkeypatch.setattr(supervisor, "_GRACE_SECONDS", grace)
    status = Status(Problem(random_instance().graph, K), None)
    assert supervisor._await_end(Impatient(presses), status, True, interrupted)
    assert status.abandoned == ("unwritten_files" in status.stats) == gives_up


def test_a_run_that_is_stuck_is_answered_from_its_status(monkeypatch):
    release = threading.Event()
    monkeypatch.setattr(supervisor, "_GRACE_SECONDS", 0)
    monkeypatch.setattr("mkcs_exact.solver.run.background._RETURN_SECONDS", 0)
    monkeypatch.setattr(run, "run", lambda *arguments: release.wait())
    result = solve(HARD, K, time_limit=0)
    release.set()
    assert result.status == "time_limit"
    assert K < len(result.coloring) == result.value < result.upper_bound <= len(HARD)


def test_solve_returns_only_after_a_worker_that_is_slow_to_stop(monkeypatch):
    workers, errors = [], [KeyboardInterrupt]

    def linger(self, node, task):
        workers.append(threading.current_thread())
        while not task.stop():
            time.sleep(0.01)
        time.sleep(0.3)
        return [node]

    def interrupt_the_worker(report):
        if workers and errors:
            raise errors.pop()

    monkeypatch.setattr(run, "_WIND_DOWN_SECONDS", 0)
    monkeypatch.setattr("mkcs_exact.solver.methods.cpsat.method.CpSat.expand", linger)
    assert solve(HARD, K, strategy="cpsat", progress=interrupt_the_worker).status == "interrupted"
    assert not any(worker.is_alive() for worker in workers)


def test_ctrl_c_is_taken_back_from_a_library_that_took_it(monkeypatch):
    """As SCS does, behind Python's back."""
    importlib.import_module("scs")
    set_handler = ctypes.CDLL(None).signal
    set_handler.argtypes = [ctypes.c_int, ctypes.c_void_p]
    polls = threading.Semaphore(0)

    def take_the_signal(*arguments):
        set_handler(signal.SIGINT, int(signal.SIG_IGN))
        while polls.acquire(blocking=False):
            pass
        for _ in range(2):
            polls.acquire()
        signal.raise_signal(signal.SIGINT)
        polls.acquire(timeout=1)  # A deaf caller polls again.

    monkeypatch.setattr(run, "run", take_the_signal)
    usual = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        assert solve(HARD, K, progress=lambda report: polls.release()).status == "interrupted"
    finally:
        signal.signal(signal.SIGINT, usual)


def test_sigterm_saves_what_the_same_command_resumes(tmp_path):
    nx.write_edgelist(HARD, tmp_path / "hard.edges", data=False)
    command = [sys.executable, "-m", "mkcs_exact", "solve", "hard.edges", "-k", "3", "--json"]
    command += ["--checkpoint", "run.ckpt"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True, "cwd": tmp_path}
    with subprocess.Popen(command, **pipes) as process:
        next(line for line in process.stderr if "bound" in line and "bound 250" not in line)
        process.terminate()
        first = json.loads(process.communicate()[0])
    assert (process.returncode, first["status"]) == (128 + signal.SIGINT, "interrupted")
    again = json.loads(subprocess.run([*command, "--time-limit", "0"], **pipes).stdout)
    assert again["value"] >= first["value"]
    assert (again["upper_bound"], again["nodes"]) == (first["upper_bound"], first["nodes"])
    assert sorted(path.name for path in tmp_path.iterdir()) == ["hard.edges", "run.ckpt"]


def test_a_script_needs_no_main_guard_and_ends_cleanly_with_workers_still_busy(tmp_path):
    (tmp_path / "script.py").write_text(
        """
import networkx as nx
from mkcs_exact import solve
from mkcs_exact.solver.run import driver as run

run._WIND_DOWN_SECONDS = 0
graph = nx.gnp_random_graph(250, 0.1, seed=1)
for strategy in ("auto", "cpsat", "sdp"):
    print(solve(graph, 3, strategy=strategy, workers=2, time_limit=0.7).status)
"""
    )
    done = subprocess.run([sys.executable, tmp_path / "script.py"], capture_output=True, text=True)
    assert (done.returncode, done.stdout, done.stderr) == (0, "time_limit\n" * 3, "")


def test_runs_in_other_threads_do_not_disturb_each_other():
    optimum, _ = unbroken()
    with ThreadPoolExecutor(2) as pool:
        results = list(pool.map(lambda workers: solve(random_instance(), K, workers=workers), [1, 2]))
    assert [(result.status, result.value) for result in results] == [("optimal", optimum)] * 2
