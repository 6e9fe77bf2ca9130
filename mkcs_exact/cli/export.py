"""`mkcs export`: an integer program, a relaxation or the product graph, as a file."""

from __future__ import annotations

import argparse
import contextlib
import importlib
import os
import sys
from typing import Any, BinaryIO

from mkcs_exact.cli.answer_files import check_paths
from mkcs_exact.cli.constraint_arguments import (
    add_colors_argument,
    add_constraint_arguments,
    constraints_from,
)
from mkcs_exact.cli.graph_arguments import add_graph_arguments, load_graph
from mkcs_exact.model.options import whole_number
from mkcs_exact.relax.names import PARTITION, SEMIDEFINITE
from mkcs_exact.support.atomic import write_atomically
from mkcs_exact.support.errors import InputError

# The formats of each model, its default first.
FORMATS = {
    "ip": ("lp", "mps"),
    "ip-slack": ("lp", "mps"),
    **dict.fromkeys((*SEMIDEFINITE, *PARTITION), ("sdpa",)),
    "product": ("dimacs",),
}
SUFFIXES = {".lp": "lp", ".mps": "mps", ".dat-s": "sdpa", ".sdpa": "sdpa", ".col": "dimacs", ".clq": "dimacs"}
_COMPRESSIONS = (".gz", ".bz2", ".xz")

EXAMPLES = """\
examples:
  mkcs export queen6_6 -k 6 --model ip -o queen.mps
  mkcs export conflicts.csv --vertex-table stations.csv --colors 1,6,11 --model ip -o model.mps.gz
  mkcs export petersen -k 2 --model theta1 -o petersen.dat-s
  mkcs export graph.col -k 3 --model product -o product.col

Integer programs are written as LP or MPS, relaxations as SDPA, the product as DIMACS.
A name that ends in .gz, .bz2 or .xz is compressed. A model that cannot state a constraint is refused."""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = EXAMPLES
    parser.add_argument("-k", type=int, metavar="K", help="the number of colors or parts")
    add_colors_argument(parser)
    add_graph_arguments(parser)
    add_constraint_arguments(parser)
    parser.add_argument("--model", required=True, choices=FORMATS, metavar="MODEL", help=", ".join(FORMATS))
    parser.add_argument("-o", "--output", metavar="FILE", help="where to write (default: standard output)")
    parser.add_argument(
        "--to",
        choices=dict.fromkeys(SUFFIXES.values()),
        help="the file's format (default: by the suffix of FILE, or else by the model)",
    )


def run(args: argparse.Namespace) -> int:
    if args.k is not None:
        whole_number("k", args.k, 1)
    possible = FORMATS[args.model]
    stem, suffix = os.path.splitext((args.output or "").lower())
    if suffix in (".zip", ".zst", ".7z"):
        raise InputError(f"cannot write {args.output}: compress it as {', '.join(_COMPRESSIONS)}")
    compression = suffix if suffix in _COMPRESSIONS else None
    suffix = suffix if compression is None else os.path.splitext(stem)[1]
    file_format = args.to or SUFFIXES.get(suffix, possible[0])
    if file_format not in possible:
        raise InputError(f"{args.model} is written as {' or '.join(possible)}, not as {file_format}")
    to_file = args.output not in (None, "-")
    if to_file:
        check_paths(args.graph, {"--output": args.output}, args.vertex_table)
    from mkcs_exact.relax.export import write_model

    instance = load_graph(args)
    constraints = constraints_from(instance, args, args.k)
    whole_number("k", constraints.k, 1)
    if to_file:
        with write_atomically(args.output) as file, _compressing(file, compression) as stream:
            write_model(stream, instance, constraints, args.model, file_format)
    else:
        write_model(sys.stdout.buffer, instance, constraints, args.model, file_format)
    return 0


def _compressing(file: BinaryIO, compression: str | None) -> contextlib.AbstractContextManager[Any]:
    if compression == ".gz":
        import gzip

        # Without the name of the scratch file or the time, one model always gives the same bytes.
        return gzip.GzipFile("", "wb", compresslevel=6, fileobj=file, mtime=0)
    if compression is None:
        return contextlib.nullcontext(file)
    return importlib.import_module("bz2" if compression == ".bz2" else "lzma").open(file, "wb")
