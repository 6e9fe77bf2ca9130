"""`mkcs verify`: check a certificate, or the coloring in a result."""

from __future__ import annotations

import argparse
from typing import TYPE_CHECKING

from mkcs_exact.api.verifying import check_file
from mkcs_exact.cli.graph_arguments import add_graph_arguments, load_graph

if TYPE_CHECKING:
    from mkcs_exact.model.instance import Instance

EXIT_NOT_PROVED = 1

EPILOG = """\
examples:
  mkcs solve C125.9 --complement -k 2 --certificate proof.gz
  mkcs verify C125.9 proof.gz --complement

A file about a weighted graph is checked with the graph's weights, with or without --weighted.
Give the same --vertex-table as to solve: the rules that you give are the ones that are checked.
Exit codes: 0 proved, 1 not proved, 2 unreadable input."""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = EPILOG
    add_graph_arguments(parser)
    parser.add_argument("file", metavar="FILE", help="a certificate, or the JSON of a result")


def run(args: argparse.Namespace) -> int:
    def read_graph(weighted: bool) -> Instance:
        args.weighted |= weighted
        return load_graph(args)

    verification = check_file(args.file, read_graph, args.complement)
    print(verification)
    return 0 if verification else EXIT_NOT_PROVED
