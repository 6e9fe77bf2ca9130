"""What `mkcs solve` and `mkcs color` share: their options, and how an answer leaves."""

from __future__ import annotations

import argparse
import dataclasses
from collections.abc import Container, Mapping, Sequence
from typing import Any

from mkcs_exact.cli import answer_files
from mkcs_exact.cli.log_file import add_log_arguments
from mkcs_exact.cli.terminal import EXIT_BAD_INPUT, EXIT_INTERRUPTED
from mkcs_exact.model.options import Options


def add_options(
    parser: argparse.ArgumentParser, title: str, only: Container[str] | None = None
) -> argparse._ArgumentGroup:
    """A group with a flag for each of the options that are declared under `title`."""
    group = parser.add_argument_group(title)
    for option in dataclasses.fields(Options):
        if option.metadata["group"] == title and (only is None or option.name in only):
            name, flag = option.name.replace("_", "-"), option.metadata["flag"]
            if option.default is True:
                group.add_argument(f"--no-{name}", dest=option.name, action="store_false", **flag)
            else:
                group.add_argument(f"--{name}", default=option.default, **flag)
    return group


def add_output_arguments(group: argparse._ArgumentGroup) -> None:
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
    add_log_arguments(group)


def check_paths(args: argparse.Namespace, others: Mapping[str, str | None]) -> None:
    outputs = {"-o": args.output, "--plot": args.plot, **others}
    answer_files.check_paths(args.graph, outputs, args.vertex_table)
    if args.plot is not None:
        from mkcs_exact.plot import check_can_plot

        check_can_plot(args.plot)


def deliver(
    args: argparse.Namespace, text: str, results: Sequence[Any], is_range: bool, interrupted: bool
) -> int:
    """Print `text`, write the files, and return the exit code."""
    try:
        print(text, flush=True)
    finally:  # A reader that closed the pipe still gets its files.
        if args.output is not None:
            answer_files.write_answer(args.output, results, is_range)
        if args.plot is not None:
            from mkcs_exact.plot import save_plot

            save_plot(args.plot, results)
    if interrupted:
        return EXIT_INTERRUPTED
    return EXIT_BAD_INPUT if any("unwritten_files" in result.stats for result in results) else 0
