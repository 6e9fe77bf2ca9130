"""Real Dask clusters on loopback, whose workers and scheduler come and go."""

import json
import os
import signal
import socket
import subprocess
import sys
import time
from types import SimpleNamespace

import pytest

from mkcs_exact.api.solving import solve
from mkcs_exact.solver.run.status import Status
from mkcs_exact.solver.search import manager
from mkcs_exact.solver.search.explore import MethodCache
from mkcs_exact.support.errors import InputError
from tests.runs import (
    LOOPBACK,
    K,
    assert_certified,
    local_cluster,
    random_instance,
    short_turns,
    solve_for,
    unbroken,
)

distributed = pytest.importorskip("distributed")

from mkcs_exact.solver.run.dask import cluster as cluster_module  # noqa: E402
from mkcs_exact.solver.run.dask import connection, remote  # noqa: E402

# Few turns, since each is a round trip.
BUDGET = 6000


@pytest.fixture
def client():
    """Its workers are threads of this process, which start at once."""
    with local_cluster(2, processes=False) as cluster, distributed.Client(cluster) as client:
        yield client


def solve_with(scheduler, folder, event=None, **options):
    """Solve and certify, with `event` after the third turn on the cluster."""
    events = [event] if event else []

    def after_turn(number):
        if events and seen["on the cluster"] >= 3:
            events.pop()()

    with short_turns(after_turn, BUDGET) as seen:
        result = solve(random_instance(), K, scheduler=scheduler, certificate=folder / "proof.gz", **options)
    assert not events
    assert (result.status, result.value) == ("optimal", unbroken()[0])
    assert_certified(random_instance(), folder / "proof.gz", result)
    return result


def wait_until(condition):
    deadline = time.monotonic() + 300
    while not condition():
        assert time.monotonic() < deadline, "it hangs"
        time.sleep(0.05)


def test_the_graph_is_sent_once_and_nothing_stays_behind(tmp_path, client, monkeypatch):
    packed = []
    monkeypatch.setattr(remote, "pack", lambda item, pack=remote.pack: packed.append(item) or pack(item))
    assert solve_with(client, tmp_path).stats["cluster_tasks"] > 3
    assert sum(hasattr(item[0], "graph") for item in packed) == 1
    wait_until(lambda: not client.cluster.scheduler.tasks)
    assert client.submit(abs, -1).result() == 1


def test_workers_that_are_killed_lose_no_subtree(tmp_path):
    with local_cluster(2, processes=True) as cluster, distributed.Client(cluster) as client:
        # One after the other would leave the graph and the outcomes with the survivor.
        victims = list(client.run(os.getpid).values())
        result = solve_with(client, tmp_path, lambda: [os.kill(victim, signal.SIGKILL) for victim in victims])
        assert result.stats["cluster_tasks"] > 6
        assert len(victims) == 2 and set(victims).isdisjoint(client.run(os.getpid).values())


def test_tasks_that_dask_gives_up_on_run_again(tmp_path, client):
    def cancel_all():
        wait_until(lambda: any(key.startswith("mkcs") and "graph" not in key for key in list(client.futures)))
        client.cancel([distributed.Future(key, client) for key in list(client.futures)], force=True)

    assert solve_with(client, tmp_path, cancel_all).stats["cluster_tasks"] > 3


def test_a_run_waits_for_its_first_worker_and_uses_later_ones(tmp_path, monkeypatch):
    with local_cluster(0, processes=False) as cluster:
        warnings = []
        monkeypatch.setattr(
            cluster_module.log, "warning", lambda text: (warnings.append(text), cluster.scale(1))
        )

        def add_a_worker():
            cluster.scale(2)
            cluster.wait_for_workers(2)

        solve_with(cluster.scheduler_address, tmp_path, add_a_worker)
        assert warnings == ["the Dask scheduler has no workers; waiting for one"]
        assert [worker.state.executed_count > 0 for worker in cluster.workers.values()] == [True, True]


def test_a_cluster_resumes_a_checkpoint_and_leaves_one(tmp_path, client):
    files = {"checkpoint": tmp_path / "run.ckpt", "certificate": tmp_path / "proof.gz"}
    solve_for(8, random_instance(), **files)
    stopped = solve_for(8, random_instance(), scheduler=client, **files)
    assert stopped.status == "time_limit" and stopped.stats["cluster_tasks"]
    assert_certified(random_instance(), files["certificate"], stopped)
    solve_with(None, tmp_path, checkpoint=files["checkpoint"])


def test_the_run_goes_on_here_when_the_scheduler_is_killed(tmp_path, caplog):
    file, dask = tmp_path / "scheduler.json", [sys.executable, "-m", "dask"]
    common = [
        "--host",
        LOOPBACK,
        "--no-dashboard",
        "--dashboard-address",
        f"{LOOPBACK}:0",
        "--scheduler-file",
        file,
    ]
    scheduler = subprocess.Popen([*dask, "scheduler", "--port", "0", *common])
    worker = subprocess.Popen([*dask, "worker", "--no-nanny", "--nthreads", "1", *common], cwd=tmp_path)
    try:
        wait_until(lambda: scheduler.poll() is not None or (file.exists() and file.read_text().endswith("}")))
        solve_with(file, tmp_path, scheduler.kill, workers=2)
        assert "lost the Dask scheduler; the run goes on here" in caplog.messages
    finally:
        for process in (scheduler, worker):
            process.kill()
            process.wait()


def test_the_run_goes_on_here_when_the_client_is_closed(tmp_path, client, caplog):
    solve_with(client, tmp_path, client.close)
    assert "lost the Dask scheduler; the run goes on here" in caplog.messages
    with pytest.raises(InputError, match="not connected"):
        solve(random_instance(), K, scheduler=client)


def test_a_stopped_run_frees_the_workers(client, monkeypatch):
    started, ended = [], []

    def until_stopped(methods, assignment, incumbent, stop):
        started.append(assignment.serial)
        wait_until(stop)
        ended.append(assignment.serial)

    monkeypatch.setattr(manager, "INLINE_WORK", 0)
    monkeypatch.setattr(MethodCache, "carry_out", until_stopped)
    monkeypatch.setattr(Status, "should_stop", lambda self: bool(started))
    assert solve(random_instance(), K, scheduler=client).status == "time_limit"
    wait_until(lambda: sorted(started) == sorted(ended))


def test_a_worker_without_the_package_is_refused(client, monkeypatch):
    monkeypatch.setattr(remote, "carry_out", lambda *arguments: __import__("no_such_package"))
    with pytest.raises(InputError, match="a Dask worker needs mkcs-exact .* installed: No module named"):
        solve(random_instance(), K, scheduler=client)


def test_a_worker_of_another_release_is_refused(client, monkeypatch):
    monkeypatch.setattr(cluster_module, "__version__", "0.0.0")
    with pytest.raises(InputError, match="a Dask worker has mkcs-exact .*, but this run has 0.0.0"):
        solve(random_instance(), K, scheduler=client)


@pytest.mark.parametrize("listens", [False, True])
def test_a_port_without_a_scheduler_is_refused_whatever_the_time_limit(tmp_path, monkeypatch, listens):
    monkeypatch.setattr(connection, "_CONNECT_SECONDS", 0.2)
    with socket.socket() as own:
        own.bind((LOOPBACK, 0))
        if listens:
            own.listen()
        address = f"tcp://{LOOPBACK}:{own.getsockname()[1]}"
        (tmp_path / "scheduler.json").write_text(json.dumps({"address": address}))
        for scheduler in (address, tmp_path / "scheduler.json"):
            with pytest.raises(InputError, match=f"^cannot reach a Dask scheduler at {address}: .+$"):
                solve("petersen", 2, time_limit=0, scheduler=scheduler, checkpoint=tmp_path / "run.ckpt")
    assert [path.name for path in tmp_path.iterdir()] == ["scheduler.json"]


@pytest.mark.parametrize(
    "scheduler, cause",
    [
        ("missing.json", "cannot read the scheduler file missing.json"),
        ("other.json", "other.json is not a Dask scheduler file"),
        (8786, "must be a Dask client, an address or a file"),
        ("", "must be a Dask client, an address or a file"),
    ],
)
def test_what_names_no_scheduler_is_refused(tmp_path, monkeypatch, scheduler, cause):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("mkcs_exact.solver.run.dask.connection._FILE_SECONDS", 0)
    (tmp_path / "other.json").write_text("[]")
    with pytest.raises(InputError, match=cause):
        solve("petersen", 2, scheduler=scheduler)


def test_a_scheduler_file_is_awaited_while_it_is_missing_or_half_written(tmp_path, client, monkeypatch):
    path, whole = tmp_path / "scheduler.json", json.dumps({"address": client.scheduler.address})
    stages = iter(["", whole[:9], whole])
    clock = SimpleNamespace(monotonic=time.monotonic, sleep=lambda _: path.write_text(next(stages)))
    monkeypatch.setattr("mkcs_exact.solver.run.dask.connection.time", clock)
    assert solve("petersen", 2, scheduler=path).value == 7
    assert path.read_text() == whole
