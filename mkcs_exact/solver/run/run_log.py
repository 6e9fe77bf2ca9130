"""The lines of a run's log: the problem, what presolve leaves, each new coloring and bound, and the costs."""

from __future__ import annotations

import logging
from collections.abc import Iterable, Sequence
from typing import cast

from mkcs_exact.model.graph import Graph
from mkcs_exact.model.problem import Problem
from mkcs_exact.solver.presolve.plan import Plan
from mkcs_exact.solver.run.status import Status
from mkcs_exact.solver.search.ledger import Ledger
from mkcs_exact.solver.search.method import Method
from mkcs_exact.solver.search.piece import Piece
from mkcs_exact.support.log import log
from mkcs_exact.support.version import __version__


def log_start(graph: Graph, question: str, workers: int, methods: Iterable[str]) -> None:
    log.info(f"mkcs-exact {__version__}: {graph.n:,} vertices, {graph.edge_count:,} edges, {question}")
    log.info(f"workers: {workers}; methods: {', '.join(methods)}")


class RunLog:
    def __init__(self, status: Status, ledger: Ledger) -> None:
        self.is_on = log.isEnabledFor(logging.INFO)
        self._status, self._ledger = status, ledger
        self._value, self._bound, self._gains = 0, status.upper_bound, 0

    @property
    def has_news(self) -> bool:
        return self.is_on and self._ledger.gains != self._gains

    def start(self, problem: Problem, lineup: Sequence[type[Method]], workers: int) -> None:
        log_start(problem.graph, f"k = {problem.k}", workers, [method.name for method in lineup])
        self.progress("start")

    def presolved(self, problem: Problem, plan: Plan) -> None:
        if self.is_on:
            sizes = [cast(Piece, piece).problem.graph.n for piece in dict.fromkeys(plan.open_pieces())]
            largest = f" in {len(sizes):,} pieces, the largest of {max(sizes):,}" if len(sizes) > 1 else ""
            left = f"{sum(sizes):,} of {problem.graph.n:,} vertices{largest}"
            searched = " and a first search" if self._ledger.accounts else ""
            log.info(f"after presolve{searched}, at {self._status.seconds:.2f} s: {left} are open")
            if not self._ledger.accounts and not isinstance(plan, Piece):
                self._ledger.colored_by = self._ledger.bounded_by = "presolve"

    def progress(self, source: str = "") -> None:
        """A line for the coloring and one for the bound, if they are new."""
        if not self.is_on:
            return
        status, ledger = self._status, self._ledger
        now = status.progress()
        shown = status.in_user_units(now)
        for kind, is_new, method in (
            ("coloring", now.value > self._value, ledger.colored_by),
            ("bound", now.upper_bound < self._bound, ledger.bounded_by),
        ):
            if is_new:
                interval = f"value {shown.value}  upper bound {shown.upper_bound}"
                log.info(f"{now.seconds:8.2f} s  {kind:<8}  {interval}  by {source or method}")
        self._value, self._bound, self._gains = int(now.value), int(now.upper_bound), ledger.gains

    def end(self) -> None:
        if self.is_on:
            last = self._status.in_user_units(self._status.progress())
            log.info(f"{last.seconds:8.2f} s  end       value {last.value}  upper bound {last.upper_bound}")
            for line in self._ledger.table():
                log.info(line)
