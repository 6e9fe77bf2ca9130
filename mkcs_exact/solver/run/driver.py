"""One run from start to end: resume, presolve, search, save."""

from __future__ import annotations

import contextlib
import math
import os
import time
from collections.abc import Iterator
from dataclasses import replace

from mkcs_exact.algorithms.heuristics.greedy import peel_stable_sets
from mkcs_exact.model.options import Options, usable_cores
from mkcs_exact.model.problem import Problem
from mkcs_exact.model.progress import COMPILING
from mkcs_exact.solver.methods import registry
from mkcs_exact.solver.presolve.plan import Plan, PlanRecord
from mkcs_exact.solver.presolve.registry import rebuild_plan
from mkcs_exact.solver.run.certificate import Heading, write_certificate
from mkcs_exact.solver.run.checkpoint.lock import claim
from mkcs_exact.solver.run.checkpoint.resume import Saver, starting_snapshot
from mkcs_exact.solver.run.checkpoint.snapshot import Snapshot
from mkcs_exact.solver.run.compiling import Session
from mkcs_exact.solver.run.dask.connection import Connection
from mkcs_exact.solver.run.kernel_queue import KernelQueue
from mkcs_exact.solver.run.presolving import Presolving
from mkcs_exact.solver.run.run_log import RunLog
from mkcs_exact.solver.run.status import Status, log
from mkcs_exact.solver.run.threads import Threads
from mkcs_exact.solver.search.manager import NodeManager
from mkcs_exact.solver.search.piece_table import PieceTable
from mkcs_exact.solver.search.spool import Spool
from mkcs_exact.solver.search.task import SECOND, Settings
from mkcs_exact.solver.search.workers import Workers
from mkcs_exact.support.errors import InputError

_WIND_DOWN_SECONDS = 0.6
_REPORT_SECONDS = _IDLE_SECONDS = 0.02


def run(
    heading: Heading,
    problem: Problem,
    options: Options,
    status: Status,
    connection: Connection | None,
    kernels: Session,
) -> None:
    """Solve, and keep `status` up to date. With `k` above n, the extra colors change nothing."""
    with contextlib.ExitStack() as cleanup:
        spool = cleanup.enter_context(contextlib.closing(Spool()))
        saver = None
        if options.checkpoint is not None:
            cleanup.enter_context(claim(options.checkpoint))
            if options.certificate and os.path.realpath(options.certificate) == os.path.realpath(
                options.checkpoint
            ):
                raise InputError("the certificate and the checkpoint must be different files")
            saver = Saver(options.checkpoint, options.checkpoint_every, spool)
            cleanup.callback(saver.close)
        snapshot = starting_snapshot(problem, options, spool)
        status.stats = dict(snapshot.stats)
        status.improve(snapshot.colors, snapshot.upper_bound)
        with contextlib.closing(_start_workers(options, connection)) as workers:
            search = _Search(problem, options, status, snapshot, spool, workers, saver, kernels)
            plan = search.solve()
        if saver is not None and not status.abandoned:
            with _keeping_the_answer(status):
                saver.save(search.snapshot())
        if options.certificate is not None and not status.abandoned:
            # A bound from an earlier run whose presolve went another way has no proof in this plan.
            status.upper_bound = plan.bounds()[1]
            with _keeping_the_answer(status):
                write_certificate(options.certificate, heading, problem, status.colors, plan)


def _start_workers(options: Options, connection: Connection | None) -> Workers:
    threads = Threads(options.workers or usable_cores())
    if connection is None:
        return threads
    from mkcs_exact.solver.run.dask.cluster import Cluster

    return Cluster(connection.client, threads)


def _work_limit(time_limit: float | None, workers: int) -> float:
    """Rounded to a power of two, so that a run repeats although reading has taken some of its time."""
    if time_limit is None or time_limit == math.inf:
        return math.inf
    return 2.0 ** math.frexp(0.999 * time_limit)[1] * SECOND * max(1, workers) / math.sqrt(2)


@contextlib.contextmanager
def _keeping_the_answer(status: Status) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        status.note_unwritten(str(error))


class _Search:
    def __init__(
        self,
        problem: Problem,
        options: Options,
        status: Status,
        snapshot: Snapshot,
        spool: Spool,
        workers: Workers,
        saver: Saver | None,
        kernels: Session,
    ) -> None:
        self._problem = problem
        self._options = options
        self._status = status
        self._snapshot = snapshot
        self._saver = saver
        self._plan: Plan | None = None
        self._is_resumed = bool(snapshot.pieces)
        self._has_ended = False
        solver = options.sdp_solver or ("scs" if options.strategy == "sdp" else "admm")
        settings = Settings(options.seed, options.heuristics, options.leaves, solver, snapshot.certify)
        self._pieces = PieceTable(settings, spool, snapshot.pieces, status.should_stop)
        self._records: list[PlanRecord] | None = snapshot.plan
        # The trees own the saved nodes now, and free them as they go.
        snapshot.pieces = {}
        lineup = registry.chosen_lineup(options)
        work_limit = _work_limit(options.time_limit, workers.capacity())
        self._manager = NodeManager(lineup, workers, self._pieces, self._should_pause, self._tick, work_limit)
        self._log = RunLog(status, self._manager.ledger)
        self._log.start(problem, lineup, workers.capacity())
        self._manager.serial = snapshot.serial
        self._manager.stats.update(snapshot.stats)
        self._kernel_queue = KernelQueue(
            kernels, self._manager.resting, problem.graph.n, registry.stand_ins(options)
        )
        rules = frozenset(snapshot.rules)
        self._presolving = Presolving(problem, rules, self._pieces, self._manager, self._kernel_queue)
        self._next_report = self._free_at = 0.0

    def solve(self) -> Plan:
        try:
            return self._solve()
        finally:
            self._has_ended = True
            self._log.end()

    def snapshot(self) -> Snapshot:
        return replace(
            self._snapshot,
            colors=self._status.colors,
            upper_bound=self._status.upper_bound,
            serial=self._manager.serial,
            stats=dict(self._manager.stats),
            plan=self._records,
            pieces=self._pieces.save(),
        )

    def _solve(self) -> Plan:
        status = self._status
        if self._options.heuristics and status.value < status.upper_bound:
            status.improve(peel_stable_sets(self._problem, status.colors))
        self._log.progress()
        self._note_known()
        self._has_ended = self._known_value == self._known_bound
        self._plan = self._first_plan()
        self._log.presolved(self._problem, self._plan)
        if status.seeded and not self._is_resumed:
            self._plan.offer(status.colors)
        self._report()
        while True:
            self._manager.search(self._plan, lambda: self._is_done() or self._presolving.can_improve())
            if self._is_done() or self._should_stop() or not self._await_kernels():
                break
        if not self._is_done() and not self._should_stop():
            log.warning("the search ends without a proof: its methods have nothing left to try, or no memory")
        if not self._is_done():
            self._manager.wind_down(_WIND_DOWN_SECONDS)
        self._report()
        if self._plan.bounds()[0] > self._known_value:
            # Which of several best colorings a report happened to see depends on the clock.
            status.improve(self._plan.colors())
        return self._plan

    def _note_known(self) -> None:
        """The end depends on these and on the plan, never on when the status was last updated."""
        certifies = self._options.certificate is not None
        self._known_value = self._status.value
        self._known_bound = self._problem.graph.total_weight if certifies else self._status.upper_bound

    def _is_done(self) -> bool:
        assert self._plan is not None
        lower, upper = self._plan.bounds()
        return max(lower, self._known_value) >= min(upper, self._known_bound)

    def _should_stop(self) -> bool:
        return self._has_ended or self._status.should_stop()

    def _should_pause(self) -> bool:
        return self._should_stop() or self._presolving.is_spoiled

    def _first_plan(self) -> Plan:
        if self._records and (saved := rebuild_plan(self._problem, iter(self._records), self._pieces.get)):
            self._presolving.take_as_final()
            return saved
        if self._is_resumed and self._options.certificate is not None:
            # A certificate needs the saved pieces, however little time the run has.
            plan = self._presolving.final_plan(lambda: self._status.abandoned)
            self._keep(plan, was_cut_short=self._status.abandoned)
            return plan
        first = self._presolving.better_plan(self._should_stop)
        assert first is not None
        self._keep(first, was_cut_short=self._should_stop())
        return first

    def _keep(self, plan: Plan, was_cut_short: bool) -> None:
        """Only a whole presolve goes into the checkpoint: otherwise the next run can do better."""
        if self._saver is not None and self._presolving.is_final and not was_cut_short:
            self._records = list(plan.records())

    def _await_kernels(self) -> bool:
        """Move to a better plan, or rest a moment. Return False if no kernel is left to wait for."""
        if self._presolving.can_improve():
            self._report()
            plan = self._presolving.better_plan(self._should_stop)
            if plan is not None and not self._should_stop():
                self._note_known()
                plan.offer(self._status.colors)
                self._plan = plan
                self._log.presolved(self._problem, plan)
                self._keep(plan, was_cut_short=False)
        elif self._kernel_queue.awaits_presolve or self._kernel_queue.awaits_methods:
            self._manager.method_at_work = COMPILING
            time.sleep(_IDLE_SECONDS)
            self._tick()
        else:
            return False
        return True

    def _tick(self) -> None:
        self._kernel_queue.review()
        if time.monotonic() >= (self._free_at if self._log.has_news else self._next_report):
            self._report()
        # A run that is stopping is about to save anyway.
        if self._saver is not None and not self._should_stop():
            self._saver.save_if_due(self.snapshot)

    def _report(self) -> None:
        started = time.monotonic()
        status = self._status
        status.stats, status.method = (
            dict(self._manager.stats),
            self._manager.method_at_work,
        )
        if self._plan is not None:
            lower, upper = self._plan.bounds()
            status.improve(self._plan.colors() if lower > status.value else None, upper)
            status.has_plan = True
            self._log.progress()
        # On huge graphs a report is not free, so it gets a tenth of the time at most.
        self._free_at = started + 10 * (time.monotonic() - started)
        self._next_report = max(self._free_at, started + _REPORT_SECONDS)
