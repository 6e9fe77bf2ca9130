"""The node manager: it lends nodes to workers and takes their successors back."""

from __future__ import annotations

import math
import time
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from typing import cast

from mkcs_exact.model.node import Node
from mkcs_exact.solver.presolve.plan import Plan
from mkcs_exact.solver.search.explore import Assignment, Outcome
from mkcs_exact.solver.search.ledger import Ledger
from mkcs_exact.solver.search.method import Method
from mkcs_exact.solver.search.piece import Piece
from mkcs_exact.solver.search.piece_table import PieceTable
from mkcs_exact.solver.search.scheduling.portfolio import Portfolio
from mkcs_exact.solver.search.scheduling.turns import shape_turn
from mkcs_exact.solver.search.tree import Tree
from mkcs_exact.solver.search.workers import Workers
from mkcs_exact.support.jit import NotCompiled, attempt
from mkcs_exact.support.jit.supply import Request
from mkcs_exact.support.log import log

_POLL_SECONDS = 0.05
# Up to this much work, a piece is not worth another thread.
INLINE_WORK = 10_000
# With more workers than this, tasks that only keep idle ones busy would delay those that the proof needs.
_LARGE_CLUSTER = 8


class NodeManager:
    """`tick` is called often, at moments when the trees are consistent.

    With one worker, no decision but `stop` depends on the clock.
    """

    def __init__(
        self,
        lineup: list[type[Method]],
        workers: Workers,
        pieces: PieceTable,
        stop: Callable[[], bool],
        tick: Callable[[], None],
        work_limit: float = math.inf,
    ) -> None:
        self.stats: Counter[str] = Counter()
        self.ledger = Ledger()
        self.serial = 0
        self.method_at_work = "presolve"
        # The methods that get no turn for now. One that lacks a kernel is put here, with that kernel.
        self.resting: dict[type[Method], Request | None] = {}
        self._lineup = lineup
        self._workers = workers
        self._pieces = pieces
        self._stop = stop
        self._tick = tick
        self._work_limit = work_limit
        self._under_way: dict[int, tuple[Piece, str, Tree]] = {}
        self._portfolios: dict[str, Portfolio] = {}
        self._retired: set[str] = set()

    def settle(self, plan: Plan, most_work: float) -> bool:
        """Try to solve the plan with `most_work` for each piece.

        A plan that it fails on has no task left under way, so a resumed run fails on it too.
        """
        self.search(plan, lambda: plan.solved, most_work)
        return plan.solved

    def search(self, plan: Plan, is_done: Callable[[], bool], most_work: float = math.inf) -> None:
        while not is_done() and not self._stop():
            served = False
            for piece in dict.fromkeys(cast(Piece, piece) for piece in plan.open_pieces()):
                if piece.work < most_work and not self._stop() and self._give_turn(piece):
                    served = True
                    if not self._await_free_worker(is_done):
                        break
            if not served:
                if not self._under_way:
                    break
                self._collect()
        for piece, _, _ in list(self._under_way.values()):
            self._retire_if_solved(piece)

    def wind_down(self, seconds: float) -> None:
        """Wait a little for the tasks under way. The nodes of those that do not report stay open."""
        deadline = time.monotonic() + seconds
        while self._under_way and time.monotonic() < deadline:
            self._collect()

    def _next_serial(self) -> int:
        self.serial += 1
        return self.serial

    def _give_turn(self, piece: Piece) -> bool:
        value, ceiling = piece.bounds()
        for tree in piece.trees.values():
            tree.prune(value)
        if value >= ceiling:
            return False
        if piece.key not in self._portfolios:
            self._portfolios[piece.key] = Portfolio(piece, self._lineup, self._work_limit)
        capacity, shortest = self._workers.capacity(), self._workers.shortest_turn()
        is_crowded = shortest > 0 and capacity > _LARGE_CLUSTER
        choice = self._portfolios[piece.key].choose(self.resting, capacity if is_crowded else None)
        if choice is None:
            return False
        method, name = choice.method, choice.method.name
        if name not in piece.trees:
            root = replace(Node.root(piece.problem), id=self._next_serial() << 32)
            self._pieces.plant(piece, name, root)
        tree, serial = piece.trees[name], self._next_serial()
        inline = piece.work < INLINE_WORK and method.pauses_quickly
        workers = (1, 0) if inline else (capacity, shortest)
        # No one waits for a minor method, so its turns are as long as if it had all the workers.
        turn = shape_turn(
            tree.waiting, capacity if choice.is_minor else tree.running, choice.budget, *workers
        )
        assignment = Assignment(method, tree.lend(serial, turn.nodes), serial, turn.budget, turn.idle_workers)
        self._under_way[serial] = piece, name, tree
        self.method_at_work = name

        def stop() -> bool:
            return self._stop() or piece.incumbent.value >= ceiling or piece.key in self._retired

        if inline:
            try:
                outcome: Outcome | BaseException = attempt(
                    piece.methods.carry_out, assignment, piece.incumbent, stop
                )
            except MemoryError as error:
                outcome = error
            self._accept(serial, outcome)
            self._tick()
        else:
            self._workers.submit(piece, assignment, stop)
        return True

    def _await_free_worker(self, is_done: Callable[[], bool]) -> bool:
        """Return False if the search should end instead."""

        def all_busy() -> bool:
            return len(self._under_way) >= self._workers.capacity()

        while all_busy():
            # A cluster that has shrunk stays full after a report, which may have ended the proof.
            if self._stop() or (self._collect() and all_busy() and is_done()):
                return False
        # A report that has come in may hold better work than is waiting.
        while self._under_way and self._collect(0):
            pass
        return True

    def _collect(self, seconds: float = _POLL_SECONDS) -> bool:
        report = self._workers.next_report(seconds)
        if report is not None:
            self._accept(*report)
        self._tick()
        return report is not None

    def _accept(self, serial: int, outcome: Outcome | BaseException | None) -> None:
        piece, name, tree = self._under_way.pop(serial)
        if not isinstance(outcome, Outcome):
            self._note_failure(name, outcome)
            if piece.key not in self._retired:
                tree.take_back(serial, None)
            return
        self.stats.update(outcome.stats)
        self.stats[f"work_{name}"] += outcome.work
        if piece.key in self._retired:
            self.ledger.note_turn(name, outcome.work, outcome.seconds, outcome.gain > 0, False)
            return
        # The coloring comes first: the task's pruning rests on it.
        piece.incumbent.offer(outcome.colors)
        self._pieces.spool.append(outcome.records)
        ceiling = piece.bounds()[1]
        tree.take_back(serial, outcome.nodes)
        tree.work += outcome.work
        has_colored, has_bounded = outcome.gain > 0, piece.bounds()[1] < ceiling
        self.ledger.note_turn(name, outcome.work, outcome.seconds, has_colored, has_bounded)
        self.stats.update([f"colored_by_{name}"] * has_colored + [f"bounded_by_{name}"] * has_bounded)
        piece.note_progress(name, outcome.forecast)
        self._portfolios[piece.key].note_turn(name, outcome.gain, outcome.has_given_up)
        self._retire_if_solved(piece)

    def _note_failure(self, name: str, cause: BaseException | None) -> None:
        """A method that lacks a kernel or memory rests, and the others go on."""
        method = next(method for method in self._lineup if method.name == name)
        if cause is None:
            self.stats["lost_tasks"] += 1
        elif isinstance(cause, NotCompiled):
            self.resting[method] = cause.request
            self.stats["turns_without_kernel"] += 1
        elif isinstance(cause, MemoryError):
            log.info(f"{name} ran out of memory, and rests")
            self.resting[method] = None
            self.stats["turns_without_memory"] += 1
        else:
            raise cause

    def _retire_if_solved(self, piece: Piece) -> None:
        """Keep only the tree that proves the bound."""
        if piece.key in self._retired or not piece.solved:
            return
        self._retired.add(piece.key)
        self._portfolios.pop(piece.key, None)
        prover = piece.prover()
        self.stats[f"proved_by_{prover or 'cliques'}"] += 1
        self.ledger.accounts[prover or "cliques"].proofs += 1
        for name in list(piece.trees):
            if name == prover:
                piece.trees[name].prune(piece.incumbent.value)
            else:
                piece.trees.pop(name).abandon()
        piece.release()
        self._workers.recall(piece)
