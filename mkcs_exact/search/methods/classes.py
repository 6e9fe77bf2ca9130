"""Class branching on the stable-set bound."""

from __future__ import annotations

from mkcs_exact.node import Node
from mkcs_exact.search.classes.groups import refute_group
from mkcs_exact.search.classes.last_color import fill_last_color
from mkcs_exact.search.classes.listing import list_sets, price_node
from mkcs_exact.search.classes.state import GROUP, Context
from mkcs_exact.search.task import Problem, Task
from mkcs_exact.stable.tabu import MOST_VERTICES


class ClassBranching:
    def __init__(self, problem: Problem) -> None:
        self.context = Context(problem)

    @staticmethod
    def suits(problem: Problem) -> bool:
        return problem.graph.n <= MOST_VERTICES

    def expand(self, node: Node, task: Task) -> list[Node]:
        context = self.context
        if not node.undecided.any():
            task.offer(node.colors)
            task.record(node, [{"step": "ranks", "scale": 1, "sets": []}])
            return []
        if context.fresh(node) == 1:
            return fill_last_color(context, node, task)
        if "stage" not in node.notes:
            price_node(context, node, task)
            return [node]
        return (refute_group if node.notes["stage"] == GROUP else list_sets)(context, node, task)
