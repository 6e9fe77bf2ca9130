"""`mkcs batch`: `mkcs solve` for many graphs and values of k, with a table of the answers."""

from __future__ import annotations

import argparse
import contextlib
import os
from collections import Counter
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from mkcs_exact.cli import solve
from mkcs_exact.cli.parser import Parser
from mkcs_exact.cli.status_line import StatusLine
from mkcs_exact.cli.terminal import EXIT_INTERRUPTED, note
from mkcs_exact.model.options import OUTPUT, Options, whole_number
from mkcs_exact.model.result import counted
from mkcs_exact.support.errors import InputError

if TYPE_CHECKING:
    from mkcs_exact.cli.study.cases import Case
    from mkcs_exact.cli.study.ledger import Ledger
    from mkcs_exact.cli.study.rows import Row

EXIT_FAILED_CASE = 1
_POLL_SECONDS = 0.1
# The arguments of `solve` that a study has its own form of. It takes all others as they are.
_REPLACED = (
    "help",
    "graph",
    "json",
    "output",
    "keep_columns",
    "plot",
    "quiet",
    "certificate",
    "checkpoint",
    "scheduler",
)
# Where the files go that these arguments of `solve` name.
_FOLDERS = {"output": "colorings", "certificate": "certificates", "checkpoint": "checkpoints"}
_HELP = {
    "time_limit": "stop each case after S seconds, with its best bounds so far",
    "workers": "the number of cores for each case (default: an equal share of all; on a cluster, 1)",
}

EXAMPLES = """\
examples:
  mkcs batch graphs/ DSJC125.9 -k 2,4,6..8 --time-limit 60 -o results.csv --certificates proofs/
  mkcs batch graphs/ -k 3 --time-limit 600 --jobs 4 -o results.csv -o results.tex --plot proved.pdf

With -o, the same command skips the finished cases, and with a longer limit it takes up the open ones.
Exit codes: 0 every case has an answer, 1 some have an error, 2 bad options, 130 interrupted."""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = EXAMPLES
    parser.add_argument("graph", nargs="+", metavar="GRAPH", help="a graph file, a folder of them, or a name")
    add = parser.add_argument_group("the study").add_argument
    add(
        "-o",
        "--output",
        action="append",
        default=[],
        metavar="FILE",
        help="write the table as .csv, .xlsx, .md, .tex or .json, and resume from the first; may be repeated",
    )
    add("--json", action="store_true", help="print one JSON object in place of the table")
    add("--plot", metavar="FILE", help="draw the cases proved over time (.png, .svg or .pdf)")
    add("--colorings", metavar="FOLDER", help="keep each case's answer, as JSON")
    add("--certificates", metavar="FOLDER", help="write each case's proof")
    add("--checkpoints", metavar="FOLDER", help="save each case's search, so that an open case goes on")
    add("--jobs", type=int, metavar="N", help="solve N cases side by side (default: 1)")
    add("--scheduler", metavar="ADDRESS", help="spread the cases over a Dask cluster: its address or file")
    add("-q", "--quiet", action="store_true", help="show no progress")
    # argparse has no public way to take some of another parser's arguments.
    for group in _solve_parser()._action_groups:
        if actions := [action for action in group._group_actions if action.dest not in _REPLACED]:
            title = "the log" if group.title == OUTPUT else group.title
            own = parser._optionals if title == parser._optionals.title else parser.add_argument_group(title)
            for action in actions:
                action.help = _HELP.get(action.dest, action.help)
                own._add_action(action)


def run(args: argparse.Namespace) -> int:
    from mkcs_exact.cli.study.journal import journal_beside, open_journal
    from mkcs_exact.cli.study.ledger import Ledger

    cases, interrupted = _cases(args), False
    path = journal_beside(args.output[0]) if args.output else None
    with open_journal(path) as journal:
        with StatusLine(args.quiet) as status:
            ledger = Ledger(cases, journal, status, args)
            if ledger.done and not args.quiet:
                note(f"mkcs: {ledger.done} of {counted(len(cases), 'case')} taken from {path}")
            try:
                _solve_all(ledger, status, len(cases), args)
            except KeyboardInterrupt:
                interrupted = True
        _deliver(ledger, len(cases), args)
    if interrupted:
        note("mkcs: interrupted" + ("; the same command goes on from here" if path else ""))
        return EXIT_INTERRUPTED
    return EXIT_FAILED_CASE if any(row.error for row in ledger.rows) else 0


def _solve_parser() -> Parser:
    parser = Parser()
    solve.add_arguments(parser)
    return parser


def _cases(args: argparse.Namespace) -> list[Case]:
    from mkcs_exact.cli.study.cases import cases_of
    from mkcs_exact.cli.study.paths import checked_sources

    ks = [args.k] if args.k is None or isinstance(args.k, int) else list(args.k)
    parser = _solve_parser()
    options: dict[str, Any] = vars(parser.parse_args(["GRAPH"]))
    options |= {name: getattr(args, name) for name in options.keys() & vars(args).keys() - set(_REPLACED)}
    options |= {"k": None, "widest_k": ks[-1]}
    folders = {name: getattr(args, own) for name, own in _FOLDERS.items() if getattr(args, own) is not None}
    _check_options(args, ks[-1], Options.among(options | folders))
    solve.check_arguments(argparse.Namespace(**options | {"log": None}), False)
    reading = {action.dest for action in parser._actions if action.metavar == "FILE"} - {"log"}
    inputs = {name: os.path.expanduser(options[name]) for name in reading if options[name] is not None}
    sources = checked_sources(args, list(inputs.values()), list(folders.values()))
    return list(cases_of(sources, ks, options, inputs, folders))


def _check_options(args: argparse.Namespace, k: int | None, options: Options) -> None:
    """A mistake in them would give every case the same error."""
    if k is None and args.colors is None and args.vertex_table is None:
        raise InputError("give k or the names of the colors (-k or --colors)")
    if args.colors is not None and k not in (None, len(args.colors)):
        raise InputError(f"--colors names {counted(len(args.colors), 'color')}, but -k asks for {k}")
    if (capacity := args.capacity) is not None:
        from mkcs_exact.model.capacity import capacity_limit

        limits = capacity.values() if isinstance(capacity, dict) else capacity
        for limit in [limits] if isinstance(limits, str) else limits:
            capacity_limit(limit)
    if args.jobs is not None:
        whole_number("--jobs", args.jobs, 1)
    if args.log is None and args.log_level is not None:
        raise InputError("--log-level needs --log")
    if options.methods or options.without_methods:
        from mkcs_exact.solver.methods.registry import chosen_lineup

        chosen_lineup(options)


def _solve_all(ledger: Ledger, status: StatusLine, total: int, args: argparse.Namespace) -> None:
    from mkcs_exact.cli.study.jobs import Jobs

    if not ledger.unsettled:
        return
    jobs: Any
    if args.scheduler is None:
        jobs = Jobs(ledger.unsettled, args.jobs or 1)
    else:
        from mkcs_exact.cli.study.cluster import ClusterJobs

        jobs = ClusterJobs(ledger.unsettled, args.scheduler, args.jobs)
    with contextlib.closing(jobs):
        while ledger.done < total:
            ledger.keep_up()
            if (ended := jobs.next_outcome(_POLL_SECONDS)) is not None:
                ledger.enter(*ended)
            names = ", ".join(case.name for case in jobs.running[:8])
            status.show(f"{ledger.done} of {total} done" + (names and f", solving {names}"))


def _deliver(ledger: Ledger, total: int, args: argparse.Namespace) -> None:
    from mkcs_exact.cli.study.tables import json_text, terminal_text

    rows = ledger.rows
    try:
        print(json_text(rows) if args.json else terminal_text(rows) + _tally(rows, total), end="", flush=True)
    finally:  # A reader that closed the pipe still gets its files.
        ledger.write_tables()
        if args.plot is not None:
            from mkcs_exact.plot.study import save_study_plot

            seconds = [row.seconds or 0.0 for row in rows]
            proved = [time for time, row in zip(seconds, rows, strict=True) if row.is_proved]
            save_study_plot(args.plot, proved, total, max(seconds, default=0))


def _tally(rows: Sequence[Row], total: int) -> str:
    counts = Counter(row.status for row in rows) + Counter({"not run": total - len(rows)})
    return f"{counted(total, 'case')}: {', '.join(f'{n} {status}' for status, n in counts.most_common())}\n"
