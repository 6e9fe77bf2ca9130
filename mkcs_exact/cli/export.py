"""`mkcs export`: an integer program, a relaxation or the product graph, as a file."""

from __future__ import annotations

import argparse
import os
import sys

from mkcs_exact.cli.graph_arguments import add_graph_arguments
from mkcs_exact.cli.relaxation_arguments import load_without_constraints
from mkcs_exact.model.options import whole_number
from mkcs_exact.relax.names import PARTITION, SEMIDEFINITE
from mkcs_exact.support.atomic import check_writable, write_atomically
from mkcs_exact.support.errors import InputError

# The formats of each model, its default first.
FORMATS = {
    "ip": ("lp", "mps"),
    "ip-slack": ("lp", "mps"),
    **dict.fromkeys((*SEMIDEFINITE, *PARTITION), ("sdpa",)),
    "product": ("dimacs",),
}
SUFFIXES = {".lp": "lp", ".mps": "mps", ".dat-s": "sdpa", ".sdpa": "sdpa", ".col": "dimacs", ".clq": "dimacs"}

EXAMPLES = """\
examples:
  mkcs export queen6_6 -k 6 --model ip -o queen.mps
  mkcs export petersen -k 2 --model theta1 -o petersen.dat-s
  mkcs export graph.col -k 3 --model product -o product.col

Integer programs are written as LP or MPS, relaxations as SDPA, the product as DIMACS."""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = EXAMPLES
    parser.add_argument("-k", required=True, type=int, metavar="K", help="the number of colors or parts")
    add_graph_arguments(parser)
    parser.add_argument("--model", required=True, choices=FORMATS, metavar="MODEL", help=", ".join(FORMATS))
    parser.add_argument("-o", "--output", metavar="FILE", help="where to write (default: standard output)")
    parser.add_argument(
        "--to",
        choices=dict.fromkeys(SUFFIXES.values()),
        help="the file's format (default: by the suffix of FILE, or else by the model)",
    )


def run(args: argparse.Namespace) -> int:
    k = whole_number("k", args.k, 1)
    possible = FORMATS[args.model]
    suffix = os.path.splitext(args.output or "")[1].lower()
    file_format = args.to or SUFFIXES.get(suffix, possible[0])
    if file_format not in possible:
        raise InputError(f"{args.model} is written as {' or '.join(possible)}, not as {file_format}")
    to_file = args.output not in (None, "-")
    if to_file:
        check_writable(args.output)
        if all(map(os.path.isfile, (args.graph, args.output))) and os.path.samefile(args.graph, args.output):
            raise InputError(f"{args.output} is the input graph: choose another output file")
    from mkcs_exact.relax.export import write_model

    instance = load_without_constraints(args)
    if to_file:
        with write_atomically(args.output) as file:
            write_model(file, instance, k, args.model, file_format)
    else:
        write_model(sys.stdout.buffer, instance, k, args.model, file_format)
    return 0
