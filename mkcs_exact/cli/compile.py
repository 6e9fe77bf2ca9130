"""`mkcs compile`: fill the cache of kernels, for an image or a cluster."""

import argparse
import time

from mkcs_exact.cli.terminal import note
from mkcs_exact.model.options import usable_cores, whole_number

# Each takes about 400 MB, and the longest kernel keeps more from being faster.
_MOST_BY_DEFAULT = 8
_LINE_SECONDS = 5.0


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--workers", type=int, metavar="N", help="the number of processes (default: the cores)"
    )
    parser.add_argument("-q", "--quiet", action="store_true", help="show no progress")


def run(args: argparse.Namespace) -> int:
    from mkcs_exact.solver.run.compiling import compile_all
    from mkcs_exact.support.jit import store

    default = min(usable_cores(), _MOST_BY_DEFAULT)
    workers = (
        default if args.workers is None else min(whole_number("workers", args.workers, 1), usable_cores())
    )
    compiled, last_line = 0, time.monotonic()

    def report(count: int) -> None:
        nonlocal compiled, last_line
        compiled = count
        if not args.quiet and time.monotonic() > last_line + _LINE_SECONDS:
            last_line = time.monotonic()
            note(f"mkcs: compiling; {count} kernels so far")

    compile_all(workers, report)
    if compiled:
        print(f"compiled {compiled} kernels into {store.writable_folder()}")
    else:
        print("all kernels are compiled")
    return 0
