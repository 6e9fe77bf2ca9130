"""This project's solver and heuristic, in the shape that the benchmark runs. Earlier releases run it too."""

from __future__ import annotations

import dataclasses
import functools
import tempfile
import time
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

import mkcs_exact
from mkcs_exact.model.graph import UNCOLORED, Ints
from mkcs_exact.model.instance import Instance
from scripts.benchmarks.answer import Answer, Run, Task, warm_up_task

LOOPBACK = "127.0.0.1"


def prepare(task: Task, **settings: Any) -> Run:
    _load_every_strategy()
    return functools.partial(_color if task.is_chromatic else _solve, task, **_constraints(task), **settings)


def prepare_on_dask(task: Task, workers: int) -> Run:
    return prepare(task, scheduler=_local_cluster(workers))


def prepare_certified(task: Task) -> Run:
    """The run's seconds are those of the solve. Those of the check are among its stats."""
    _load_every_strategy()
    constraints = _constraints(task)

    def run() -> Answer:
        with tempfile.TemporaryDirectory(prefix="mkcs-benchmark-") as folder:
            path = Path(folder) / "certificate.gz"
            started = time.perf_counter()
            answer = _solve(task, certificate=path, **constraints)
            solved = time.perf_counter()
            stats = dict(answer.stats)
            if task.graph.value(answer.colors) == answer.bound:
                verdict = mkcs_exact.verify(_instance(task), path, **constraints)
                if not (verdict.optimal and verdict.value == answer.bound):
                    raise RuntimeError(f"the certificate does not prove {answer.bound}: {verdict}")
                stats["check_seconds"] = round(time.perf_counter() - solved, 4)
                stats["certificate_bytes"] = path.stat().st_size
        return dataclasses.replace(answer, stats=stats, seconds=solved - started)

    return run


def prepare_heuristic(task: Task) -> Run:
    from mkcs_exact.algorithms.heuristics import find_coloring

    return lambda: Answer(find_coloring(task.graph, task.k, task.time_limit, task.seed))


def _instance(task: Task) -> Instance:
    if (planning := task.planning) is None:
        return Instance(task.graph, range(task.graph.n))
    columns = {"separation": lambda: (planning.edges, planning.distances.tolist())}
    return Instance(task.graph, range(task.graph.n), sizes=planning.sizes.tolist(), edge_data=columns)


def _constraints(task: Task) -> dict[str, Any]:
    stated, names = dict[str, Any](), np.arange(task.k)
    if task.planning is not None:
        stated, names = {"capacity": task.planning.capacity, "separation": True}, task.planning.positions
    if task.allowed is not None:
        stated["allowed"] = {vertex: names[row].tolist() for vertex, row in enumerate(task.allowed)}
    return stated


def _solve(task: Task, **settings: Any) -> Answer:
    if task.enough_gap:
        settings["progress"] = _StopAtGap(task.enough_gap, task.time_limit)
    colors = task.k if task.planning is None else task.planning.positions.tolist()
    result = mkcs_exact.solve(_instance(task), colors, time_limit=task.time_limit, seed=task.seed, **settings)
    stats = {"nodes": result.nodes, **result.stats}
    return Answer(_colors(task, result.coloring), int(result.upper_bound), stats)


def _color(task: Task, **settings: Any) -> Answer:
    result = mkcs_exact.chromatic_number(
        _instance(task), time_limit=task.time_limit, seed=task.seed, **settings
    )
    return Answer(_colors(task, result.coloring), result.lower_bound)


def _colors(task: Task, coloring: Mapping[Any, int]) -> Ints:
    colors = np.full(task.graph.n, UNCOLORED, dtype=np.int64)
    colors[list(coloring)] = list(coloring.values())
    return colors


@dataclasses.dataclass
class _StopAtGap:
    """Presses Ctrl-C, once, when the gap is small enough."""

    gap: float
    time_limit: float
    has_stopped: bool = False

    def __call__(self, progress: mkcs_exact.Progress) -> None:
        is_near = 0 < progress.upper_bound - progress.value < self.gap * progress.upper_bound
        # A report past the limit is the last, when the solver no longer catches an interrupt.
        if is_near and progress.seconds < self.time_limit and not self.has_stopped:
            self.has_stopped = True
            raise KeyboardInterrupt


@functools.cache
def _load_every_strategy() -> None:
    """Libraries load on first use, and `auto` needs few of them on a tiny graph."""
    for strategy in ("auto", "sdp", "classes", "cpsat"):
        _solve(warm_up_task(time_limit=600), strategy=strategy, workers=1)


@functools.cache
def _local_cluster(workers: int) -> Any:
    """A client of single-threaded Dask workers on loopback. They end with this process's group."""
    from distributed import Client, LocalCluster

    cluster = LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        host=LOOPBACK,
        dashboard_address=f"{LOOPBACK}:0",
        worker_dashboard_address=f"{LOOPBACK}:0",
    )
    client = Client(cluster)
    client.run(_warm_up_worker)
    return client


def _warm_up_worker() -> None:
    _load_every_strategy()
