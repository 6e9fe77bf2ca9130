"""The arguments that name a graph, the same for every command."""

from __future__ import annotations

import argparse
from typing import TYPE_CHECKING

from mkcs_exact.cli.terminal import warn
from mkcs_exact.inputs.common.reading import FORMATS

if TYPE_CHECKING:
    from mkcs_exact.model.instance import Instance


def add_graph_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "graph",
        metavar="GRAPH",
        help="a graph file or a table, - for standard input, or a name such as DSJC125.9 or johnson:8,3,0",
    )
    group = parser.add_argument_group("reading the graph")
    group.add_argument("--complement", action="store_true", help="use the complement of the graph")
    group.add_argument("--weighted", action="store_true", help="use the file's vertex weights")
    group.add_argument(
        "--vertex-table",
        metavar="FILE",
        help="a table with the column vertex, and any of weight, colors and required",
    )
    group.add_argument(
        "--format",
        choices=FORMATS,
        metavar="FORMAT",
        help=f"{', '.join(FORMATS)} (default: told from the content)",
    )
    group.add_argument("--header", choices=("yes", "no"), help="whether a table's first row is a header")
    group.add_argument("--columns", metavar="A,B", help="a table's columns to read, by name or number from 1")
    group.add_argument("--where", metavar="TEST", help="keep the rows that pass a test such as 'PI_HAT>0.2'")
    group.add_argument("--within", metavar="D", help="points conflict if closer than D, such as 1.5 or 200m")
    group.add_argument("--sheet", metavar="NAME", help="which sheet of a workbook, by name or number from 1")
    group.add_argument("--vertices", type=int, metavar="N", help="the vertex count, for a file without one")
    group.add_argument("--index", type=int, metavar="I", help="which graph of a file with several, from 1")


def load_graph(args: argparse.Namespace) -> Instance:
    """Read the graph that the arguments name, and print its warnings."""
    from mkcs_exact.inputs.loading import for_plan, load

    instance = load(
        args.graph,
        weight=args.weighted or None,
        complement=args.complement,
        format=args.format,
        header=None if args.header is None else args.header == "yes",
        columns=args.columns,
        vertices=args.vertices,
        index=args.index,
        where=args.where,
        within=args.within,
        sheet=args.sheet,
        vertex_table=args.vertex_table,
    )
    instance = for_plan(instance, getattr(args, "size", None), getattr(args, "separation", None))
    for warning in instance.warnings:
        if not (getattr(args, "colors", None) and "--colors" in warning):
            warn(warning)
    return instance
