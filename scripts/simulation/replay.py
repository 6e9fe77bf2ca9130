"""Replay measured tasks on simulated workers that one manager serves."""

from __future__ import annotations

import heapq
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple


class Measured(NamedTuple):
    """A task. Its `parents` are the earlier tasks whose nodes or coloring it needed."""

    serial: int
    seconds: float
    parents: tuple[int, ...]


def critical_path(tasks: Sequence[Measured]) -> float:
    """The seconds of the longest chain, which no number of workers can shorten."""
    ends: dict[int, float] = {}
    for task in tasks:
        ends[task.serial] = task.seconds + max((ends[parent] for parent in task.parents), default=0.0)
    return max(ends.values(), default=0.0)


def replay(tasks: Sequence[Measured], workers: int, manager_seconds: float, latency: float = 0.0) -> float:
    """The seconds until the last task is back. Ready tasks start in the order of the real run.

    Each task costs the manager `manager_seconds`, one at a time, and its worker `latency` more.
    """
    by_serial = {task.serial: task for task in tasks}
    missing = {task.serial: len(task.parents) for task in tasks}
    children = defaultdict(list)
    for task in tasks:
        for parent in task.parents:
            children[parent].append(task.serial)
    ready = sorted(serial for serial, count in missing.items() if count == 0)
    running: list[tuple[float, int]] = []
    clock = 0.0
    while ready or running:
        if ready and len(running) < workers:
            task = by_serial[heapq.heappop(ready)]
            clock += manager_seconds
            heapq.heappush(running, (clock + latency + task.seconds, task.serial))
            continue
        end, serial = heapq.heappop(running)
        clock = max(clock, end)
        for child in children[serial]:
            missing[child] -= 1
            if missing[child] == 0:
                heapq.heappush(ready, child)
    return clock
