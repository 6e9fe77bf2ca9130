"""`mkcs verify`: check a certificate, a result or a plan."""

from __future__ import annotations

import argparse
import contextlib
import gzip
import os
import threading
from collections.abc import Iterator
from typing import TYPE_CHECKING

from mkcs_exact.api.verifying import check, crew_of
from mkcs_exact.cli.constraint_arguments import (
    add_colors_argument,
    add_constraint_arguments,
    stated_constraints,
)
from mkcs_exact.cli.graph_arguments import add_graph_arguments, load_graph
from mkcs_exact.cli.status_line import SILENT_SECONDS, StatusLine
from mkcs_exact.model.options import whole_number
from mkcs_exact.model.result import counted
from mkcs_exact.support.errors import InputError

if TYPE_CHECKING:
    from mkcs_exact.model.instance import Instance
    from mkcs_exact.proof.checker.crew import Crew

EXIT_NOT_PROVED = 1

EPILOG = """\
examples:
  mkcs solve C125.9 --complement -k 2 --certificate proof.gz
  mkcs verify C125.9 proof.gz --complement
  mkcs verify conflicts.csv plan.xlsx --colors Mon,Tue,Wed --capacity 600

A certificate or result of a weighted graph is checked with the graph's weights, with or without --weighted.
Give the same --vertex-table and constraints as to solve: those that you give are the ones that are checked.
Exit codes: 0 proved, 1 not proved, 2 unreadable input."""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = EPILOG
    add_graph_arguments(parser)
    add = parser.add_argument
    add("file", metavar="FILE", help="a certificate, the JSON of a result, or a plan in CSV or xlsx")
    add("-k", type=int, metavar="K", help="the number of colors (default: that which the file states)")
    add_colors_argument(parser)
    add_constraint_arguments(parser)
    add("--workers", type=int, metavar="N", help="the number of cores to use (default: all)")
    add("-q", "--quiet", action="store_true", help="show no progress")


def run(args: argparse.Namespace) -> int:
    def read_graph(weighted: bool) -> Instance:
        args.weighted |= weighted
        return load_graph(args)

    colors = args.colors or (None if args.k is None else whole_number("k", args.k, 0))
    if args.colors is not None and args.k not in (None, len(args.colors)):
        raise InputError(f"--colors names {counted(len(args.colors), 'color')}, but -k asks for {args.k}")
    crew = crew_of(args.workers)
    with _showing_progress(crew, args):
        verification = check(args.file, read_graph, args.complement, colors, stated_constraints(args), crew)
    print(verification)
    return 0 if verification else EXIT_NOT_PROVED


@contextlib.contextmanager
def _showing_progress(crew: Crew, args: argparse.Namespace) -> Iterator[None]:
    """From a thread of its own, so that the checker need not know of it."""
    ended = threading.Event()

    def show() -> None:
        with StatusLine(args.quiet) as status:
            if ended.wait(SILENT_SECONDS):
                return
            total = _line_count(args.file, ended)
            while not ended.wait(0.1):
                if line := crew.line():
                    searched = f", {crew.slices:,} rounds of search" * (crew.slices > 0)
                    status.show(f"checking line {line:,}{f' of {total:,}' * (total >= line)}{searched}")

    thread = threading.Thread(target=show, daemon=True)
    thread.start()
    try:
        yield
    finally:
        ended.set()
        thread.join()


def _line_count(path: str, ended: threading.Event) -> int:
    """Of a compressed file that can be read twice, or else 0."""
    count = 0
    if os.path.isfile(path):
        with contextlib.suppress(Exception), gzip.open(path) as file:
            while not ended.is_set() and (block := file.read(2**20)):
                count += block.count(b"\n")
            return count
    return 0
