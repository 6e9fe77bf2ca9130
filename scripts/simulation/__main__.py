"""Solve a case on one core, and again on simulated clusters, whose tasks run here one after another."""

from __future__ import annotations

import argparse
import math
import sys
import time
from unittest import mock

from mkcs_exact.api.solving import solve
from mkcs_exact.cli.graph_arguments import add_graph_arguments, load_graph
from mkcs_exact.model.instance import Instance
from mkcs_exact.model.options import STRATEGIES, Strategy, whole_number
from mkcs_exact.model.result import OPTIMAL, Result
from mkcs_exact.solver.run import driver
from mkcs_exact.support.blas import one_blas_thread
from mkcs_exact.support.errors import InputError
from scripts.simulation.cluster import SimulatedCluster

_HEAD = "| simulated workers | seconds | speedup | tasks | workers busy | manager busy |\n" + "|---" * 6 + "|"


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="scripts/simulate-workers", description=__doc__)
    add = parser.add_argument
    add("-k", type=int, required=True, help="the number of colors")
    add_graph_arguments(parser)
    add("--strategy", choices=STRATEGIES, default="auto")
    add("--workers", type=int, nargs="+", default=[64], metavar="N", help="default: 64")
    add("--dispatch", type=float, default=0.0, metavar="MS", help="Dask's serial cost for each task")
    add("--latency", type=float, default=0.0, metavar="MS", help="the round trip of each task")
    return parser


def solve_on(cluster: SimulatedCluster, instance: Instance, k: int, strategy: Strategy) -> Result:
    with mock.patch.object(driver, "_start_workers", lambda *_: cluster), one_blas_thread():
        return solve(instance, k, strategy=strategy)


def row(workers: int, cluster: SimulatedCluster, seconds_alone: float) -> str:
    clock = cluster.clock
    busy = min(1, cluster.worker_seconds / workers / clock)
    return (
        f"| {workers:,} | {clock:.2f} | {seconds_alone / clock:.1f} | {cluster.tasks:,}"
        f" | {busy:.0%} | {cluster.manager_seconds / clock:.0%} |"
    )


def _simulate(args: argparse.Namespace) -> int:
    counts = [whole_number("the number of workers", count, 1) for count in args.workers]
    if not all(0 <= cost < math.inf for cost in (args.dispatch, args.latency)):
        raise InputError("--dispatch and --latency must be milliseconds, 0 or more")
    instance, k = load_graph(args), whole_number("k", args.k, 0)
    # Loading libraries and kernels is no part of a task.
    for strategy in STRATEGIES:
        solve("petersen", 2, strategy=strategy, workers=1)
    solve(instance, k, strategy=args.strategy, workers=1, time_limit=3)
    started = time.process_time()
    alone = solve(instance, k, strategy=args.strategy, workers=1)
    seconds = time.process_time() - started
    if alone.status != OPTIMAL:
        return 130
    print(f"measured on one core: alpha_{k} = {alone.value} in {seconds:.2f} s\n\n{_HEAD}", flush=True)
    for count in counts:
        cluster = SimulatedCluster(count, args.dispatch / 1000, args.latency / 1000)
        if solve_on(cluster, instance, k, args.strategy).status != OPTIMAL:
            return 130
        print(row(count, cluster, seconds), flush=True)
    return 0


def main(arguments: list[str]) -> int:
    try:
        return _simulate(_parser().parse_args(arguments))
    except InputError as error:
        print(f"simulate-workers: error: {error}", file=sys.stderr)
        return 2


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
