"""The chromatic number of a user's instance."""

from __future__ import annotations

import contextlib
from dataclasses import replace

import numpy as np

from mkcs_exact.model.graph import UNCOLORED
from mkcs_exact.model.instance import Instance
from mkcs_exact.model.labels import distinct_names
from mkcs_exact.model.options import Options, usable_cores
from mkcs_exact.model.problem import Problem
from mkcs_exact.model.progress import Progress
from mkcs_exact.model.result import INTERRUPTED, OPTIMAL, TIME_LIMIT, ChromaticResult
from mkcs_exact.solver.chromatic.bracket import Bracket, method_at_work
from mkcs_exact.solver.questions.run import Callback
from mkcs_exact.solver.run.last_resort import hasty_coloring
from mkcs_exact.solver.run.status import Status
from mkcs_exact.solver.run.supervisor import supervise_job
from mkcs_exact.support.atomic import check_writable
from mkcs_exact.support.errors import InputError
from mkcs_exact.support.log import log


class _Run(Status):
    """`value` is the lower bound, and `upper_bound` the number of colors."""

    def __init__(self, instance: Instance, options: Options) -> None:
        graph = instance.graph.with_weights(None)
        super().__init__(Problem(graph, graph.n), options.time_limit)
        self.bracket = Bracket(graph, self._note_change)
        self.value, self.method = self.bracket.lower, "greedy"
        self._instance, self._options = instance, options

    def _note_change(self) -> None:
        self.value, self.upper_bound = self.bracket.lower, self.bracket.count
        self.history.append(self.progress())
        by = method_at_work.get()
        log.info(f"{self.seconds:8.2f} s  at least {self.value}  colors {self.upper_bound}  by {by}")

    def search(self, _kernels: object) -> None:
        from mkcs_exact.solver.chromatic.search import METHODS, ChromaticSearch
        from mkcs_exact.solver.run.run_log import log_start

        options = self._options
        search = ChromaticSearch(
            self.bracket, options.seed, options.certificate is not None, self.should_stop, self._note_turn
        )
        with contextlib.ExitStack() as cleanup:
            workers = options.workers or usable_cores()
            log_start(self.bracket.graph, "the chromatic number", workers, METHODS)
            search.run(workers, cleanup)
            log.info(f"{self.seconds:8.2f} s  end: at least {self.value}  colors {self.upper_bound}")
            for line in search.ledger.table():
                log.info(line)
            if not self.abandoned:
                self._write_certificate()

    def ensure_a_coloring(self) -> None:
        """For a run that was stopped before its first kernel was ready."""
        n = self.bracket.graph.n
        if self.bracket.lower < self.bracket.count == n:
            colors = hasty_coloring(self._problem)
            self.bracket.offer(np.where(colors == UNCOLORED, n + np.arange(n), colors))

    def _note_turn(self, method: str, work: int) -> None:
        self.method, stats = method, self.stats
        self.stats = stats | {
            "nodes": stats.get("nodes", 0) + 1,
            f"work_{method}": stats.get(f"work_{method}", 0) + work,
        }

    def _write_certificate(self) -> None:
        if self._options.certificate is None:
            return
        from mkcs_exact.solver.run.certificate import write_lines

        bracket = self.bracket
        claim = {
            "chromatic": True,
            "k": max(0, bracket.lower - 1),
            "weighted": False,
            "labels": distinct_names(self._instance.labels),
            "colors": bracket.colors.tolist(),
        }
        try:
            write_lines(self._options.certificate, claim, bracket.steps())
        except InputError as error:
            self.note_unwritten(str(error))


def find_chromatic_number(instance: Instance, options: Options, progress: Callback = None) -> ChromaticResult:
    if instance.allowed or instance.together:
        raise InputError(
            "the chromatic number knows no allowed colors or groups that stay together: solve with the"
            " target all (--target all) asks whether the colors suffice"
        )
    if options.certificate is not None:
        check_writable(options.certificate)
    run = _Run(instance, options)
    interrupted = supervise_job(run.search, options, run, progress, run.ensure_a_coloring)
    # An abandoned search may still move the bracket.
    with run.bracket.lock:
        colors, last, history = run.bracket.colors, run.progress(), list[Progress](run.history)
    count, lower = int(last.upper_bound), int(last.value)
    if progress is not None:
        with contextlib.suppress(KeyboardInterrupt):
            progress(last)
    status = OPTIMAL if lower == count else INTERRUPTED if interrupted else TIME_LIMIT
    plain = replace(instance, graph=run.bracket.graph, weight_unit=Instance.weight_unit, exact_weights=None)
    return ChromaticResult(status, count, lower, last.seconds, run.stats, plain, colors, tuple(history))
