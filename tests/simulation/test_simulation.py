import itertools

import pytest

from mkcs_exact.solver.methods.classes import listing, sharing
from mkcs_exact.solver.search import manager
from tests.runs import K, random_instance, short_turns, unbroken

pytest.importorskip("distributed")

from scripts.simulation.__main__ import main, solve_on  # noqa: E402
from scripts.simulation.cluster import SimulatedCluster  # noqa: E402


def simulated(workers, dispatch=0.0, latency=0.0):
    """Every task takes a second, and so does the manager between two looks at the clock."""
    cluster = SimulatedCluster(workers, dispatch, latency, timer=itertools.count().__next__)
    with short_turns(budget=1000):
        assert solve_on(cluster, random_instance(), K, "classes").value == unbroken()[0]
    return cluster


def test_the_clock_charges_the_manager_for_each_task_and_hides_latency_among_workers(monkeypatch):
    monkeypatch.setattr(sharing, "LEAST_SHARE", 500)
    monkeypatch.setattr(listing, "SIZED_FROM", 0)
    one, many = simulated(1, latency=1000), simulated(16, dispatch=2, latency=1000)
    assert one.worker_seconds == one.tasks > 10
    # One worker has two tasks under way.
    assert one.clock >= 1000 * (one.tasks - 2) / 2
    assert many.manager_seconds >= 3 * many.tasks
    assert many.clock < 1000 * many.tasks / 2


def test_the_report_has_a_row_for_each_cluster(capsys, monkeypatch):
    monkeypatch.setattr(manager, "INLINE_WORK", 0)
    monkeypatch.setattr("scripts.simulation.cluster.SHORTEST_TURN", 1000)
    assert main(["petersen", "-k", "2", "--strategy", "classes", "--workers", "2", "3"]) == 0
    lines = capsys.readouterr().out.splitlines()
    assert "alpha_2 = 7" in lines[0]
    assert [line.split("|")[1] for line in lines[-2:]] == [" 2 ", " 3 "]


def test_a_negative_cost_is_refused(capsys):
    assert main(["petersen", "-k", "2", "--latency", "-1"]) == 2
    assert "0 or more" in capsys.readouterr().err
