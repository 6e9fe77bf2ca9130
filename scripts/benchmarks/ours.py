"""This project's solver and heuristic, in the shape that the benchmark runs."""

from __future__ import annotations

import functools
from typing import Any

from mkcs_exact.instance import Instance
from mkcs_exact.options import STRATEGIES, Options
from scripts.benchmarks.answer import Answer, Run, Task
from scripts.benchmarks.graphs import warm_up_graph

LOOPBACK = "127.0.0.1"
# Dask's own monitoring would take its time from the same cores as the workers.
QUIET_DASK = {
    "distributed.worker.profile.enabled": False,
    "distributed.admin.tick.interval": "500ms",
    "distributed.admin.system-monitor.gil.enabled": False,
    "distributed.admin.system-monitor.interval": "5s",
}


def prepare(task: Task, **settings: Any) -> Run:
    _load_every_strategy()
    return functools.partial(_solve, task, **settings)


def prepare_on_dask(task: Task, workers: int) -> Run:
    return prepare(task, scheduler=_local_cluster(workers))


def prepare_heuristic(task: Task) -> Run:
    from mkcs_exact.heuristics import find_coloring

    return lambda: Answer(find_coloring(task.graph, task.k, task.time_limit, task.seed))


def _solve(task: Task, **settings: Any) -> Answer:
    from mkcs_exact.solve import solve_instance

    options = Options(time_limit=task.time_limit, seed=task.seed, **settings)
    result = solve_instance(Instance(task.graph, range(task.graph.n)), task.k, options)
    return Answer(result._colors, result.upper_bound, {"nodes": result.nodes, **result.stats})


@functools.cache
def _load_every_strategy() -> None:
    """Libraries load on first use, and `auto` needs few of them on a tiny graph."""
    for strategy in STRATEGIES:
        _solve(Task(warm_up_graph(), k=2, time_limit=600, seed=0), strategy=strategy, workers=1)


@functools.cache
def _local_cluster(workers: int) -> Any:
    """A client of single-threaded Dask workers on loopback. They end with this process's group."""
    import dask
    from distributed import Client, LocalCluster

    dask.config.set(QUIET_DASK)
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
