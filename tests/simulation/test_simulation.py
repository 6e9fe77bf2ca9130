import pytest
from hypothesis import given
from hypothesis import strategies as st

from scripts.simulation.replay import Measured, critical_path, replay
from tests.runs import K, random_instance, unbroken

pytest.importorskip("distributed")

from scripts.simulation.__main__ import main, report  # noqa: E402
from scripts.simulation.record import record  # noqa: E402


@pytest.mark.parametrize(
    "workers, manager, latency, seconds",
    [(1, 0, 0, 9), (2, 0, 0, 5), (9, 0, 0, 3), (9, 1, 0, 8), (9, 0, 1, 5)],
)
def test_a_root_with_four_children(workers, manager, latency, seconds):
    tasks = [Measured(0, 1, ()), *(Measured(serial, 2, (0,)) for serial in range(1, 5))]
    assert replay(tasks, workers, manager, latency) == seconds


@given(st.lists(st.tuples(st.integers(1, 9), st.sets(st.integers(0, 20), max_size=2))), st.integers(1, 5))
def test_a_replay_is_within_grahams_bounds(shapes, workers):
    tasks = [
        Measured(serial, seconds, tuple(parent for parent in parents if parent < serial))
        for serial, (seconds, parents) in enumerate(shapes)
    ]
    share, chain = sum(task.seconds for task in tasks) / workers, critical_path(tasks)
    assert max(share, chain) <= replay(tasks, workers, 0) <= share + chain


def test_a_real_run_gives_tasks_that_can_run_side_by_side():
    recording = record(random_instance(), K, "classes", 64, turn=2000)
    assert recording.result.value == unbroken()[0]
    steps = [task._replace(seconds=1) for task in recording.tasks]
    assert 2 < critical_path(steps) < len(steps)
    assert report(recording, [64, 1024], 0, 0).splitlines()[-1].startswith("| 1,024 |")


def test_a_case_without_a_search_is_refused(capsys):
    assert main(["petersen", "-k", "10"]) == 2
    assert "nothing to replay" in capsys.readouterr().err
