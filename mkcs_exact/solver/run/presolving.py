"""The best plan that the compiled kernels allow. With a full cache, the first is final."""

from __future__ import annotations

import enum
import logging
from collections.abc import Callable

from mkcs_exact.model.problem import Problem
from mkcs_exact.solver.presolve.plan import Plan
from mkcs_exact.solver.presolve.registry import Presolver
from mkcs_exact.solver.presolve.split import Split
from mkcs_exact.solver.run.kernel_queue import KernelQueue
from mkcs_exact.solver.search.manager import INLINE_WORK, NodeManager
from mkcs_exact.solver.search.piece_table import PieceTable
from mkcs_exact.solver.search.task import SECOND
from mkcs_exact.support.jit import NotCompiled, attempt

# A block that takes more than this stays attached to the rest of its graph.
_FOLD_WORK = 2 * SECOND

_log = logging.getLogger("mkcs_exact.log")


class _Stage(enum.IntEnum):
    NONE = 0
    SPLIT_ONLY = 1
    WITHOUT_SEARCH = 2
    FINAL = 3


class Presolving:
    """Plans of different stages share their equal pieces, with all the work done on them."""

    def __init__(
        self,
        problem: Problem,
        rules: frozenset[str],
        pieces: PieceTable,
        manager: NodeManager,
        kernel_queue: KernelQueue,
    ) -> None:
        self._problem = problem
        self._rules = rules
        self._pieces = pieces
        self._manager = manager
        self._kernel_queue = kernel_queue
        self._stage = _Stage.NONE
        self._misses_before_final: int | None = None

    @property
    def is_final(self) -> bool:
        return self._stage == _Stage.FINAL

    @property
    def is_spoiled(self) -> bool:
        """Whether the final presolve is under way, and a method has lacked a kernel in it."""
        return self._misses_before_final not in (None, self._kernel_queue.misses)

    def can_improve(self) -> bool:
        return self._stage < self._best_stage()

    def take_as_final(self) -> None:
        self._stage = _Stage.FINAL

    def final_plan(self, stop: Callable[[], bool]) -> Plan:
        """However long its kernels take."""
        self.take_as_final()
        return self._reduce(_Stage.FINAL, stop)

    def better_plan(self, stop: Callable[[], bool]) -> Plan | None:
        while self.can_improve():
            stage = self._best_stage()
            if plan := self._reduce(stage, stop) if stage == _Stage.SPLIT_ONLY else self._try(stage, stop):
                self._stage = stage
                return plan
        return None

    def _best_stage(self) -> _Stage:
        if self._kernel_queue.awaits_presolve:
            return _Stage.SPLIT_ONLY
        return _Stage.WITHOUT_SEARCH if self._kernel_queue.awaits_methods and self._rules else _Stage.FINAL

    def _try(self, stage: _Stage, stop: Callable[[], bool]) -> Plan | None:
        self._misses_before_final = (
            self._kernel_queue.misses if stage == _Stage.FINAL and self._rules else None
        )
        plan = attempt(self._reduce, stage, lambda: stop() or self.is_spoiled)
        is_spoiled, self._misses_before_final = self.is_spoiled, None
        if isinstance(plan, NotCompiled):
            self._kernel_queue.order_for_presolve(plan.request)
            return None
        return None if is_spoiled else plan

    def _reduce(self, stage: _Stage, stop: Callable[[], bool]) -> Plan:
        def settle(plan: Plan, work: int = _FOLD_WORK) -> bool:
            return self._manager.settle(plan, work) if stage == _Stage.FINAL else plan.solved

        def piece(problem: Problem) -> Plan:
            found = self._pieces.get(problem)
            # A join needs to know which parts it can color in full.
            if problem.graph.n <= 64:
                settle(found, INLINE_WORK // 5)
            return found

        rules = self._rules & {Split.name} if stage == _Stage.SPLIT_ONLY else self._rules
        presolver = Presolver(piece, settle, stop, rules)
        plan = presolver.reduce(self._problem)
        for rule, removed in (
            presolver.removed.items() if stage == _Stage.FINAL and not self.is_spoiled else ()
        ):
            _log.info(f"presolve: {rule} " + (f"removed {removed:,} vertices" if removed else "applied"))
        return plan
