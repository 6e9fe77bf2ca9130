"""`mkcs solve`: a largest k-colorable subgraph, for one k or a range."""

from __future__ import annotations

import argparse
import dataclasses
import re
import time
from typing import TYPE_CHECKING

from mkcs_exact.cli import answer_files
from mkcs_exact.cli.answer_text import json_text, range_table, summary
from mkcs_exact.cli.graph_arguments import add_graph_arguments, load_graph
from mkcs_exact.cli.progress import ProgressDisplay
from mkcs_exact.cli.terminal import EXIT_BAD_INPUT, EXIT_INTERRUPTED
from mkcs_exact.errors import InputError
from mkcs_exact.options import LONG_RUNS, OUTPUT, SEARCH, Options
from mkcs_exact.result import INTERRUPTED, Result, counted

if TYPE_CHECKING:
    from mkcs_exact.instance import Instance
    from mkcs_exact.rules import Rules

MAX_RANGE_LENGTH = 1000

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
    add_options(parser, SEARCH)
    _add_output_arguments(add_options(parser, OUTPUT))
    add_options(parser, LONG_RUNS)


def run(args: argparse.Namespace) -> int:
    started = time.monotonic()
    is_range = isinstance(args.k, range)
    options = Options.among(vars(args))
    _check_paths(args, is_range)
    instance = load_graph(args)
    rules = _rules(instance, args)
    ks = args.k if is_range else range(rules.k, rules.k + 1)
    results = _solve_each(instance, rules, ks, options, time.monotonic() - started, args.quiet)
    interrupted = results[-1].status == INTERRUPTED or len(results) < len(ks)
    try:
        if args.json:
            print(json_text(results, is_range), flush=True)
        elif is_range:
            print(range_table(results), flush=True)
        else:
            # After Ctrl-C, the terminal may be the only place where the coloring survives.
            print(summary(results[0], whole=interrupted and args.output is None), flush=True)
    finally:  # A reader that closed the pipe still gets its files.
        _write_files(args, results, is_range)
    if interrupted:
        return EXIT_INTERRUPTED
    return EXIT_BAD_INPUT if any("unwritten_files" in result.stats for result in results) else 0


def add_options(parser: argparse.ArgumentParser, title: str) -> argparse._ArgumentGroup:
    """A group with a flag for each of the options that are declared under `title`."""
    group = parser.add_argument_group(title)
    for option in dataclasses.fields(Options):
        if option.metadata["group"] == title:
            name, flag = option.name.replace("_", "-"), option.metadata["flag"]
            if option.default is True:
                group.add_argument(f"--no-{name}", dest=option.name, action="store_false", **flag)
            else:
                group.add_argument(f"--{name}", default=option.default, **flag)
    return group


def _add_output_arguments(group: argparse._ArgumentGroup) -> None:
    add = group.add_argument
    add("--json", action="store_true", help="print one JSON object in place of the summary")
    add(
        "-o",
        "--output",
        metavar="FILE",
        help="write the answer: .csv, .xlsx, .graphml, else JSON",
    )
    add("--plot", metavar="FILE", help="draw the coloring and the bounds (.png, .svg or .pdf)")
    add("-q", "--quiet", action="store_true", help="show no progress")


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


def _rules(instance: Instance, args: argparse.Namespace) -> Rules:
    """For a range of k, those of the largest."""
    from mkcs_exact.rules import resolve_rules

    most = args.k[-1] if isinstance(args.k, range) else args.k
    if args.colors is not None and most not in (None, len(args.colors)):
        raise InputError(f"--colors names {counted(len(args.colors), 'color')}, but -k asks for {most}")
    return resolve_rules(instance, most if args.colors is None else args.colors)


def _check_paths(args: argparse.Namespace, is_range: bool) -> None:
    """Refuse now what would fail after a solve of hours."""
    single_k_paths = {"--certificate": args.certificate, "--checkpoint": args.checkpoint}
    for option, path in single_k_paths.items():
        if is_range and path is not None:
            raise InputError(f"{option} needs a single k, not a range")
    answer_files.check_paths(args.graph, {"-o": args.output, "--plot": args.plot, **single_k_paths})
    if args.plot is not None:
        from mkcs_exact.plot import check_can_plot

        check_can_plot(args.plot)


def _solve_each(
    instance: Instance, rules: Rules, ks: range, options: Options, spent: float, quiet: bool
) -> list[Result]:
    """Solve for each k in turn, until the last or an interruption. They share the time not yet spent."""
    from mkcs_exact.solve import solve_instance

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
                    rules.with_first(k),
                    dataclasses.replace(options, time_limit=share),
                    None if quiet else display.update,
                    results[-1] if results else None,
                )
                results.append(result)
                # The solver's clock, unlike the wall's, stops while the kernels compile.
                spent += result.seconds
                if result.status == INTERRUPTED:
                    break
    except KeyboardInterrupt:  # between two solves
        if not results:
            raise
    return results


def _write_files(args: argparse.Namespace, results: list[Result], is_range: bool) -> None:
    if args.output is not None:
        answer_files.write_answer(args.output, results, is_range)
    if args.plot is not None:
        from mkcs_exact.plot import save_plot

        save_plot(args.plot, results)
