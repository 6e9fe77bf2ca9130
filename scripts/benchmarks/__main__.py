"""Runs a suite: measures the rows that are missing, then prints the report."""

from __future__ import annotations

import argparse
import contextlib
import dataclasses
import math
import shlex
import signal
import sys
from collections.abc import Sequence
from pathlib import Path

from mkcs_exact.cli.parser import Parser
from mkcs_exact.cli.terminal import EXIT_BAD_INPUT, EXIT_INTERRUPTED, note
from mkcs_exact.model.options import whole_number
from mkcs_exact.support.errors import InputError
from scripts.benchmarks.cactus import save_cactus
from scripts.benchmarks.case import Case
from scripts.benchmarks.flags import contradictions, flags
from scripts.benchmarks.graphs import task_of
from scripts.benchmarks.installs import CHECKOUT, install_for
from scripts.benchmarks.manual import block_of, publish
from scripts.benchmarks.measure import Runner
from scripts.benchmarks.report import cell, report, rows_of_case, summary
from scripts.benchmarks.rows import Rows, all_rows, append_row, read_rows
from scripts.benchmarks.solvers import SOLVERS, release_of
from scripts.benchmarks.suites import SUITES, choose_cases
from scripts.benchmarks.table import write_table

DESCRIPTION = """\
Run this solver beside its peers on the same shuffled graphs, and print a Markdown report.
Each solver has its own process. Imports, a warm-up and building a peer's model are not timed.
Rows are kept in RESULTS/SUITE.jsonl as they end, and the same command goes on after a stop.
A proof under a shorter limit counts, so a second run with a longer one takes only the open cases.
The cactus plot is RESULTS/SUITE.png. The exit code is 1 after a contradiction or a failure.
`scripts/benchmark methods` measures the portfolio instead; see its --help."""


def main(arguments: Sequence[str]) -> int:
    if arguments[:1] == ["methods"]:
        from scripts.benchmarks import methods

        return methods.main(arguments[1:])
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
        f"  {name:16} {s.summary} ({', '.join(s.solvers)}; {s.time_limit:g} s)" for name, s in SUITES.items()
    ]
    epilog = "\n".join(["suites:", *suites, "", f"solvers: {' '.join(SOLVERS)}"])
    parser = Parser(prog="scripts/benchmark", description=DESCRIPTION, epilog=epilog)
    add = parser.add_argument
    add("suite", choices=SUITES, metavar="SUITE")
    add("--solvers", nargs="+", choices=SOLVERS, metavar="NAME", help="the first is compared with the others")
    add("--cases", nargs="+", default=[], metavar="CASE", help="GRAPH:K, or a pattern such as 'myciel*:3'")
    add("--time-limit", type=float, metavar="S", help="for each run")
    add("--seed", type=int, default=0, metavar="N", help="for the shuffle and the solvers")
    add("--data", type=Path, metavar="FOLDER", help="holds the graphs that are not known by name")
    add("--releases", type=Path, default=CHECKOUT / "build", help="where earlier releases are installed")
    add("--results", type=Path, default=CHECKOUT / "build/benchmarks", help="default: build/benchmarks")
    add("--again", nargs="+", default=[], choices=SOLVERS, metavar="NAME", help="measure these solvers anew")
    add("--table", type=Path, metavar="CSV", help="write the first solver's best bounds under any limit")
    add("--report-only", action="store_true", help="run nothing, and report the rows so far")
    add("--publish", type=Path, metavar="PAGE", help="write the summary into docs/benchmarks.md or the like")
    args = parser.parse_args(arguments)
    args.solvers = list(dict.fromkeys([*(args.solvers or SUITES[args.suite].solvers), *args.again]))
    if args.time_limit is None:
        args.time_limit = float(SUITES[args.suite].time_limit)
    if not 0 < args.time_limit < math.inf:
        raise InputError(f"the time limit must be a positive number of seconds, not {args.time_limit}")
    whole_number("the seed", args.seed, 0)
    return args


def _run(args: argparse.Namespace) -> int:
    cases = _cases(args)
    if args.publish:
        block_of(args.publish, args.suite)
    args.results.mkdir(parents=True, exist_ok=True)
    rows_path = args.results / f"{args.suite}.jsonl"
    rows = read_rows(rows_path, args.time_limit, args.seed)
    if not args.report_only:
        _measure_missing(cases, args, rows, rows_path)

    title = f"{args.suite}: {len(cases)} cases, {args.time_limit:g} s each"
    scaling = SUITES[args.suite].enough_gap > 0
    print(report(title, cases, args.solvers, rows, scaling))
    rows_by_case = {case: rows_of_case(case, args.solvers, rows) for case in cases}
    shown = [row for own in rows_by_case.values() for row in own]
    save_cactus(rows_path.with_suffix(".png"), title, args.solvers, shown)
    if args.publish:
        # The manual compares with peers alone.
        peers = [solver for solver in args.solvers if not release_of(solver)]
        parts = [f"    {_command(args, peers)}", summary(cases, peers, rows, scaling)]
        if SUITES[args.suite].has_plot:
            save_cactus(args.publish.with_name(f"{args.suite}.png"), title, peers, shown)
            parts.append(f"![The cases that each solver proves within a given time]({args.suite}.png)")
        publish(args.publish, args.suite, "\n\n".join(parts))
    if args.table:
        write_table(args.table, cases, (row for row in all_rows(rows_path) if row.solver == args.solvers[0]))
    is_contradicted = any(contradictions(case, own) for case, own in rows_by_case.items())
    return int(is_contradicted or any(row.failure for row in shown))


def _command(args: argparse.Namespace, solvers: list[str]) -> str:
    """What a reader types to get these rows, but for the folders."""
    words = ["scripts/benchmark", args.suite, "--solvers", *solvers, "--time-limit", f"{args.time_limit:g}"]
    words += ["--seed", str(args.seed)] if args.seed else []
    return shlex.join([*words, "--cases", *args.cases] if args.cases else words)


def _cases(args: argparse.Namespace) -> list[Case]:
    suite = SUITES[args.suite]
    cases = choose_cases(suite, args.cases)
    if suite.proved_in and not args.cases:
        proved = _proved(args.results / f"{suite.proved_in}.jsonl", SUITES[suite.proved_in].solvers[0])
        if not proved:
            raise InputError(f"run the suite {suite.proved_in} first, or name cases with --cases")
        cases = [case for case in cases if case.name in proved]
    for name in args.solvers:
        if not SOLVERS[name].takes_lists and any(case.has_lists for case in cases):
            raise InputError(f"{name} takes no lists of colors")
        if not SOLVERS[name].finds_chromatic_number and any(case.k is None for case in cases):
            raise InputError(f"{name} does not find the chromatic number")
    return cases


def _proved(rows_path: Path, solver: str) -> set[str]:
    return {row.case for row in all_rows(rows_path) if row.solver == solver and row.proved}


def _measure_missing(cases: list[Case], args: argparse.Namespace, rows: Rows, rows_path: Path) -> None:
    enough_gap = SUITES[args.suite].enough_gap
    runners: dict[str, Runner] = {}
    with contextlib.ExitStack() as stack:
        for case in cases:
            missing = [s for s in args.solvers if s in args.again or (case.name, s) not in rows]
            if not missing:
                continue
            task = task_of(case, args.data, args.time_limit, args.seed)
            task = dataclasses.replace(task, enough_gap=enough_gap)
            for solver in missing:
                if solver not in runners:
                    install = install_for(solver, args.releases)
                    runners[solver] = stack.enter_context(contextlib.closing(Runner(solver, install)))
                row = rows[case.name, solver] = runners[solver].measure(case.name, task)
                append_row(rows_path, row)
                note(f"{case.name:36} {solver:16} {cell(row)}")
                if enough_gap:
                    runners[solver].close()
            for flag in flags(case, rows_of_case(case, args.solvers, rows)):
                note(flag)


if __name__ == "__main__":
    # A solver's process has its own session, so only this process can end it.
    for stop in (signal.SIGTERM, signal.SIGHUP):
        if signal.getsignal(stop) is signal.SIG_DFL:
            signal.signal(stop, signal.default_int_handler)
    sys.exit(main(sys.argv[1:]))
