"""Runs a suite: measures the rows that are missing, then prints the report."""

from __future__ import annotations

import argparse
import math
import signal
import sys
from collections.abc import Sequence
from pathlib import Path

from mkcs_exact.cli.parser import Parser
from mkcs_exact.cli.terminal import EXIT_BAD_INPUT, EXIT_INTERRUPTED, note
from mkcs_exact.errors import InputError
from mkcs_exact.options import whole_number
from scripts.benchmarks.answer import Task
from scripts.benchmarks.cactus import save_cactus
from scripts.benchmarks.flags import contradictions, flags
from scripts.benchmarks.graphs import named_graph, shuffled
from scripts.benchmarks.measure import CHECKOUT, measure
from scripts.benchmarks.report import cell, report, rows_of_case
from scripts.benchmarks.rows import Rows, append_row, read_rows
from scripts.benchmarks.solvers import SOLVERS
from scripts.benchmarks.suites import SUITES, Case, choose_cases

DESCRIPTION = """\
Run this solver beside its peers on the same shuffled graphs, and print a Markdown report.
Each run has its own process. Imports, a warm-up and building a peer's model are not timed.
Rows are kept in RESULTS/SUITE.jsonl as they end, and the same command goes on after a stop.
The cactus plot is RESULTS/SUITE.png. The exit code is 1 after a contradiction or a failure."""


def main(arguments: Sequence[str]) -> int:
    try:
        return _run(_parse(arguments))
    except (InputError, OSError) as error:
        note(f"benchmark: error: {error}")
        return EXIT_BAD_INPUT
    except KeyboardInterrupt:
        note("benchmark: stopped; the same command goes on from here")
        return EXIT_INTERRUPTED


def _parse(arguments: Sequence[str]) -> argparse.Namespace:
    suites = [
        f"  {name:10} {s.summary} ({', '.join(s.solvers)}; {s.time_limit:g} s)" for name, s in SUITES.items()
    ]
    epilog = "\n".join(["suites:", *suites, "", f"solvers: {' '.join(SOLVERS)}"])
    parser = Parser(prog="scripts/benchmark", description=DESCRIPTION, epilog=epilog)
    add = parser.add_argument
    add("suite", choices=SUITES, metavar="SUITE")
    add("--solvers", nargs="+", choices=SOLVERS, metavar="NAME", help="ratios are against the first")
    add("--cases", nargs="+", default=[], metavar="CASE", help="GRAPH:K, or a pattern such as 'myciel*:3'")
    add("--time-limit", type=float, metavar="S", help="for each run")
    add("--seed", type=int, default=0, metavar="N", help="for the shuffle and the solvers")
    add("--data", type=Path, default=CHECKOUT.parent / "shared", help="holds graphs/, oct/ and reference/")
    add("--results", type=Path, default=CHECKOUT / "build/benchmarks", help="default: build/benchmarks")
    add("--again", nargs="+", default=[], choices=SOLVERS, metavar="NAME", help="measure these solvers anew")
    add("--report-only", action="store_true", help="run nothing, and report the rows so far")
    args = parser.parse_args(arguments)
    args.solvers = list(dict.fromkeys([*(args.solvers or SUITES[args.suite].solvers), *args.again]))
    if args.time_limit is None:
        args.time_limit = float(SUITES[args.suite].time_limit)
    if not 0 < args.time_limit < math.inf:
        raise InputError(f"the time limit must be a positive number of seconds, not {args.time_limit}")
    whole_number("the seed", args.seed, 0)
    return args


def _run(args: argparse.Namespace) -> int:
    cases = choose_cases(SUITES[args.suite], args.data, args.cases)
    args.results.mkdir(parents=True, exist_ok=True)
    rows_path = args.results / f"{args.suite}.jsonl"
    rows = read_rows(rows_path, args.time_limit, args.seed)
    if not args.report_only:
        for case in cases:
            _measure_missing(case, args, rows, rows_path)

    title = f"{args.suite}: {len(cases)} cases, {args.time_limit:g} s each"
    print(report(title, cases, args.solvers, rows))
    rows_by_case = {case: rows_of_case(case, args.solvers, rows) for case in cases}
    shown = [row for own in rows_by_case.values() for row in own]
    save_cactus(rows_path.with_suffix(".png"), title, args.solvers, shown)
    is_contradicted = any(contradictions(case, own) for case, own in rows_by_case.items())
    return int(is_contradicted or any(row.failure for row in shown))


def _measure_missing(case: Case, args: argparse.Namespace, rows: Rows, rows_path: Path) -> None:
    missing = [s for s in args.solvers if s in args.again or (case.name, s) not in rows]
    if not missing:
        return
    task = Task(shuffled(named_graph(case.graph, args.data), args.seed), case.k, args.time_limit, args.seed)
    for solver in missing:
        row = rows[case.name, solver] = measure(case.name, solver, task)
        append_row(rows_path, row)
        note(f"{case.name:24} {solver:14} {cell(row)}")
    for flag in flags(case, rows_of_case(case, args.solvers, rows)):
        note(flag)


if __name__ == "__main__":
    # The child has its own session, so only this process can end it.
    for stop in (signal.SIGTERM, signal.SIGHUP):
        if signal.getsignal(stop) is signal.SIG_DFL:
            signal.signal(stop, signal.default_int_handler)
    sys.exit(main(sys.argv[1:]))
