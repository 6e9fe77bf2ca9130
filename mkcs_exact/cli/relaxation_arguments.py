"""What `mkcs bound`, `mkcs chromatic` and `mkcs reproduce` share."""

from __future__ import annotations

import argparse
import contextlib
import json
import signal
import threading
from collections.abc import Iterator, Mapping
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from fractions import Fraction
from typing import TYPE_CHECKING

from mkcs_exact.cli.graph_arguments import add_graph_arguments, load_graph
from mkcs_exact.cli.terminal import EXIT_INTERRUPTED, warn
from mkcs_exact.model.options import SDP_SOLVERS
from mkcs_exact.relax.budget import CONVERGED, INTERRUPTED, Budget
from mkcs_exact.relax.names import CUT_ROUNDS, DEFAULT_RELAXATION, DEFAULT_SOLVER

if TYPE_CHECKING:
    from mkcs_exact.model.instance import Instance
    from mkcs_exact.relax.subject import Subject

FORMAT_VERSION = 1


def add_relaxation_arguments(parser: argparse.ArgumentParser, choices: tuple[str, ...]) -> None:
    parser.add_argument(
        "--relaxation",
        choices=choices,
        default=DEFAULT_RELAXATION,
        metavar="NAME",
        help=f"{', '.join(choices)} (default: {DEFAULT_RELAXATION})",
    )
    parser.add_argument(
        "--cut-rounds",
        type=int,
        default=CUT_ROUNDS,
        metavar="N",
        help=f"rounds of cuts for theta1-bqp (default: {CUT_ROUNDS})",
    )
    add_solver_arguments(parser, "stop after S seconds with the bound proved so far")


def add_solver_arguments(parser: argparse.ArgumentParser, time_limit_help: str) -> None:
    parser.add_argument(
        "--sdp-solver",
        default=DEFAULT_SOLVER,
        metavar="NAME",
        help=f"{', '.join(SDP_SOLVERS)}, or one of CVXPY's, as in cvxpy:CLARABEL (default: {DEFAULT_SOLVER})",
    )
    parser.add_argument("--time-limit", type=float, metavar="S", help=time_limit_help)
    parser.add_argument("--json", action="store_true", help="print one JSON object")


def load_subject(args: argparse.Namespace) -> tuple[Subject, Fraction]:
    """Also the unit of its weights."""
    from mkcs_exact.relax.compute import shortfall
    from mkcs_exact.relax.subject import named_scheme

    if _has_no_reading_options(args) and (
        scheme := named_scheme(args.graph, args.relaxation, args.complement)
    ):
        return scheme, Fraction(1)
    instance = load_without_constraints(args)
    if note := shortfall(instance.graph, args.relaxation):
        warn(note)
    return instance.graph, instance.weight_unit


def load_without_constraints(args: argparse.Namespace) -> Instance:
    instance = load_graph(args)
    if instance.allowed or instance.required or instance.together:
        warn("this command leaves out allowed colors, required vertices and groups that stay together")
    return instance


def _has_no_reading_options(args: argparse.Namespace) -> bool:
    """Options that only a file can honor must reach the reader, which says what is wrong with them."""
    parser = argparse.ArgumentParser()
    add_graph_arguments(parser)
    defaults = vars(parser.parse_args(["graph"]))
    return all(getattr(args, name) == defaults[name] for name in defaults.keys() - {"graph", "complement"})


@contextlib.contextmanager
def stopping_on_signals(budget: Budget) -> Iterator[None]:
    """The first Ctrl-C or SIGTERM ends the solve with its bound; a second one ends the command."""

    def interrupt(*_: object) -> None:
        if budget.interrupted:
            raise KeyboardInterrupt
        budget.interrupted = True

    with contextlib.ExitStack() as restore:
        if threading.current_thread() is threading.main_thread():
            for number in (signal.SIGINT, signal.SIGTERM):
                restore.callback(signal.signal, number, signal.signal(number, interrupt))
        yield


def decimals(value: float, upward: bool = True) -> str:
    """Four decimals, rounded so that the text is still a bound."""
    context = Context(prec=400, rounding=ROUND_CEILING if upward else ROUND_FLOOR)
    return str(context.quantize(Decimal(value), Decimal("0.0001")))


def report(
    args: argparse.Namespace,
    subject: Subject,
    claim: str,
    fields: Mapping[str, object],
    status: str,
    seconds: float,
) -> int:
    """Print the answer as JSON or as one line, and return the exit code."""
    from mkcs_exact.relax.subject import edge_count

    if args.json:
        graph = {"vertices": subject.n, "edges": edge_count(subject)}
        common = {
            "relaxation": args.relaxation,
            "status": status,
            "seconds": round(seconds, 3),
            "graph": graph,
        }
        print(json.dumps({"format_version": FORMAT_VERSION, **fields, **common}))
    else:
        early = "" if status == CONVERGED else f"; stopped early: {status.replace('_', ' ')}"
        print(f"{claim} ({args.relaxation}, {seconds:.2f} s{early})")
    return EXIT_INTERRUPTED if status == INTERRUPTED else 0
