"""`mkcs reproduce`: published figures beside our own."""

from __future__ import annotations

import argparse
import importlib
import json
import time
from typing import TYPE_CHECKING

from mkcs_exact.cli import relaxation_arguments as shared
from mkcs_exact.cli.terminal import EXIT_INTERRUPTED
from mkcs_exact.relax.budget import CONVERGED, Budget
from mkcs_exact.relax.functions import Bound, bound_on
from mkcs_exact.relax.names import CUT_ROUNDS, DEFAULT_SOLVER, SEMIDEFINITE
from mkcs_exact.support.errors import InputError

if TYPE_CHECKING:
    from mkcs_exact.relax.published import Cell

TABLES = {
    "general": "the paper's bounds on DIMACS graphs, which are fetched when first needed",
    "symmetric": "its bounds on Johnson and Hamming graphs",
    "dsjr": "its disputed values for DSJR500.1",
}
CERTIFYING_STRATEGIES = ("auto", "classes", "sdp")
EXAMPLES = """\
examples:
  mkcs reproduce symmetric
  mkcs reproduce general --graph queen6_6 --graph myciel6
  mkcs reproduce general --relaxation theta3 --sdp-solver scs
  mkcs reproduce dsjr --strategy sdp

The paper is Kuryatnikova, Sotirov and Vera, "The maximum k-colorable subgraph problem and
related problems". Our seconds are CPU seconds on one thread; theirs are MOSEK's, on their machine."""

_LINE = "{:<22} {:>4}  {:<11} {:>10} {:>9} {:>8} {:>8} {:>7}  {}"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = EXAMPLES
    parser.add_argument(
        "table",
        choices=TABLES,
        metavar="TABLE",
        help="; ".join(f"{name}: {text}" for name, text in TABLES.items()),
    )
    parser.add_argument("--graph", action="append", metavar="NAME", help="only this graph; may be repeated")
    parser.add_argument(
        "--relaxation",
        action="append",
        choices=SEMIDEFINITE,
        metavar="NAME",
        help=f"only this one of {', '.join(SEMIDEFINITE)}; may be repeated",
    )
    parser.add_argument(
        "--strategy",
        choices=CERTIFYING_STRATEGIES,
        metavar="NAME",
        help=f"how the dsjr table finds its optima: {', '.join(CERTIFYING_STRATEGIES)} (default: auto)",
    )
    shared.add_solver_arguments(parser, "seconds for each figure")
    # Unless one is named, a strategy keeps its own solver.
    parser.set_defaults(sdp_solver=None)


def run(args: argparse.Namespace) -> int:
    if args.table == "dsjr":
        return int(importlib.import_module("mkcs_exact.cli.dsjr").run(args))
    if args.strategy:
        raise InputError(f"the {args.table} table has only bounds, so it takes no --strategy")
    solver = args.sdp_solver or DEFAULT_SOLVER
    # Importing the solvers now keeps their load time out of the first row.
    importlib.import_module("mkcs_exact.algorithms.sdp.root")
    from mkcs_exact.relax.subject import subject_of

    rows: list[dict[str, object]] = []
    interrupted = False
    for cell in _chosen_cells(args):
        subject, unit = subject_of(cell.graph, cell.relaxation, False, cell.complement)
        budget, started = Budget(solver, args.time_limit, CUT_ROUNDS), time.process_time()
        with shared.stopping_on_signals(budget):
            result = bound_on(subject, unit, cell.k, cell.relaxation, budget)
        seconds = time.process_time() - started
        if not args.json:
            _print_row(cell, result, seconds, with_header=not rows)
        rows.append(_fields(cell, result, seconds))
        if interrupted := budget.interrupted:
            break
    if args.json:
        print(json.dumps({"format_version": shared.FORMAT_VERSION, "table": args.table, "rows": rows}))
    return EXIT_INTERRUPTED if interrupted else 0


def _chosen_cells(args: argparse.Namespace) -> list[Cell]:
    from mkcs_exact.relax.published import cells

    chosen = cells(args.table)
    names = dict.fromkeys(cell.graph for cell in chosen)
    for name in args.graph or ():
        if name not in names:
            raise InputError(f"the {args.table} table has no graph {name!r}; it has {', '.join(names)}")
    graphs, relaxations = args.graph or names, args.relaxation or SEMIDEFINITE
    chosen = [cell for cell in chosen if cell.graph in graphs and cell.relaxation in relaxations]
    if not chosen:
        raise InputError(f"the {args.table} table has no {' or '.join(relaxations)} for these graphs")
    return chosen


def _print_row(cell: Cell, result: Bound, seconds: float, with_header: bool) -> None:
    if with_header:
        titles = ("graph", "k", "relaxation", "ours", "paper", "diff", "seconds", "paper's", "")
        print(_LINE.format(*titles).rstrip())
    line = _LINE.format(
        cell.graph + ("^c" if cell.complement else ""),
        cell.k,
        cell.relaxation,
        shared.decimals(result.bound),
        cell.value or "-",
        f"{result.bound / float(cell.value) - 1:+.3%}" if cell.value else "-",
        f"{seconds:.2f}",
        cell.seconds or "-",
        "" if result.status == CONVERGED else result.status.replace("_", " "),
    )
    print(line.rstrip(), flush=True)


def _fields(cell: Cell, result: Bound, seconds: float) -> dict[str, object]:
    return {
        "graph": cell.graph,
        "complement": cell.complement,
        "k": cell.k,
        "relaxation": cell.relaxation,
        "bound": result.bound,
        "status": result.status,
        "seconds": round(seconds, 3),
        "paper_bound": float(cell.value) if cell.value else None,
        "paper_seconds": cell.seconds or None,
    }
