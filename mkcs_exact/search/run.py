"""One run from start to end: resume, presolve, search, save."""

from __future__ import annotations

import contextlib
import os
import time
from collections.abc import Iterator
from dataclasses import replace

from mkcs_exact import jit
from mkcs_exact.errors import InputError
from mkcs_exact.graph import Graph
from mkcs_exact.heuristics.greedy import peel_stable_sets
from mkcs_exact.instance import Instance
from mkcs_exact.options import Options, usable_cores
from mkcs_exact.presolve.plan import Plan
from mkcs_exact.presolve.reduce import RULES, Presolver
from mkcs_exact.search.certificate import write_certificate
from mkcs_exact.search.connection import Connection
from mkcs_exact.search.lock import claim
from mkcs_exact.search.manager import INLINE_WORK, NodeManager
from mkcs_exact.search.methods.registry import CPSAT
from mkcs_exact.search.pieces import Pieces
from mkcs_exact.search.portfolio import LINEUPS
from mkcs_exact.search.resume import Saver, starting_state
from mkcs_exact.search.spool import Spool
from mkcs_exact.search.state import State
from mkcs_exact.search.status import Status
from mkcs_exact.search.task import SECOND, Problem
from mkcs_exact.search.workers import Threads, Workers

# A block that takes more than this stays attached to the rest of its graph.
_FOLD_WORK = 2 * SECOND
_WIND_DOWN_SECONDS = 0.6
_REPORT_SECONDS = 0.02


def run(instance: Instance, k: int, options: Options, status: Status, connection: Connection | None) -> None:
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
        state = starting_state(instance.graph, k, options, spool)
        status.stats = dict(state.stats)
        status.improve(state.colors, state.upper_bound)
        _compile_kernels(status)
        if status.abandoned:
            return
        with contextlib.closing(_hire(options, connection)) as workers:
            search = _Search(instance.graph, options, status, state, spool, workers, saver)
            plan = search.solve()
        if saver is not None and not status.abandoned:
            with _keeping_the_answer(status):
                saver.save(search.state())
        if options.certificate is not None and not status.abandoned:
            # A bound from an earlier run whose presolve went another way has no proof in this plan.
            status.upper_bound = plan.bounds()[1]
            with _keeping_the_answer(status):
                write_certificate(options.certificate, instance, k, status.colors, plan)


def _compile_kernels(status: Status) -> None:
    if not jit.all_cached():
        with status.compiling():
            from mkcs_exact.search.warm_up import compile_kernels

            compile_kernels()


def _hire(options: Options, connection: Connection | None) -> Workers:
    threads = Threads(options.workers or usable_cores())
    if connection is None:
        return threads
    from mkcs_exact.search.cluster import Cluster

    return Cluster(connection.client, threads)


@contextlib.contextmanager
def _keeping_the_answer(status: Status) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        status.note_unwritten(str(error))


class _Search:
    def __init__(
        self,
        graph: Graph,
        options: Options,
        status: Status,
        state: State,
        spool: Spool,
        workers: Workers,
        saver: Saver | None,
    ) -> None:
        self._graph = graph
        self._options = options
        self._status = status
        self._state = state
        self._saver = saver
        self._plan: Plan | None = None
        self._is_resumed = bool(state.pieces)
        self._has_ended = False
        self._pieces = Pieces(self._problem, spool, state.pieces)
        # The trees own the saved nodes now, and free them as they go.
        state.pieces = {}
        lineup = [name for name in LINEUPS[options.strategy] if not (state.certify and name == CPSAT)]
        self._manager = NodeManager(lineup, workers, self._pieces, self._should_stop, self._tick)
        self._manager.serial = state.serial
        self._manager.stats.update(state.stats)
        self._next_report = 0.0

    def solve(self) -> Plan:
        try:
            return self._solve()
        finally:
            self._has_ended = True

    def state(self) -> State:
        return replace(
            self._state,
            colors=self._status.colors,
            upper_bound=self._status.upper_bound,
            serial=self._manager.serial,
            stats=dict(self._manager.stats),
            pieces=self._pieces.save(),
        )

    def _solve(self) -> Plan:
        graph, status = self._graph, self._status
        if self._options.heuristics and status.value < status.upper_bound:
            status.improve(peel_stable_sets(graph, min(self._state.k, graph.n), status.colors))
        # The end depends on these and on the plan, never on when the status was last updated.
        known_value = status.value
        known_bound = status.upper_bound if self._options.certificate is None else graph.total_weight
        self._has_ended = known_value == known_bound
        plan = self._presolve()
        if status.seeded and not self._is_resumed:
            plan.offer(status.colors)

        def is_done() -> bool:
            lower, upper = plan.bounds()
            return max(lower, known_value) >= min(upper, known_bound)

        self._plan = plan
        self._report()
        self._manager.search(plan, is_done)
        if not is_done():
            self._manager.wind_down(_WIND_DOWN_SECONDS)
        self._report()
        if plan.bounds()[0] > known_value:
            # Which of several best colorings a report happened to see depends on the clock.
            status.improve(plan.colors())
        return plan

    def _should_stop(self) -> bool:
        return self._has_ended or self._status.should_stop()

    def _problem(self, graph: Graph, k: int) -> Problem:
        options = self._options
        solver = options.sdp_solver or ("scs" if options.strategy == "sdp" else "admm")
        return Problem(
            graph, k, options.seed, options.heuristics, options.leaves, solver, self._state.certify
        )

    def _presolve(self) -> Plan:
        # A certificate needs the saved pieces, however little time the run has.
        must_finish = self._is_resumed and self._options.certificate is not None

        def stop() -> bool:
            return self._status.abandoned if must_finish else self._should_stop()

        def piece(graph: Graph, k: int) -> Plan:
            found = self._pieces.get(graph, k)
            # A join needs to know which parts it can color in full.
            if graph.n <= 64:
                self._manager.settle(found, INLINE_WORK // 5)
            return found

        rules = RULES if self._options.presolve else frozenset()
        presolver = Presolver(piece, lambda plan: self._manager.settle(plan, _FOLD_WORK), stop, rules)
        return presolver.reduce(self._graph, self._state.k)

    def _tick(self) -> None:
        if time.monotonic() >= self._next_report:
            self._report()
        # A run that is stopping is about to save anyway.
        if self._saver is not None and not self._should_stop():
            self._saver.save_if_due(self.state)

    def _report(self) -> None:
        started = time.monotonic()
        status = self._status
        status.stats, status.method = dict(self._manager.stats), self._manager.method_at_work
        if self._plan is not None:
            lower, upper = self._plan.bounds()
            status.improve(self._plan.colors() if lower > status.value else None, upper)
        # On huge graphs a report is not free, so it gets a tenth of the time at most.
        self._next_report = started + max(_REPORT_SECONDS, 10 * (time.monotonic() - started))
