"""What a worker does with an assignment: search depth first until the budget is spent."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable
from typing import NamedTuple

from mkcs_exact.graph import Ints
from mkcs_exact.node import Node
from mkcs_exact.search.methods.registry import method_class
from mkcs_exact.search.spool import encode
from mkcs_exact.search.task import Incumbent, Method, Problem, Task

_WORK_PER_NODE = 30


class Assignment(NamedTuple):
    method: str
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


def explore(method: Method, nodes: list[Node], task: Task) -> list[Node]:
    """Return the nodes that are still open. `nodes` stay as they were, so a lost task can run again."""
    stack = [node.with_notes(dict(node.notes)) for node in nodes]
    while stack and not task.should_pause():
        node = stack.pop()
        if node.bound >= task.target:
            successors = method.expand(node, task)
            task.stats["nodes"] += node not in successors
            task.spend(_WORK_PER_NODE)
            stack += successors
    return [node for node in stack if node.bound >= task.target]


class Toolbox:
    """The methods of one problem in one process. Each is lent to one thread at a time."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.idle: defaultdict[str, list[Method]] = defaultdict(list)

    def carry_out(self, assignment: Assignment, incumbent: Incumbent, stop: Callable[[], bool]) -> Outcome:
        shelf = self.idle[assignment.method]
        try:
            method = shelf.pop()
        except IndexError:
            method = method_class(assignment.method)(self.problem)
        task = Task(incumbent, assignment.serial, assignment.budget, stop, assignment.idle_workers)
        nodes = explore(method, assignment.nodes, task)
        shelf.append(method)
        return Outcome(nodes, incumbent.colors, task.work, task.stats, encode(task.records), task.forecast)
