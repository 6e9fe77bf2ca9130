"""`mkcs explain`: why a plan leaves a vertex out, and the cheapest way in."""

from __future__ import annotations

import argparse
import dataclasses
import json
import time

from mkcs_exact.api.explaining import DEFAULT_SECONDS, find_vertex
from mkcs_exact.cli import answering
from mkcs_exact.cli.constraint_arguments import (
    add_colors_argument,
    add_constraint_arguments,
    constraints_from,
)
from mkcs_exact.cli.graph_arguments import add_graph_arguments, load_graph
from mkcs_exact.cli.log_file import add_log_arguments
from mkcs_exact.cli.progress import ProgressDisplay
from mkcs_exact.cli.terminal import EXIT_INTERRUPTED, warn
from mkcs_exact.model.options import OUTPUT, SEARCH, Options

EPILOG = f"""\
examples:
  mkcs explain conflicts.csv plan.json Tower
  mkcs explain enrollment.xlsx plan.xlsx Biology --format groups --colors Mon,Tue,Wed --capacity 600

Give the options that the plan was made with. A plan in JSON states its colors itself.
The search for the way in stops after {DEFAULT_SECONDS:g} seconds, unless --time-limit says otherwise."""
_OPTIONS = {option.name for option in dataclasses.fields(Options)} - {"target", "gap", "fewest_changes"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = EPILOG
    parser.add_argument("-k", type=int, metavar="K", help="the number of colors")
    add_colors_argument(parser)
    add_graph_arguments(parser)
    parser.add_argument("plan", metavar="PLAN", help="an answer's JSON, CSV or xlsx file")
    parser.add_argument("vertex", metavar="VERTEX", help="the vertex to ask about")
    add_constraint_arguments(parser)
    answering.add_options(parser, SEARCH, _OPTIONS)
    output = parser.add_argument_group(OUTPUT)
    output.add_argument("--json", action="store_true", help="print one JSON object in place of the text")
    output.add_argument("-q", "--quiet", action="store_true", help="show no progress")
    add_log_arguments(output)
    parser.set_defaults(time_limit=DEFAULT_SECONDS)


def run(args: argparse.Namespace) -> int:
    started, options = time.monotonic(), Options.among(vars(args))
    from mkcs_exact.api.starting import start_from
    from mkcs_exact.inputs.plan_files import read_plan
    from mkcs_exact.solver.questions.reasons import explain_vertex

    plan = read_plan(args.plan)
    if args.k is None and args.colors is None:
        args.k, args.colors = plan.k, plan.color_names
    instance = load_graph(args)
    constraints, vertex = constraints_from(instance, args, args.k), find_vertex(instance, args.vertex)
    assignment, warning = start_from(plan, instance, constraints, "the plan has faults")
    if warning is not None:
        warn(warning)
    with ProgressDisplay(show_k=False) as display:
        options, progress = options.after(time.monotonic() - started), None if args.quiet else display.update
        explanation = explain_vertex(instance, constraints, assignment, vertex, options, progress)
    print(json.dumps(explanation.to_dict()) if args.json else explanation)
    return EXIT_INTERRUPTED if explanation._was_interrupted else 0
