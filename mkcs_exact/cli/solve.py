"""`mkcs solve`: a largest k-colorable subgraph, for one k or a range."""

from __future__ import annotations

import argparse
import dataclasses
import re
import time
from typing import TYPE_CHECKING

from mkcs_exact.cli import answering
from mkcs_exact.cli.answer_text import json_text, range_table, summary
from mkcs_exact.cli.graph_arguments import add_graph_arguments, load_graph
from mkcs_exact.cli.progress import ProgressDisplay
from mkcs_exact.cli.terminal import warn
from mkcs_exact.model.labels import printable
from mkcs_exact.model.options import LONG_RUNS, OUTPUT, SEARCH, Options, whole_number
from mkcs_exact.model.result import INTERRUPTED, Result, counted
from mkcs_exact.support.errors import InputError

if TYPE_CHECKING:
    from mkcs_exact.model.constraints import Constraints
    from mkcs_exact.model.instance import Instance

MAX_RANGE_LENGTH = 1000
_MOST_LABELS_SHOWN = 50

EXAMPLES = """\
examples:
  mkcs solve queen6_6 -k 6 --plot board.png
  mkcs solve C125.9 --complement -k 2 --time-limit 60 --json
  mkcs solve conflicts.csv -k 2..5 -o channels.csv
  mkcs solve conflicts.csv --vertex-table stations.csv --colors 1,6,11 -o plan.csv
  mkcs solve graph.col -k 3 --checkpoint run.ckpt --certificate proof.gz

Ctrl-C prints the best coloring and bound so far."""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = EXAMPLES
    parser.add_argument(
        "-k", type=_parse_k, metavar="K", help="the number of colors, or a range such as 2..6"
    )
    parser.add_argument(
        "--colors",
        type=_parse_colors,
        metavar="A,B,...",
        help="the names of the colors (default, without -k: those in the vertex table)",
    )
    add_graph_arguments(parser)
    answering.add_options(parser, SEARCH).add_argument(
        "--optima",
        type=int,
        metavar="N",
        help="list up to N optimal vertex sets, and say whether that is all",
    )
    answering.add_output_arguments(answering.add_options(parser, OUTPUT))
    answering.add_options(parser, LONG_RUNS)


def run(args: argparse.Namespace) -> int:
    started = time.monotonic()
    is_range = isinstance(args.k, range)
    options = Options.among(vars(args))
    _check_arguments(args, is_range)
    instance = load_graph(args)
    constraints = _constraints(instance, args)
    ks = args.k if is_range else range(constraints.k, constraints.k + 1)
    spent = time.monotonic() - started
    results = _solve_each(instance, constraints, ks, options, spent, args.quiet)
    interrupted = results[-1].status == INTERRUPTED or len(results) < len(ks)
    if args.optima is not None:
        results[0], was_cut_short = _with_optima(results[0], constraints, options, spent, args)
        interrupted |= was_cut_short
    if args.json:
        text = json_text(results, is_range)
    elif is_range:
        text = range_table(results)
    else:
        # After Ctrl-C, the terminal may be the only place where the coloring survives.
        text = summary(results[0], whole=interrupted and args.output is None) + _optima_text(results[0])
    return answering.deliver(args, text, results, is_range, interrupted)


def _parse_k(text: str) -> int | range:
    match = re.fullmatch(r"([0-9]{1,18})(?:\.\.([0-9]{1,18}))?", text.strip())
    if not match:
        raise argparse.ArgumentTypeError(
            f"k must be a whole number, 0 or more, or a range such as 2..6, not {text!r}"
        )
    if match[2] is None:
        return int(match[1])
    values = range(int(match[1]), int(match[2]) + 1)
    if not 1 <= len(values) <= MAX_RANGE_LENGTH:
        raise argparse.ArgumentTypeError(
            f"a range of k must go upward and hold at most {MAX_RANGE_LENGTH} values, not {text}"
        )
    return values


def _parse_colors(text: str) -> list[str]:
    """Names may hold spaces only if commas or semicolons part them."""
    names = [name.strip() for name in re.split("[,;]", text)] if re.search("[,;]", text) else text.split()
    if not names or not all(names):
        raise argparse.ArgumentTypeError(
            f"the colors must be names such as red,green or 1,6,11, not {text!r}"
        )
    return names


def _constraints(instance: Instance, args: argparse.Namespace) -> Constraints:
    """For a range of k, those of the largest."""
    from mkcs_exact.model.constraints import resolve_constraints

    most = args.k[-1] if isinstance(args.k, range) else args.k
    if args.colors is not None and most not in (None, len(args.colors)):
        raise InputError(f"--colors names {counted(len(args.colors), 'color')}, but -k asks for {most}")
    if most is None and len(args.colors or ()) == 1 and args.colors[0].isdecimal() and not instance.allowed:
        warn(f"--colors {args.colors[0]} names one color; for that many colors, give -k {args.colors[0]}")
    return resolve_constraints(instance, most if args.colors is None else args.colors)


def _check_arguments(args: argparse.Namespace, is_range: bool) -> None:
    """Refuse now what would fail after a solve of hours."""
    files = {"--certificate": args.certificate, "--checkpoint": args.checkpoint}
    for option, value in {**files, "--optima": args.optima}.items():
        if is_range and value is not None:
            raise InputError(f"{option} needs a single k, not a range")
    if args.optima is not None:
        whole_number("--optima", args.optima, 1)
        if args.target is not None:
            raise InputError("--optima needs the optimum, which --target does not wait for")
    answering.check_paths(args, files)


def _solve_each(
    instance: Instance, constraints: Constraints, ks: range, options: Options, spent: float, quiet: bool
) -> list[Result]:
    """Solve for each k in turn, until the last or an interruption. They share the time not yet spent."""
    from mkcs_exact.api.solving import solve_instance

    results: list[Result] = []
    try:
        with ProgressDisplay(show_k=len(ks) > 1) as display:
            for k in ks:
                share = options.time_limit
                if share is not None:
                    share = max(0.0, share - spent) / (ks.stop - k)
                display.k = k
                result = solve_instance(
                    instance,
                    constraints.with_first(k),
                    dataclasses.replace(options, time_limit=share),
                    None if quiet else display.update,
                    results[-1] if results else None,
                )
                results.append(result)
                spent += result.seconds
                if result.status == INTERRUPTED:
                    break
    except KeyboardInterrupt:  # between two solves
        if not results:
            raise
    return results


def _with_optima(
    first: Result, constraints: Constraints, options: Options, spent: float, args: argparse.Namespace
) -> tuple[Result, bool]:
    from mkcs_exact.solver.questions.optima import with_optima

    if options.time_limit is not None:
        options = dataclasses.replace(options, time_limit=max(0, options.time_limit - spent))
    with ProgressDisplay(show_k=False) as display:
        return with_optima(first, constraints, options, None if args.quiet else display.update, args.optima)


def _optima_text(result: Result) -> str:
    """Each by the vertices that it removes, or those that it keeps if they are fewer."""
    lines = []
    for number, optimum in enumerate(result._optima, start=1):
        verb, labels = "removes", optimum.removed
        if len(optimum.coloring) < len(labels):
            verb, labels = "keeps", list(optimum.coloring)
        shown = printable(", ".join(map(str, labels[:_MOST_LABELS_SHOWN]))) or "nothing"
        more = f", ... ({len(labels)} in all)" if len(labels) > _MOST_LABELS_SHOWN else ""
        lines.append(f"\noptimum {number} {verb}: {shown}{more}")
    return "".join(lines)
