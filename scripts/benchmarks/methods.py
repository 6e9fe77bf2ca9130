"""Measures the portfolio on one core: against the virtual best, and with each method left out."""

from __future__ import annotations

import argparse
import dataclasses
import time
from collections.abc import Iterator, Sequence
from pathlib import Path

from mkcs_exact.cli.parser import Parser
from mkcs_exact.cli.terminal import EXIT_BAD_INPUT, note
from mkcs_exact.solver.methods.registry import METHODS
from mkcs_exact.support.errors import InputError
from scripts.benchmarks import figures, ours
from scripts.benchmarks.answer import Task
from scripts.benchmarks.case import Case, listed_cases
from scripts.benchmarks.flags import contradictions
from scripts.benchmarks.graphs import task_of
from scripts.benchmarks.installs import CHECKOUT
from scripts.benchmarks.measure import with_answer
from scripts.benchmarks.report import cell, table
from scripts.benchmarks.rows import Row, all_rows, append_row

DEFAULT = "default"
# The default may take this multiple of the virtual best's time, plus the slack.
FACTOR, SLACK_SECONDS = 1.5, 0.5
HEURISTICS = [method.name for method in METHODS if method.is_heuristic]
EXACT = [method.name for method in METHODS if not method.is_heuristic]


class Study:
    """Rows are kept as they end, so the same command goes on after a stop."""

    def __init__(self, path: Path, seed: int) -> None:
        self._path = path
        self.rows = {(row.case, row.solver): row for row in all_rows(path) if row.seed == seed}

    def measure(self, case: Case, task: Task, solver: str, **settings: object) -> Row:
        if (case.name, solver) not in self.rows:
            row = Row(case.name, solver, task.time_limit, task.seed)
            run, started = ours.prepare(task, workers=1, **settings), time.perf_counter()
            try:
                row = with_answer(row, task, run())
            except InputError as error:
                row = dataclasses.replace(row, failure=str(error))
            self.rows[case.name, solver] = dataclasses.replace(row, seconds=time.perf_counter() - started)
            append_row(self._path, self.rows[case.name, solver])
            note(f"{case.name:36} {solver:22} {cell(self.rows[case.name, solver])}")
        return self.rows[case.name, solver]

    def of(self, solver: str) -> dict[str, Row]:
        return {case: row for (case, name), row in self.rows.items() if name == solver}


def _against_singles(study: Study, case: Case, task: Task, default: Row) -> Row | None:
    """A single exact method that is too far ahead of the default. Each gets only the time for that."""
    limit = (min(default.seconds, task.time_limit) - SLACK_SECONDS) / FACTOR
    for name in EXACT if limit > 0 else ():
        if f"work_{name}" in default.stats or name == "cpsat":
            short = dataclasses.replace(task, time_limit=limit)
            row = study.measure(case, short, f"only {name}", methods=[name, *HEURISTICS])
            if row.proved and row.seconds <= limit:
                return row
    return None


def _contributors(default: Row) -> Iterator[str]:
    """Leaving out any other method could only save its share."""
    for method in METHODS:
        if any(f"{kind}_by_{method.name}" in default.stats for kind in ("proved", "bounded", "colored")):
            yield method.name


def _left_out_table(study: Study) -> str:
    defaults, lines = study.of(DEFAULT), []
    for method in METHODS:
        without = study.of(f"without {method.name}")
        lost = list(figures.losses(without, defaults))
        worst = max(lost, key=lambda pair: (pair[1].proved, pair[0].gap / max(1, pair[1].gap)), default=None)
        example = f"{worst[0].case}: {cell(worst[0])} against {cell(worst[1])}" if worst else ""
        lines.append([method.name, len(without), len(lost), example])
    return table(["left out", "cases where it gains", "cases lost", "for example"], lines)


def _run(args: argparse.Namespace) -> int:
    args.results.mkdir(parents=True, exist_ok=True)
    study, proved, behind = Study(args.results / "methods.jsonl", args.seed), 0, []
    cases = [*map(Case.named, args.cases)] or listed_cases("methods")
    for case in cases:
        task = task_of(case, args.data, args.time_limit, args.seed)
        default = study.measure(case, task, DEFAULT)
        if args.question == "left-out":
            for name in _contributors(default):
                study.measure(case, task, f"without {name}", without_methods=[name])
        elif single := _against_singles(study, case, task, default):
            behind.append(f"- {case.name}: {cell(default)} against {cell(single)} with {single.solver}")
        else:
            proved += default.proved
    if args.question == "left-out":
        print(_left_out_table(study))
    else:
        print(f"Within {FACTOR} × the virtual best + {SLACK_SECONDS} s: {proved} of {proved + len(behind)}")
        print(*behind, sep="\n")
    wrong = [
        line
        for c in cases
        for line in contradictions(c, [r for r in study.rows.values() if r.case == c.name])
    ]
    print(*wrong, sep="\n")
    return int(bool(wrong))


def main(arguments: Sequence[str]) -> int:
    parser = Parser(prog="scripts/benchmark methods", description=__doc__)
    add = parser.add_argument
    add("question", choices=("virtual-best", "left-out"))
    add("--cases", nargs="+", default=[], metavar="CASE", help="default: a sample of every suite")
    add("--time-limit", type=float, default=5, metavar="S")
    add("--seed", type=int, default=0, metavar="N")
    add("--data", type=Path, metavar="FOLDER", help="holds the graphs that are not known by name")
    add("--results", type=Path, default=CHECKOUT / "build/benchmarks")
    try:
        return _run(parser.parse_args(arguments))
    except (InputError, OSError) as error:
        note(f"benchmark: error: {error}")
        return EXIT_BAD_INPUT
