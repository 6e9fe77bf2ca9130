"""What `mkcs solve` and `mkcs color` share: their options, and how an answer leaves."""

from __future__ import annotations

import argparse
import dataclasses
from collections.abc import Container, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from mkcs_exact.cli import answer_files
from mkcs_exact.cli.log_file import STANDARD_ERROR, add_log_arguments
from mkcs_exact.cli.terminal import EXIT_BAD_INPUT, EXIT_INTERRUPTED, warn
from mkcs_exact.model.options import Options
from mkcs_exact.support.errors import InputError

if TYPE_CHECKING:
    from mkcs_exact.model.instance import Instance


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
            elif option.default is False:
                group.add_argument(f"--{name}", action="store_true", **flag)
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
        help="write the answer: .csv, .xlsx, .graphml, .geojson or .json",
    )
    add(
        "--keep-columns", action="store_true", help="with -o, write your own table back, with the color added"
    )
    add("--plot", metavar="FILE", help="draw the coloring and the bounds (.png, .svg or .pdf)")
    add("-q", "--quiet", action="store_true", help="show no progress")
    add_log_arguments(group)


def check_paths(args: argparse.Namespace, others: Mapping[str, str | None]) -> None:
    outputs = {"-o": args.output, "--plot": args.plot, **others}
    if args.log != STANDARD_ERROR:
        outputs["--log"] = args.log
    answer_files.check_paths(args.graph, outputs, args.vertex_table, vars(args).get("start"))
    if args.keep_columns and answer_files.ending(args.output or "") not in answer_files.TABLE_ENDINGS:
        raise InputError("--keep-columns needs -o with a .csv, .xlsx or .geojson file")
    if args.plot is not None:
        from mkcs_exact.plot import check_can_plot

        check_can_plot(args.plot)


def check_input_suits(args: argparse.Namespace, instance: Instance) -> None:
    """Refuse an output that needs what this input does not have."""
    if args.keep_columns and instance.own_table is None:
        raise InputError(
            "--keep-columns needs a table with a row for each vertex or group: give one as --vertex-table"
        )
    if answer_files.ending(args.output or "") == ".geojson" and instance.places is None:
        warn(f"the input has no points or regions, so the features in {args.output} have no geometry")


def deliver(
    args: argparse.Namespace, text: str, results: Sequence[Any], is_range: bool, interrupted: bool
) -> int:
    """Print `text`, write the files, and return the exit code."""
    try:
        print(text, flush=True)
    finally:  # A reader that closed the pipe still gets its files.
        if args.output is not None:
            answer_files.write_answer(args.output, results, is_range, args.keep_columns)
        if args.plot is not None:
            from mkcs_exact.plot import save_plot

            save_plot(args.plot, results)
    if interrupted:
        return EXIT_INTERRUPTED
    return EXIT_BAD_INPUT if any("unwritten_files" in result.stats for result in results) else 0
