"""The loop that a worker runs: depth first, until its budget is spent."""

from __future__ import annotations

from mkcs_exact.node import Node
from mkcs_exact.search.task import Method, Task

_WORK_PER_NODE = 30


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
