"""One worker's turn on some nodes: what a method may ask and report while it expands them."""

from __future__ import annotations

import threading
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from mkcs_exact.model.graph import Ints
from mkcs_exact.model.node import Node
from mkcs_exact.model.problem import Problem
from mkcs_exact.proof.steps import Hole, Record, Step

# Work is counted, never timed, so that a run repeats. A unit is about a microsecond.
SECOND = 1_000_000


@dataclass(frozen=True)
class Settings:
    """How to search. Tests put pruning rules in `switched_off`, by the names that their methods list."""

    seed: int = 0
    heuristics: bool = True
    leaves: bool = True
    sdp_solver: str = "scs"
    certify: bool = False
    switched_off: frozenset[str] = frozenset()

    def uses(self, rule: str) -> bool:
        return rule not in self.switched_off


class Incumbent:
    """The best coloring of a problem, shared by the threads that search it."""

    def __init__(self, problem: Problem, colors: Ints) -> None:
        self.problem = problem
        self.colors = colors
        self.value = problem.value(colors)
        # No valid coloring is worth less.
        self.floor = problem.required_weight
        self._lock = threading.Lock()

    def offer(self, colors: Ints) -> None:
        value = self.problem.value(colors)
        with self._lock:
            if value > self.value:
                if not self.problem.is_proper(colors):
                    raise AssertionError("a method offered a coloring that is not proper")
                # In this order, no reader sees a value that has no coloring yet.
                self.colors = colors.astype("int64")
                self.value = value


class Task:
    def __init__(
        self,
        incumbent: Incumbent,
        serial: int,
        budget: int,
        stop: Callable[[], bool],
        idle_workers: int = 0,
        certify: bool = False,
    ) -> None:
        self.idle_workers = idle_workers
        self.incumbent = incumbent
        self.serial = serial
        self.budget = budget
        self.stop = stop
        self.work = 0
        # The bound that the method expects to prove for the root. It only guides the portfolio.
        self.forecast: float | None = None
        self.has_given_up = False
        self.stats: Counter[str] = Counter()
        self.records: list[Record] = []
        self.certify = certify
        self._last_id = serial << 32

    @property
    def target(self) -> int:
        """The value that a node must be able to reach."""
        return max(self.incumbent.value + 1, self.incumbent.floor)

    @property
    def remaining(self) -> int:
        return max(0, self.budget - self.work)

    def should_pause(self) -> bool:
        return self.work >= self.budget or self.stop()

    def spend(self, work: float) -> None:
        self.work += int(work)

    def give_up(self) -> None:
        """End the turn. The method has nothing more to give on this piece, but its bound stands."""
        self.has_given_up, self.budget = True, 0

    def offer(self, colors: Ints) -> None:
        self.incumbent.offer(colors)

    def tighten(self, node: Node, bound: int, proof: Callable[[], Sequence[Step | Hole]] | None) -> None:
        """Lower the node's bound. `proof` may be None only in a run without a certificate."""
        if bound < node.bound:
            node.bound = bound
            if self.certify:
                assert proof is not None
                self.records.append(Record(node.id, bound, list(proof())))

    def new_id(self) -> int:
        """A positive number that no other task uses."""
        self._last_id += 1
        return self._last_id

    def adopt(self, children: Sequence[Node]) -> None:
        for child in children:
            child.id = self.new_id()

    def record(self, node: Node, lines: list[Step | Hole]) -> None:
        if self.certify:
            self.records.append(Record(node.id, None, lines))

    def branch(self, node: Node, step: Step, children: Sequence[Node]) -> None:
        """Replace the node by `children`, given in the order that `step` has in a certificate."""
        self.adopt(children)
        self.record(node, [step, *(Hole(child.id) for child in children)])
