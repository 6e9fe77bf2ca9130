import json
import os
import signal
import subprocess
import sys
import threading
import time
from functools import partial
from pathlib import Path

import numpy as np
import psutil
import pytest

from mkcs_exact import solve, upper_bound
from mkcs_exact.algorithms.sdp import isolation, solvers
from mkcs_exact.algorithms.sdp.blocks import solve_blocks
from mkcs_exact.algorithms.sdp.exact import certified_bound
from mkcs_exact.algorithms.sdp.isolation import run_isolated
from mkcs_exact.cli.main import run
from mkcs_exact.relax import compute
from mkcs_exact.relax.budget import Budget
from mkcs_exact.support.errors import InputError
from tests.algorithms.sdp import jobs
from tests.oracle import small_graph


@pytest.fixture(autouse=True)
def nothing_is_left():
    threads, children = set(threading.enumerate()), set(psutil.Process().children())
    yield
    assert set(threading.enumerate()) <= threads and set(psutil.Process().children()) <= children


@pytest.fixture
def isolate_all(monkeypatch):
    return lambda solver: monkeypatch.setitem(solvers._LARGEST_PROMPT_ORDER, solver, 0)


def test_a_child_that_cannot_stop_is_killed_and_its_last_word_counts(tmp_path):
    assert run_isolated(partial(jobs.hang, tmp_path / "pid"), (tmp_path / "pid").exists) == "so far"


def test_a_child_that_can_stop_answers_and_prints_nothing(tmp_path, capfd):
    assert run_isolated(partial(jobs.obey, tmp_path / "ready"), (tmp_path / "ready").exists) == "stopped"
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize(("job", "cause"), [(jobs.refuse, "no license"), (jobs.die, "lack of memory")])
def test_a_failure_reaches_the_parent(job, cause):
    with pytest.raises(InputError, match=cause):
        run_isolated(job, bool)


def test_ctrl_c_in_the_parent_ends_the_child(tmp_path):
    def interrupt():
        if (tmp_path / "pid").exists():
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        run_isolated(partial(jobs.hang, tmp_path / "pid"), interrupt)


def test_the_child_ends_with_a_killed_parent(tmp_path):
    path = tmp_path / "pid"
    code = "import functools, pathlib, sys; from mkcs_exact.algorithms.sdp.isolation import run_isolated;"
    code += "from tests.algorithms.sdp.jobs import hang;"
    code += "run_isolated(functools.partial(hang, pathlib.Path(sys.argv[1])), bool)"
    with subprocess.Popen([sys.executable, "-c", code, path], cwd=Path(__file__).parents[3]) as parent:
        while not path.exists() and parent.poll() is None:
            time.sleep(0.01)
        child = psutil.Process(int(path.read_text()))
        os.kill(parent.pid, signal.SIGKILL)
    with pytest.raises(psutil.NoSuchProcess):
        for _ in range(3000):
            if child.status() == psutil.STATUS_ZOMBIE:
                raise psutil.NoSuchProcess(child.pid)
            time.sleep(0.01)


@pytest.mark.parametrize("solver", ["admm", "scs"])
def test_a_bound_is_the_same_in_a_child(isolate_all, solver):
    here = upper_bound("myciel4", 2, sdp_solver=solver)
    isolate_all(solver)
    there = upper_bound("myciel4", 2, sdp_solver=solver)
    assert (there.bound, there.status) == (pytest.approx(here.bound), "converged")
    assert upper_bound("myciel4", 2, sdp_solver=solver, time_limit=0).bound == 23


def test_a_node_that_is_stopped_early_has_a_provable_bound_and_can_go_on(isolate_all):
    graph = small_graph(0, weighted=True)
    problem = graph.matrix(), graph.weights, [(np.arange(1, graph.n), 1), (np.arange(2, graph.n), 1)]
    here = solve_blocks(*problem, solver="scs", max_iterations=2000, stop=bool)
    isolate_all("scs")
    stopped = solve_blocks(*problem, solver="scs", max_iterations=2000, stop=lambda: True)
    assert not stopped.finished and stopped.bound == certified_bound(*problem, stopped.factors, stopped.scale)
    resumed = solve_blocks(*problem, solver="scs", warm=stopped.warm, max_iterations=2000, stop=bool)
    assert resumed.finished and float(resumed.bound) == pytest.approx(float(here.bound), rel=1e-3)


@pytest.mark.parametrize(
    ("number", "status", "code"), [(signal.SIGTERM, "interrupted", 130), (signal.SIGUSR1, "time_limit", 0)]
)
def test_the_command_answers_while_its_solver_is_deaf(isolate_all, monkeypatch, capsys, number, status, code):
    isolate_all("admm")
    monkeypatch.setattr(compute, "_solve_in_child", partial(jobs.hang_in_a_bound, number))
    # SIGUSR1 moves the clock past the limit.
    usual = signal.signal(signal.SIGUSR1, lambda *_: monkeypatch.setattr(Budget, "seconds", 9999.0))
    try:
        assert run(["bound", "myciel4", "-k", "2", "--time-limit", "9000", "--json"]) == code
    finally:
        signal.signal(signal.SIGUSR1, usual)
    answer = json.loads(capsys.readouterr().out)
    assert (answer["bound"], answer["status"]) == (21, status)


def test_solve_leaves_no_scs_running(isolate_all, monkeypatch):
    def interrupt_once_started(*arguments):
        children.extend(psutil.Process().children())
        os.kill(os.getpid(), signal.SIGINT)
        return await_answer(*arguments)

    isolate_all("scs")
    children, await_answer = [], isolation._await_answer
    monkeypatch.setattr(isolation, "_await_answer", interrupt_once_started)
    before = set(psutil.Process().children())
    result = solve("myciel5", 3, strategy="sdp", sdp_solver="scs", heuristics=False, workers=1)
    started = set(children) - before
    assert result.status == "interrupted" and started and not any(child.is_running() for child in started)
