"""Real processes on a cache that is empty, damaged, unfinished or cannot be written."""

import json
import os
import resource
import shutil
import signal
import subprocess
import sys
import time

import psutil
import pytest

from mkcs_exact.algorithms.heuristics.peeling import peel_and_label
from mkcs_exact.solver.presolve.registry import warm_up
from mkcs_exact.solver.run import compiling
from mkcs_exact.support.jit import store
from mkcs_exact.support.jit.supply import WAIT_VARIABLE

MKCS = [sys.executable, "-m", "mkcs_exact"]
QUEENS = [*MKCS, "solve", "queen6_6", "-k", "6", "--json", "--workers", "1"]


class Cache:
    def __init__(self, folder):
        self.folder = folder
        self.settings = {
            "env": os.environ | {store.FOLDER_VARIABLE: str(folder), WAIT_VARIABLE: ""},
            "stdout": subprocess.PIPE,
            "stderr": subprocess.PIPE,
            "text": True,
        }

    def run(self, command, **more):
        done = subprocess.run(command, timeout=600, **self.settings, **more)
        assert done.returncode == 0, done.stderr
        return done

    def solve_queens(self, **more):
        done = self.run(QUEENS, **more)
        answer = json.loads(done.stdout)
        assert (answer["status"], answer["value"]) == ("optimal", 32)
        assert not self.users()
        return answer, done.stderr

    def users(self):
        """The live processes that were started on this cache."""
        processes = psutil.process_iter(["environ"])
        return [p for p in processes if str(self.folder) in (p.info["environ"] or {}).values()]

    def cheap_kernel(self):
        warm_up()
        return self.folder / store.code_name(next(iter(peel_and_label._requests.values())).key)

    def listing(self):
        return {path.name: path.stat().st_mtime_ns for path in self.folder.iterdir()}


@pytest.fixture
def empty(tmp_path):
    return Cache(tmp_path / "kernels")


@pytest.fixture(scope="module")
def filled_folder():
    compiling.compile_all(2, lambda count: None)
    return store.writable_folder()


@pytest.fixture
def full(empty, filled_folder):
    shutil.copytree(filled_folder, empty.folder, ignore=shutil.ignore_patterns(".*", "*.lock", "*.begun"))
    return empty


def test_an_empty_cache_does_not_delay_a_small_proof(empty):
    answer, _ = empty.solve_queens()
    assert answer["stats"]["proved_by_coverage"] == 1


def test_small_questions_with_rules_and_for_the_chromatic_number_need_no_kernel(empty):
    program = """
import mkcs_exact
from mkcs_exact.support.jit import pool
pool.Pool._serve = lambda *arguments: None
print(mkcs_exact.solve("myciel3", 3, time_limit=60, allowed={1: [0]}, required=[2, 3]).status)
print(mkcs_exact.chromatic_number("queen6_6", time_limit=60).status)
"""
    assert empty.run([sys.executable, "-c", program]).stdout == "optimal\n" * 2


def test_a_script_gets_a_coloring_and_a_bound_in_its_time_and_leaves_nothing_running(empty):
    program = """
import networkx, psutil, mkcs_exact
result = mkcs_exact.solve(networkx.random_geometric_graph(1500, 0.06, seed=1), 3, time_limit=1)
print(result.status, 300 < result.value < result.upper_bound <= 1500, psutil.Process().children())
"""
    assert empty.run([sys.executable, "-c", program]).stdout == "time_limit True []\n"


def test_a_bound_keeps_its_time_limit_while_its_kernels_never_come(empty):
    program = """
import mkcs_exact
from mkcs_exact.support.jit import pool
pool.Pool._serve = lambda *arguments: None
for relaxation in ("stable-set", "theta1-bqp"):
    result = mkcs_exact.upper_bound("queen6_6", 2, relaxation, time_limit=1)
    print(result.status, 12 <= result.bound <= (35 if relaxation == "stable-set" else 36))
"""
    assert empty.run([sys.executable, "-c", program]).stdout == "time_limit True\n" * 2


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL])
def test_a_signal_during_the_first_compile_ends_the_script_and_its_compilers(empty, stop):
    program = """
import networkx, signal, mkcs_exact
signal.signal(signal.SIGINT, signal.default_int_handler)
print(mkcs_exact.solve(networkx.gnp_random_graph(400, 0.1, seed=1), 3).status)
"""
    with subprocess.Popen([sys.executable, "-c", program], **empty.settings) as script:
        while script.poll() is None and not list(empty.folder.glob("*.lock")):
            time.sleep(0.02)
        script.send_signal(stop)
        assert script.communicate(timeout=60) == ("interrupted\n" if stop == signal.SIGINT else "", "")
    assert psutil.wait_procs(empty.users(), timeout=0 if stop == signal.SIGINT else 60)[1] == []


def test_a_full_cache_is_only_read_and_runs_repeat_without_heavy_libraries(full):
    before = full.listing()
    runs = [full.run([sys.executable, "-X", "importtime", *QUEENS[1:]]) for _ in range(2)]
    first, second = (json.loads(done.stdout) for done in runs)
    assert (first["coloring"], first["stats"]) == (second["coloring"], second["stats"])
    assert "work_coverage" not in first["stats"]
    assert full.listing() == before
    loaded = {line.rpartition("|")[2].strip() for line in runs[0].stderr.splitlines()}
    assert "numpy" in loaded
    assert not loaded & {"numba", "scipy", "networkx", "ortools", "cvxpy", "pandas", "matplotlib"}


def test_short_runs_mend_a_damaged_cache_and_say_so(full):
    kernel = full.cheap_kernel()
    kernel.write_bytes(kernel.read_bytes()[:100])
    notes = [full.solve_queens()[1]]
    while b"full" not in b"".join(path.read_bytes() for path in full.folder.glob(compiling._state_name())):
        assert len(notes) < 10
        notes.append(full.solve_queens()[1])
    assert kernel.stat().st_size > 100
    assert "compiling" in notes[-1]
    assert "compiling" not in full.solve_queens()[1]


def test_a_full_disk_costs_a_warning_and_stops_only_mkcs_compile(full):
    def fill_the_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))

    full.cheap_kernel().unlink()
    full.settings["env"][WAIT_VARIABLE] = "1"
    _, notes = full.solve_queens(preexec_fn=fill_the_disk)
    assert notes.count("warning: cannot write") == 1
    done = subprocess.run([*MKCS, "compile", "-q"], preexec_fn=fill_the_disk, **full.settings)
    assert (done.returncode, done.stderr.count("\n")) == (2, 1)
    assert "File too large; set MKCS_KERNEL_CACHE" in done.stderr
    assert not list(full.folder.glob(".*"))
