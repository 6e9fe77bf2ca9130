"""One run from start to end: resume, presolve, search, save."""

from __future__ import annotations

import contextlib
import os
import queue
import time
from collections.abc import Callable

import numpy as np

from mkcs_exact import jit
from mkcs_exact.errors import InputError
from mkcs_exact.graph import UNCOLORED, Graph
from mkcs_exact.heuristics.greedy import peel_stable_sets
from mkcs_exact.instance import Instance
from mkcs_exact.options import Options, usable_cores
from mkcs_exact.presolve.plan import Plan
from mkcs_exact.presolve.reduce import RULES, Presolver
from mkcs_exact.search.certificate import write_certificate
from mkcs_exact.search.checkpoint import Checkpoint, claim, read_checkpoint, write_checkpoint
from mkcs_exact.search.manager import INLINE_WORK, NodeManager
from mkcs_exact.search.methods.registry import CPSAT
from mkcs_exact.search.piece import fingerprint
from mkcs_exact.search.pieces import Pieces
from mkcs_exact.search.portfolio import LINEUPS
from mkcs_exact.search.spool import Spool
from mkcs_exact.search.status import Status
from mkcs_exact.search.task import SECOND, Problem
from mkcs_exact.search.workers import Reports, Threads, Workers

# A block that takes more than this stays attached to the rest of its graph.
_FOLD_WORK = 2 * SECOND
_WIND_DOWN_SECONDS = 0.6
_REPORT_SECONDS = 0.02


def run(instance: Instance, k: int, options: Options, status: Status) -> None:
    """Solve, and keep `status` up to date. With `k` above n, the extra colors change nothing."""
    with contextlib.ExitStack() as cleanup:
        spool = cleanup.enter_context(contextlib.closing(Spool()))
        if options.checkpoint is not None:
            cleanup.enter_context(claim(options.checkpoint))
        state = _starting_state(instance.graph, k, options, spool)
        status.improve(state.colors, state.upper_bound)
        reports: Reports = queue.SimpleQueue()
        workers = cleanup.enter_context(contextlib.closing(_hire(options, reports)))
        if not jit.all_cached():
            from mkcs_exact.search.warm_up import compile_kernels

            with status.compiling():
                compile_kernels()
        plan = _Run(instance.graph, options, status, state, spool, workers, reports).solve()
        if options.certificate is not None:
            write_certificate(options.certificate, instance, k, status.colors, plan)


def _hire(options: Options, reports: Reports) -> Workers:
    threads = Threads(options.workers or usable_cores(), reports)
    if options.scheduler is None:
        return threads
    from mkcs_exact.search.cluster import Cluster

    return Cluster(options.scheduler, reports, threads)


def _starting_state(graph: Graph, k: int, options: Options, spool: Spool) -> Checkpoint:
    certify = options.certificate is not None
    path = options.checkpoint
    problem = "" if path is None else fingerprint(graph, k)
    if path is None or not os.path.exists(path):
        return Checkpoint(problem, k, certify, options.presolve, np.full(graph.n, UNCOLORED), graph.total_weight)
    state = read_checkpoint(path, spool)
    if state.k != k:
        raise InputError(f"the checkpoint {os.fspath(path)} is for k = {state.k}, not k = {k}")
    if state.problem != problem:
        raise InputError(f"the checkpoint {os.fspath(path)} is for another graph or other weights")
    if certify and not state.certify:
        raise InputError(f"the checkpoint {os.fspath(path)} holds no proof: it was started without a certificate")
    if state.certify and options.strategy == "cpsat":
        raise InputError(f"the checkpoint {os.fspath(path)} holds a proof, which the strategy cpsat cannot extend")
    if state.presolve != options.presolve:
        raise InputError(f"the checkpoint {os.fspath(path)} was started with presolve {'on' if state.presolve else 'off'}")
    return state


class _Run:
    def __init__(
        self,
        graph: Graph,
        options: Options,
        status: Status,
        state: Checkpoint,
        spool: Spool,
        workers: Workers,
        reports: Reports,
    ) -> None:
        self._graph = graph
        self._options = options
        self._status = status
        self._state = state
        self._spool = spool
        self._plan: Plan | None = None
        self._pieces = Pieces(self._problem, spool, state.pieces)
        lineup = [name for name in LINEUPS[options.strategy] if not (state.certify and name == CPSAT)]
        self._manager = NodeManager(lineup, workers, reports, spool, status.should_stop, self._tick)
        self._manager.serial = state.serial
        self._manager.stats.update(state.stats)
        self._next_report = 0.0
        self._next_save = time.monotonic() + options.checkpoint_every

    def solve(self) -> Plan:
        k = self._state.k
        if self._options.heuristics:
            self._status.improve(peel_stable_sets(self._graph, min(k, self._graph.n), self._status.colors))
        plan = self._presolve()
        if self._state.pieces == {} and self._status.seeded:
            plan.offer(self._status.colors)
        self._plan = plan
        self._report()
        self._manager.search(plan)
        if not plan.solved:
            self._manager.wind_down(_WIND_DOWN_SECONDS)
        self._report()
        self._save()
        return plan

    def _problem(self, graph: Graph, k: int) -> Problem:
        options = self._options
        solver = options.sdp_solver or ("scs" if options.strategy == "sdp" else "admm")
        return Problem(graph, k, options.seed, options.heuristics, options.leaves, solver, self._state.certify)

    def _presolve(self) -> Plan:
        # A resumed run must find the pieces that it saved, however little time it has.
        stop: Callable[[], bool] = (lambda: False) if self._state.pieces else self._status.should_stop

        def piece(graph: Graph, k: int) -> Plan:
            found = self._pieces.get(graph, k)
            # A join needs to know which parts it can color in full.
            if graph.n <= 64:
                self._manager.search(found, INLINE_WORK // 5)
            return found

        rules = RULES if self._options.presolve else frozenset()
        presolver = Presolver(piece, lambda plan: self._manager.search(plan, _FOLD_WORK), stop, rules)
        return presolver.reduce(self._graph, self._state.k)

    def _tick(self) -> None:
        if time.monotonic() >= self._next_report:
            self._report()
        if time.monotonic() >= self._next_save:
            self._save()

    def _report(self) -> None:
        started = time.monotonic()
        status = self._status
        status.stats, status.method = dict(self._manager.stats), self._manager.method_at_work
        if self._plan is not None:
            lower, upper = self._plan.bounds()
            status.improve(self._plan.colors() if lower > status.value else None, upper)
        # On huge graphs a report is not free, so it gets a tenth of the time at most.
        self._next_report = started + max(_REPORT_SECONDS, 10 * (time.monotonic() - started))

    def _save(self) -> None:
        if self._options.checkpoint is None:
            return
        state, status = self._state, self._status
        state.colors, state.upper_bound = status.colors, status.upper_bound
        state.serial, state.stats = self._manager.serial, dict(self._manager.stats)
        state.pieces = self._pieces.save()
        write_checkpoint(self._options.checkpoint, state, self._spool)
        self._next_save = time.monotonic() + self._options.checkpoint_every
