"""`mkcs bound`: a proven bound from one relaxation."""

from __future__ import annotations

import argparse

from mkcs_exact.cli import relaxation_arguments as shared
from mkcs_exact.cli.graph_arguments import add_graph_arguments
from mkcs_exact.model.options import whole_number
from mkcs_exact.relax.budget import Budget
from mkcs_exact.relax.functions import bound_on
from mkcs_exact.relax.names import RELAXATIONS

EXAMPLES = """\
examples:
  mkcs bound petersen -k 2 --relaxation theta1
  mkcs bound johnson:14,5,0 -k 2 --relaxation theta1 --json
  mkcs bound graph.col -k 3 --relaxation max-k-cut
  mkcs bound myciel4 -k 3 --sdp-solver cvxpy:CLARABEL

The bound holds whenever the solver stops, also after Ctrl-C."""

_CLAIMS = {
    "max-k-cut": "a partition into {k} parts cuts at most {bound} edges",
    "equipartition": "a partition into {k} equal parts cuts at least {bound} edges",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = EXAMPLES
    parser.add_argument("-k", required=True, type=int, metavar="K", help="the number of colors or parts")
    add_graph_arguments(parser)
    shared.add_relaxation_arguments(parser, RELAXATIONS)


def run(args: argparse.Namespace) -> int:
    k = whole_number("k", args.k, 0)
    budget = Budget(args.sdp_solver, args.time_limit, args.cut_rounds)
    subject, unit = shared.load_subject(args)
    with shared.stopping_on_signals(budget):
        result = bound_on(subject, unit, k, args.relaxation, budget)
    upward = args.relaxation != "equipartition"
    claim = _CLAIMS.get(args.relaxation, "alpha_{k} <= {bound}")
    fields = {"bound": result.bound, "sense": "upper" if upward else "lower", "k": k}
    text = claim.format(k=k, bound=shared.decimals(result.bound, upward))
    return shared.report(args, subject, text, fields, result.status, result.seconds)
