"""The node manager: it lends nodes to workers and takes their successors back."""

from __future__ import annotations

import queue
import time
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from typing import cast

from mkcs_exact.node import Node
from mkcs_exact.presolve.plan import Plan
from mkcs_exact.search.explore import Assignment, Outcome
from mkcs_exact.search.methods.registry import BACKTRACKING, CLASSES, TABU
from mkcs_exact.search.piece import Piece
from mkcs_exact.search.portfolio import choose
from mkcs_exact.search.spool import Spool
from mkcs_exact.search.tree import Tree
from mkcs_exact.search.workers import Reports, Workers

_POLL_SECONDS = 0.05
_MOST_NODES_LENT = 16
# Up to this much work, a piece is not worth another thread.
INLINE_WORK = 10_000
_QUICK_TO_PAUSE = (TABU, BACKTRACKING, CLASSES)


class NodeManager:
    """`tick` is called often, at moments when the trees are consistent."""

    def __init__(
        self,
        lineup: list[str],
        workers: Workers,
        reports: Reports,
        spool: Spool,
        stop: Callable[[], bool],
        tick: Callable[[], None],
    ) -> None:
        self.stats: Counter[str] = Counter()
        self.serial = 0
        self.method_at_work = "presolve"
        self._lineup = lineup
        self._workers = workers
        self._reports = reports
        self._spool = spool
        self._stop = stop
        self._tick = tick
        self._under_way: dict[int, tuple[Piece, str]] = {}
        self._finished: set[str] = set()

    def search(self, plan: Plan, most_work: float = float("inf")) -> bool:
        """Search until the plan is solved, the run stops, or each piece has had `most_work`."""
        while not plan.solved and not self._stop():
            pieces = dict.fromkeys(cast(Piece, piece) for piece in plan.open_pieces())
            turns = [self._give_turn(piece) for piece in pieces if piece.work < most_work and not self._stop()]
            if not turns or not (any(turns) or self._under_way):
                break
            if not any(turns):
                self._collect()
        return plan.solved

    def wind_down(self, seconds: float) -> None:
        """Wait a little for the tasks under way. The nodes of those that do not report stay open."""
        deadline = time.monotonic() + seconds
        while self._under_way and time.monotonic() < deadline:
            self._collect()

    def _next_serial(self) -> int:
        self.serial += 1
        return self.serial

    def _give_turn(self, piece: Piece) -> bool:
        choice = None if piece.solved else choose(piece, self._lineup)
        if choice is None:
            return False
        name, budget = choice
        if name not in piece.trees:
            root = replace(Node.root(piece.problem.graph), id=self._next_serial() << 32)
            piece.trees[name] = Tree(root.id, [root])
        tree, capacity, serial = piece.trees[name], self._workers.capacity(), self._next_serial()
        nodes = tree.lend(serial, min(_MOST_NODES_LENT, 1 + (tree.waiting - 1) // (2 * capacity - 1)))
        idle_workers = capacity - 1 if tree.waiting < capacity else 0
        assignment = Assignment(name, nodes, serial, budget, idle_workers)
        self._under_way[serial] = piece, name
        self.method_at_work = name

        def stop() -> bool:
            return self._stop() or piece.key in self._finished

        if piece.work < INLINE_WORK and name in _QUICK_TO_PAUSE:
            self._accept(serial, piece.toolbox.carry_out(assignment, piece.incumbent, stop))
            self._tick()
        else:
            self._workers.submit(piece, assignment, stop)
            while len(self._under_way) >= self._workers.capacity() and not self._stop():
                self._collect()
        return True

    def _collect(self) -> None:
        try:
            serial, outcome = self._reports.get(timeout=_POLL_SECONDS)
        except queue.Empty:
            pass
        else:
            if isinstance(outcome, BaseException):
                raise outcome
            self._accept(serial, outcome)
        self._tick()

    def _accept(self, serial: int, outcome: Outcome | None) -> None:
        piece, name = self._under_way.pop(serial)
        tree = piece.trees[name]
        if outcome is None:
            self.stats["lost_tasks"] += 1
            tree.take_back(serial, None)
            return
        # The coloring comes first: the task's pruning rests on it.
        piece.incumbent.offer(outcome.colors)
        self._spool.append(outcome.records)
        tree.take_back(serial, outcome.nodes)
        tree.work += outcome.work
        piece.note_progress(name, outcome.forecast)
        self.stats.update(outcome.stats)
        self.stats[f"work_{name}"] += outcome.work
        if piece.solved and piece.key not in self._finished:
            self._finished.add(piece.key)
            self.stats[f"proved_by_{piece.prover() or 'cliques'}"] += 1
            piece.release()
