"""Solve a case, measure each task and its parents, and replay them on simulated workers."""

from __future__ import annotations

import argparse
import math
import sys

from mkcs_exact.cli.graph_arguments import add_graph_arguments, load_graph
from mkcs_exact.errors import InputError
from mkcs_exact.options import STRATEGIES, whole_number
from mkcs_exact.result import OPTIMAL
from mkcs_exact.solve import solve
from scripts.simulation.record import Recording, record
from scripts.simulation.replay import critical_path, replay


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="scripts/simulate-workers", description=__doc__)
    add = parser.add_argument
    add("-k", type=int, required=True, help="the number of colors")
    add_graph_arguments(parser)
    add("--strategy", choices=STRATEGIES, default="auto")
    add("--workers", type=int, nargs="+", default=[64, 1024], metavar="N", help="default: 64 and 1024")
    add("--dispatch", type=float, default=0.0, metavar="MS", help="Dask's serial cost for each task")
    add("--latency", type=float, default=0.0, metavar="MS", help="the round trip of each task")
    return parser


def report(recording: Recording, workers: list[int], dispatch: float, latency: float) -> str:
    tasks, serial_cost = recording.tasks, recording.manager_seconds + dispatch
    total, chain = sum(task.seconds for task in tasks), critical_path(tasks)
    lines = [
        f"measured: alpha_{recording.result.k} = {recording.result.value} in {recording.all_seconds:.2f} s",
        f"the proof: {len(tasks)} tasks, {total:.2f} s in all, {chain:.2f} s in the longest chain",
        f"for each task: manager {1000 * recording.manager_seconds:.2f} ms (measured),"
        f" dispatch {1000 * dispatch:g} ms and latency {1000 * latency:g} ms (given)",
        "",
        "| simulated workers | seconds | speedup | tightest limit |",
        "|---|---|---|---|",
    ]
    for count in workers:
        seconds = replay(tasks, count, serial_cost, latency)
        limits = {"workers": total / count, "longest chain": chain, "manager": len(tasks) * serial_cost}
        tightest = max(limits, key=limits.__getitem__)
        lines.append(f"| {count:,} | {seconds:.2f} | {total / seconds:.1f} | {tightest} |")
    return "\n".join(lines)


def main(arguments: list[str]) -> int:
    args = _parser().parse_args(arguments)
    try:
        workers = [whole_number("the number of workers", count, 1) for count in args.workers]
        if not all(0 <= cost < math.inf for cost in (args.dispatch, args.latency)):
            raise InputError("--dispatch and --latency must be milliseconds, 0 or more")
        instance, k = load_graph(args), whole_number("k", args.k, 0)
        # Loading libraries and kernels is no part of a task.
        solve(instance, k, strategy=args.strategy, workers=1, time_limit=3)
        recording = record(instance, k, args.strategy, max(workers))
        if recording.result.status != OPTIMAL:
            return 130
        if not recording.tasks:
            raise InputError("this case is solved without a search, so there is nothing to replay")
    except InputError as error:
        print(f"simulate-workers: error: {error}", file=sys.stderr)
        return 2
    print(report(recording, workers, args.dispatch / 1000, args.latency / 1000))
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
