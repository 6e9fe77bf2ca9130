"""Compiled vertex-color backtracking, for tiny graphs and those that need few vertices dropped."""

from __future__ import annotations

import numpy as np

from mkcs_exact.graph import UNCOLORED, Graph, Ints
from mkcs_exact.node import Node
from mkcs_exact.search.proof import Step
from mkcs_exact.search.task import Problem, Task
from mkcs_exact.sparse.backtracking import backtrack

_MAX_VERTICES = 8_000
_MAX_VERTEX_COLORS = 2_000_000
_STEPS_PER_UNIT = 110
_CALL_WORK = 20
# Between two looks at the stop flag and the incumbent.
_SLICE_WORK = 50_000
# The checker's search is plainer than ours, so a certificate gets small leaves.
_CERTIFIED_LEAF_WORK = 1_000
# A pause turns this many levels of the path into nodes. The rest stays in the deepest one's notes.
_SPLIT_LEVELS = 8
_NO_PATH = np.zeros((0, 2), dtype=np.int64)


class Backtracking:
    def __init__(self, problem: Problem) -> None:
        self.graph = problem.graph
        self.k = problem.k

    @staticmethod
    def suits(problem: Problem) -> bool:
        n = problem.graph.n
        return n <= _MAX_VERTICES and n * problem.k <= _MAX_VERTEX_COLORS

    @staticmethod
    def begin(node: Node) -> Node:
        """The node, marked as one that is left to backtracking."""
        return node.with_notes({"path": _NO_PATH})

    @staticmethod
    def has_begun(node: Node) -> bool:
        return "path" in node.notes

    def expand(self, node: Node, task: Task) -> list[Node]:
        graph = self.graph
        ceiling = graph.value(node.colors) + int(graph.weights[node.undecided].sum())
        # No allowance pays for a required vertex.
        costs = np.where(node.required, ceiling + 1, graph.weights)
        path = node.notes.get("path", _NO_PATH)
        pause_at = min(task.budget, task.work + _CERTIFIED_LEAF_WORK) if task.certify else task.budget
        best = np.empty(graph.n, dtype=np.int64)
        while True:
            step_limit = _STEPS_PER_UNIT * min(_SLICE_WORK, pause_at - task.work)
            ended, levels, improved, steps = backtrack(
                graph.start, graph.adjacent, costs, self.k, node.colors, node.undecided,
                node.closed, node.used, ceiling - task.target, path, step_limit, best,
            )  # fmt: skip
            task.spend(_CALL_WORK + steps / _STEPS_PER_UNIT)
            if improved:
                task.offer(best)
            if ended or node.bound < task.target:
                _close(node, task)
                return []
            path = np.ascontiguousarray(levels[:, :2])
            if task.work >= pause_at or task.stop():
                return self._split(node, path, task)

    def _split(self, node: Node, path: Ints, task: Task) -> list[Node]:
        """The open siblings along the top of the path, then the node that goes on with the rest of it."""
        waiting: list[Node] = []
        for vertex, choice in path[:_SPLIT_LEVELS].tolist():
            children = node.color_children(self.graph, self.k, vertex)
            task.branch(node, {"step": "color", "vertex": vertex}, children)
            color = choice if choice < self.k else UNCOLORED
            place = [child.colors[vertex] for child in children].index(color)
            for finished in children[:place]:
                _close(finished, task)
            waiting += map(self.begin, reversed(children[place + 1 :]))
            node = children[place]
            task.spend(2 * _CALL_WORK * len(children))
        return [*waiting, node.with_notes({"path": path[_SPLIT_LEVELS:].copy()})]


def _close(node: Node, task: Task) -> None:
    leaf: list[Step] = [{"step": "search"}]
    task.tighten(node, task.target - 1, lambda: leaf)


def warm_up() -> None:
    graph = Graph.from_edges(2, [(0, 1)])
    root = Node.root(graph)
    backtrack(
        graph.start, graph.adjacent, graph.weights, 1, root.colors, root.undecided,
        0, 0, 1, _NO_PATH, 1, root.colors.copy(),
    )  # fmt: skip
