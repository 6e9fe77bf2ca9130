"""`mkcs color`: the chromatic number, with a coloring."""

from __future__ import annotations

import argparse
import dataclasses
import time

from mkcs_exact.cli import answering
from mkcs_exact.cli.answer_text import json_text, summary
from mkcs_exact.cli.graph_arguments import add_graph_arguments, load_graph
from mkcs_exact.cli.progress import ProgressDisplay
from mkcs_exact.model.options import OUTPUT, SEARCH, Options
from mkcs_exact.model.result import INTERRUPTED

EXAMPLES = """\
examples:
  mkcs color queen6_6 --plot board.png
  mkcs color conflicts.csv --time-limit 60 -o slots.csv
  mkcs color graph.col --certificate proof.gz && mkcs verify graph.col proof.gz

Ctrl-C prints the best coloring and lower bound so far."""
_OPTIONS = ("time_limit", "workers", "seed", "certificate")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = EXAMPLES
    add_graph_arguments(parser)
    answering.add_options(parser, SEARCH, _OPTIONS)
    answering.add_output_arguments(answering.add_options(parser, OUTPUT, _OPTIONS))


def run(args: argparse.Namespace) -> int:
    started = time.monotonic()
    options = Options.among(vars(args))
    answering.check_paths(args, {"--certificate": args.certificate})
    instance = load_graph(args)
    answering.check_input_suits(args, instance)
    from mkcs_exact.solver.questions.chromatic import find_chromatic_number

    left = options.after(time.monotonic() - started)
    with ProgressDisplay(show_k=False, words=("at least", "colors")) as display:
        result = find_chromatic_number(instance, left, None if args.quiet else display.update)
    result = dataclasses.replace(result, run=options.record(args.graph))
    interrupted = result.status == INTERRUPTED
    text = (
        json_text([result], False)
        if args.json
        else summary(result, whole=interrupted and args.output is None)
    )
    return answering.deliver(args, text, [result], False, interrupted)
