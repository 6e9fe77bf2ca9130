import json
import subprocess
import sys
import threading

import pytest

import mkcs_exact
from mkcs_exact.solver.run import driver
from mkcs_exact.support import memory
from tests.runs import random_instance, solve_for


@pytest.mark.skipif(sys.platform != "linux", reason="other systems do not enforce the limit")
@pytest.mark.parametrize("megabytes", [60, 250, 400, 500, 650])
def test_under_a_limit_the_command_answers_or_says_one_line(megabytes):
    mkcs_exact.solve("myciel3", 2)
    command = "solve myciel4 -k 3 --json --quiet --methods tabu,theta3,cpsat,cuts --time-limit 1"
    done = subprocess.run(
        ["sh", "-c", f'ulimit -v {1000 * megabytes}; exec "$0" -m mkcs_exact {command}', sys.executable],
        capture_output=True,
        text=True,
    )
    if done.returncode or megabytes < 300:
        assert done.returncode == 2 and megabytes < 500, done.stderr
        assert done.stderr.startswith("mkcs: error: out of memory") and done.stderr.count("\n") == 1
    else:
        answer = json.loads(done.stdout)
        assert 0 < answer["value"] <= 20 <= answer["upper_bound"]
        assert all(line.startswith("mkcs: ") for line in done.stderr.splitlines())


@pytest.mark.parametrize(
    "error", [ImportError("_core.so: failed to map segment from shared object"), OSError(12, "No room")]
)
def test_other_errors_that_mean_a_lack_of_memory(error):
    with pytest.raises(MemoryError), memory.plain_memory_errors():
        try:
            raise error
        except Exception as cause:
            raise OSError("could not load the library") from cause
    with pytest.raises(ImportError), memory.plain_memory_errors():
        raise ImportError("No module named 'scs'")


def test_a_run_does_with_the_workers_that_can_start(monkeypatch):
    def start_one_worker(thread):
        workers.extend([thread] * thread.name.endswith("worker"))
        if thread in workers[1:]:
            raise RuntimeError("can't start new thread")
        start(thread)

    workers, start = [], threading.Thread.start
    monkeypatch.setattr(threading.Thread, "start", start_one_worker)
    result = solve_for(40, random_instance(), workers=3)
    assert result.value > 0 and len(workers) == 2 and "turns_without_memory" not in result.stats


def test_a_run_that_runs_out_keeps_its_answer(monkeypatch, caplog):
    def run_out(*_):
        raise MemoryError

    monkeypatch.setattr(driver.NodeManager, "search", run_out)
    result = mkcs_exact.solve("queen6_6", 6, workers=1)
    assert 0 < result.value <= 32 < result.upper_bound and "out of memory" in caplog.text
