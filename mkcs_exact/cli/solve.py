"""`mkcs solve`: a largest k-colorable subgraph, for one k or a list."""

from __future__ import annotations

import argparse
import dataclasses
import re
import time
from typing import TYPE_CHECKING, NamedTuple

from mkcs_exact.cli import answering
from mkcs_exact.cli.answer_text import json_text, range_table, summary
from mkcs_exact.cli.constraint_arguments import (
    add_colors_argument,
    add_constraint_arguments,
    constraints_from,
)
from mkcs_exact.cli.graph_arguments import add_graph_arguments, load_graph
from mkcs_exact.cli.progress import ProgressDisplay
from mkcs_exact.cli.terminal import warn
from mkcs_exact.model.labels import listed
from mkcs_exact.model.options import LONG_RUNS, OUTPUT, SEARCH, Options, whole_number
from mkcs_exact.model.result import Result
from mkcs_exact.support.errors import InputError

if TYPE_CHECKING:
    from mkcs_exact.model.assignment import Assignment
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
  mkcs solve conflicts.csv --colors 1,6,11 --start plan.csv --fewest-changes
  mkcs solve graph.col -k 3 --checkpoint run.ckpt --certificate proof.gz

Ctrl-C prints the best coloring and bound so far."""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = EXAMPLES
    parser.add_argument(
        "-k", type=parse_k, metavar="K", help="the number of colors, or a list such as 2..6 or 2,4,6..8"
    )
    add_colors_argument(parser)
    add_graph_arguments(parser)
    add_constraint_arguments(parser)
    search = answering.add_options(parser, SEARCH)
    search.add_argument(
        "--start", metavar="FILE", help="begin from the coloring in an answer's JSON, CSV or xlsx file"
    )
    search.add_argument(
        "--optima",
        type=int,
        metavar="N",
        help="list up to N optimal vertex sets, and say whether that is all",
    )
    answering.add_output_arguments(answering.add_options(parser, OUTPUT))
    answering.add_options(parser, LONG_RUNS)
    # For one case out of a list of k, the largest of the list, to which the colors' names belong.
    parser.set_defaults(widest_k=None)


def run(args: argparse.Namespace) -> int:
    started = time.monotonic()
    is_list = isinstance(args.k, tuple)
    options = Options.among(vars(args))
    check_arguments(args, is_list)
    instance = load_graph(args)
    answering.check_input_suits(args, instance)
    constraints = constraints_from(instance, args, args.widest_k or (args.k[-1] if is_list else args.k))
    ks = args.k if is_list else (constraints.k if args.k is None else args.k,)
    cases = _cases(instance, [constraints.with_first(k) for k in ks], args.start)
    left = options.after(time.monotonic() - started)
    results = _solve_each(instance, cases, left, args.quiet)
    interrupted = results[-1]._is_cut_short or len(results) < len(ks)
    if args.optima is not None:
        results[0], was_cut_short = _with_optima(results[0], cases[0].constraints, left, args)
        interrupted |= was_cut_short
    results = [dataclasses.replace(result, run=options.record(args.graph)) for result in results]
    if args.json:
        text = json_text(results, is_list)
    elif is_list:
        text = range_table(results)
    else:
        # After Ctrl-C, the terminal may be the only place where the coloring survives.
        text = summary(results[0], whole=interrupted and args.output is None) + _optima_text(results[0])
    return answering.deliver(args, text, results, is_list, interrupted)


def parse_k(text: str) -> int | tuple[int, ...]:
    """A number, or for a list or a range its numbers, ascending and each once."""
    values: set[int] = set()
    for part in text.split(","):
        if not (match := re.fullmatch(r"([0-9]{1,18})(?:\.\.([0-9]{1,18}))?", part.strip())):
            raise argparse.ArgumentTypeError(
                f"k must be a whole number, 0 or more, or a list such as 2..6 or 2,4,6..8, not {text!r}"
            )
        span = range(int(match[1]), int(match[2] or match[1]) + 1)
        values.update(span[: MAX_RANGE_LENGTH + 1])
        if not span or len(values) > MAX_RANGE_LENGTH:
            raise argparse.ArgumentTypeError(
                f"a range of k must go upward, and a list hold at most {MAX_RANGE_LENGTH} values, not {text}"
            )
    return int(text) if text.strip().isdecimal() else tuple(sorted(values))


def check_arguments(args: argparse.Namespace, is_list: bool) -> None:
    """Refuse now what would fail after a solve of hours."""
    files = {"--certificate": args.certificate, "--checkpoint": args.checkpoint}
    for option, value in {**files, "--optima": args.optima}.items():
        if is_list and value is not None:
            raise InputError(f"{option} needs a single k, not a list or range")
    if args.optima is not None:
        whole_number("--optima", args.optima, 1)
        if args.target is not None or args.gap:
            early = "--gap" if args.gap else "--target"
            raise InputError(f"--optima needs the optimum, which {early} does not wait for")
    if args.fewest_changes and args.start is None:
        raise InputError("--fewest-changes needs --start")
    if args.fewest_changes and args.optima is not None:
        raise InputError("--fewest-changes gives one optimum, and --optima lists them: give one of the two")
    if args.start == "-" and "-" in (args.graph, args.vertex_table):
        raise InputError("only one of the inputs can be standard input")
    answering.check_paths(args, files)


class _Case(NamedTuple):
    constraints: Constraints
    start: Assignment | None = None


def _cases(instance: Instance, each_k: list[Constraints], start_path: str | None) -> list[_Case]:
    if start_path is None:
        return [_Case(constraints) for constraints in each_k]
    from mkcs_exact.api.starting import start_from
    from mkcs_exact.inputs.plan_files import read_plan

    plan, cases, warned = read_plan(start_path), [], set[str]()
    for constraints in each_k:
        start, warning = start_from(plan, instance, constraints)
        if warning is not None and warning not in warned:
            warned.add(warning)
            warn(f"at k = {constraints.k}, " * (len(each_k) > 1) + warning)
        cases.append(_Case(constraints, start))
    return cases


def _solve_each(instance: Instance, cases: list[_Case], options: Options, quiet: bool) -> list[Result]:
    """Solve for each k in turn, until the last or an interruption. They share the time."""
    from mkcs_exact.api.solving import solve_instance

    results: list[Result] = []
    try:
        with ProgressDisplay(show_k=len(cases) > 1) as display:
            for constraints, start in cases:
                share = options.time_limit and options.time_limit / (len(cases) - len(results))
                display.k = constraints.k
                result = solve_instance(
                    instance,
                    constraints,
                    dataclasses.replace(options, time_limit=share),
                    None if quiet else display.update,
                    results[-1] if results else None,
                    start,
                )
                results.append(result)
                options = options.after(result.seconds)
                if result._is_cut_short:
                    break
    except KeyboardInterrupt:  # between two solves
        if not results:
            raise
    return results


def _with_optima(
    first: Result, constraints: Constraints, options: Options, args: argparse.Namespace
) -> tuple[Result, bool]:
    from mkcs_exact.solver.questions.optima import with_optima

    with ProgressDisplay(show_k=False) as display:
        return with_optima(first, constraints, options, None if args.quiet else display.update, args.optima)


def _optima_text(result: Result) -> str:
    """Each by the vertices that it removes, or those that it keeps if they are fewer."""
    lines = []
    for number, optimum in enumerate(result._optima, start=1):
        verb, labels = "removes", optimum.removed
        if len(optimum.coloring) < len(labels):
            verb, labels = "keeps", list(optimum.coloring)
        lines.append(f"\noptimum {number} {verb}: {listed(labels, _MOST_LABELS_SHOWN) or 'nothing'}")
    return "".join(lines)
