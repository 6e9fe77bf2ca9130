"""What a worker does with an assignment: search depth first until the budget is spent."""

from __future__ import annotations

import copy
import time
from collections import Counter, defaultdict
from collections.abc import Callable
from typing import NamedTuple

from mkcs_exact.model.graph import Ints
from mkcs_exact.model.node import Arrays, Node
from mkcs_exact.model.problem import Problem
from mkcs_exact.solver.search.gathering import Gathering
from mkcs_exact.solver.search.method import Method
from mkcs_exact.solver.search.spool import encode
from mkcs_exact.solver.search.task import Incumbent, Settings, Task

_WORK_PER_NODE = 30


class Assignment(NamedTuple):
    method: type[Method]
    nodes: list[Node]
    serial: int
    budget: int
    idle_workers: int


class Outcome(NamedTuple):
    nodes: list[Node]
    colors: Ints
    work: int
    stats: Counter[str]
    records: bytes
    forecast: float | None
    gain: int
    has_given_up: bool
    # Of the CPU, for the log alone.
    seconds: float


class _CreditedTask(Task):
    """It counts its own part of the incumbent's rise, since other threads raise it too."""

    gain = 0

    def offer(self, colors: Ints) -> None:
        before = self.incumbent.value
        super().offer(colors)
        if self.incumbent.value > before:
            self.gain += max(0, self.incumbent.problem.value(colors) - before)


def explore(method: Method, nodes: list[Node], task: Task) -> list[Node]:
    """Return the nodes that are still open. `nodes` stay as they were, so a lost task can run again."""
    stack = [copy.copy(node) for node in nodes]
    gathering = Gathering()
    while stack and not task.should_pause():
        node = gathering.admit(stack.pop())
        if node is not None and node.bound >= task.target:
            successors = method.expand(node, task)
            task.stats["nodes"] += node not in successors
            task.spend(_WORK_PER_NODE)
            stack += successors
    if method.replicates and task.idle_workers and len(stack) == 1:
        stack.append(copy.copy(stack[0]))
        task.adopt(stack[1:])
    return [node for node in [*gathering, *stack] if node.bound >= task.target]


class MethodCache:
    """The methods of one problem in one process. Each is lent to one thread at a time."""

    def __init__(self, problem: Problem, settings: Settings, pools: Arrays) -> None:
        self.problem = problem
        self.settings = settings
        self.pools = pools
        self._idle: defaultdict[type[Method], list[Method]] = defaultdict(list)
        self._supported: dict[type[Method], bool] = {}

    def supports(self, method: type[Method]) -> bool:
        if method not in self._supported:
            self._supported[method] = method.supports(self.problem, self.settings)
        return self._supported[method]

    def carry_out(self, assignment: Assignment, incumbent: Incumbent, stop: Callable[[], bool]) -> Outcome:
        started, idle = time.thread_time(), self._idle[assignment.method]
        try:
            method = idle.pop()
        except IndexError:
            method = assignment.method(self.problem, self.settings, self.pools)
        certify = self.settings.certify
        task = _CreditedTask(
            incumbent, assignment.serial, assignment.budget, stop, assignment.idle_workers, certify
        )
        nodes = explore(method, assignment.nodes, task)
        idle.append(method)
        records = encode(task.records)
        report = task.forecast, task.gain, task.has_given_up, time.thread_time() - started
        return Outcome(nodes, incumbent.colors, task.work, task.stats, records, *report)
