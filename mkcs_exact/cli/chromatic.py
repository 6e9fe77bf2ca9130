"""`mkcs chromatic`: the lower bound Ψ on the chromatic number."""

from __future__ import annotations

import argparse

from mkcs_exact.cli import relaxation_arguments as shared
from mkcs_exact.cli.graph_arguments import add_graph_arguments
from mkcs_exact.relax.budget import Budget
from mkcs_exact.relax.names import COLORING

EXAMPLES = """\
examples:
  mkcs chromatic queen6_6
  mkcs chromatic johnson:12,7,3 --relaxation theta1 --json

If a relaxation shows that k colors leave a vertex uncolored, the graph needs k + 1."""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = EXAMPLES
    add_graph_arguments(parser)
    shared.add_relaxation_arguments(parser, COLORING)


def run(args: argparse.Namespace) -> int:
    budget = Budget(args.sdp_solver, args.time_limit, args.cut_rounds)
    from mkcs_exact.relax.compute import chromatic_number_bound

    subject, _ = shared.load_subject(args)
    with shared.stopping_on_signals(budget):
        colors, finished = chromatic_number_bound(subject, args.relaxation, budget.effort())
    claim = f"chromatic number >= {colors}"
    return shared.report(
        args, subject, claim, {"lower_bound": colors}, budget.status(finished), budget.seconds
    )
