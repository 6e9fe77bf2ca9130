"""The arguments that name a graph, the same for every command."""

from __future__ import annotations

import argparse
import re
from typing import TYPE_CHECKING

from mkcs_exact.cli.terminal import warn
from mkcs_exact.inputs.common.reading import FORMATS, as_reading

if TYPE_CHECKING:
    from mkcs_exact.model.instance import Instance

_LIKE_SIZES = r"(?i)enrol|students|seats|attend|demand|load|people|persons|participants|count\b|size"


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
        help="a table with the column vertex, and any of weight, colors, required, size and together",
    )
    group.add_argument(
        "--format",
        choices=FORMATS,
        metavar="FORMAT",
        help=f"{', '.join(FORMATS)} (default: told from the content)",
    )
    group.add_argument("--header", choices=("yes", "no"), help="whether a table's first row is a header")
    group.add_argument(
        "--columns",
        action="append",
        metavar="ROLES",
        help="a table's columns by name or number from 1, as in 2,3 or name=Course+Section,start=3,end=4",
    )
    group.add_argument(
        "--where",
        action="append",
        metavar="TEST",
        help="keep the rows that pass a test such as 'PI_HAT>0.2'; may be repeated",
    )
    group.add_argument("--within", metavar="D", help="points conflict if closer than D, such as 1.5 or 200m")
    group.add_argument("--sheet", metavar="NAME", help="which sheet of a workbook, by name or number from 1")
    group.add_argument("--vertices", type=int, metavar="N", help="the vertex count, for a file without one")
    group.add_argument("--index", type=int, metavar="I", help="which graph of a file with several, from 1")


def load_graph(args: argparse.Namespace) -> Instance:
    """Read the graph that the arguments name, and print its warnings."""
    from mkcs_exact.inputs.loading import for_plan, read_input

    header = None if args.header is None else args.header == "yes"
    columns = args.columns and ",".join(dict.fromkeys(args.columns))
    if len(set(args.columns or ())) > 1 and not all("=" in given for given in args.columns):
        columns = args.columns[-1]
        warn(f"--columns is given twice, and only roles add up: {columns!r} is used")
    choices = columns, args.vertices, args.index, args.where, args.within, args.sheet
    reading, size = as_reading(args.format, header, *choices), getattr(args, "size", None)
    instance = read_input(
        args.graph, reading, args.weighted or None, args.complement, args.vertex_table, size
    )
    instance = for_plan(instance, separation=getattr(args, "separation", None))
    for warning in instance.warnings:
        if not (getattr(args, "colors", None) and "--colors" in warning):
            warn(warning)
    if getattr(args, "capacity", None) is not None and instance.sizes is None:
        for layout in filter(None, (instance.layout, instance.vertex_layout)):
            for title in filter(re.compile(_LIKE_SIZES).search, map(layout.title, layout.left_out)):
                warn(f"every size is 1, and column {title!r} is left out: --size {title!r} reads it")
    return instance
