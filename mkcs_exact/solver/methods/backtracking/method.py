"""Compiled vertex-color backtracking, for tiny graphs and those that need few vertices dropped."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from mkcs_exact.model.graph import UNCOLORED, Floats, Graph, Ints
from mkcs_exact.model.node import NO_STATE, Arrays, Node, NodeState
from mkcs_exact.model.problem import Constraint, Problem
from mkcs_exact.proof import steps
from mkcs_exact.solver.methods.backtracking.deepening import Deepening
from mkcs_exact.solver.methods.backtracking.search import backtrack
from mkcs_exact.solver.search.method import Method, PieceView
from mkcs_exact.solver.search.task import Incumbent, Settings, Task

_MAX_VERTICES = 8_000
_MAX_VERTEX_COLORS = 2_000_000
_STEPS_PER_UNIT = 150
_CALL_WORK = 20
# Between two looks at the stop flag and the incumbent.
_SLICE_WORK = 50_000
# The checker's search is plainer than ours, so a certificate gets small leaves.
_CERTIFIED_LEAF_WORK = 1_000
_FIRST_TRY_WORK = 2_000
# A pause turns this many levels of the path into nodes. The rest stays in the deepest one's notes.
_SPLIT_LEVELS = 8
_NO_PATH = np.zeros((0, 2), dtype=np.int64)
RULES = ("conflicts", "peeling", "deepening")
_LEAST_CLOSED = 1e-4


@dataclass(frozen=True, eq=False)
class PausedSearch(NodeState):
    """`activity` says how much each vertex was in conflicts. `deepening` is the pace, while it lasts.

    `portion` is the node's part of the tree, if siblings are taken to be alike.
    """

    path: Ints
    activity: Floats | None = None
    deepening: Ints | None = None
    portion: float = 1.0


class Backtracking(Method):
    name = "backtracking"
    handles = Constraint.ALLOWED | Constraint.REQUIRED
    pauses_quickly = True

    @staticmethod
    def fits(problem: Problem, settings: Settings) -> bool:
        n = problem.graph.n
        return n <= _MAX_VERTICES and n * problem.k <= _MAX_VERTEX_COLORS

    @classmethod
    def work_left(cls, view: PieceView) -> float:
        states = [node.state for node in view.nodes_of(cls.name)]
        closed = 1 - sum(state.portion if isinstance(state, PausedSearch) else 1 for state in states)
        by_trend = super().work_left(view)
        if closed < _LEAST_CLOSED:
            return by_trend
        # The first children are the slowest, so the closed part understates the progress.
        return min(by_trend, view.work_of(cls.name) * (1 / math.sqrt(closed) - 1))

    @staticmethod
    def restore(arrays: Arrays) -> NodeState:
        return PausedSearch.from_arrays(arrays) if "path" in arrays else NO_STATE

    @staticmethod
    def warm_up() -> None:
        problem = Problem(Graph.from_edges(2, [(0, 1)]), 1)
        root = Node.root(problem)
        task = Task(Incumbent(problem, root.colors), 0, _SLICE_WORK, lambda: False)
        Backtracking(problem, Settings(), {}).expand(root, task)

    @staticmethod
    def begin(node: Node) -> Node:
        """The node, marked as one that is left to backtracking."""
        return node.with_state(PausedSearch(_NO_PATH))

    def expand(self, node: Node, task: Task) -> list[Node]:
        state = node.state if isinstance(node.state, PausedSearch) else PausedSearch(_NO_PATH)
        activity = np.ones(self.graph.n + 1) if state.activity is None else state.activity.copy()
        if state.deepening is not None:
            return self._deepen(node, state.path, Deepening(*state.deepening.tolist()), activity, task)
        work = min(task.remaining, _CERTIFIED_LEAF_WORK) if task.certify else task.remaining
        begun = state is node.state
        path = self._search(node, state.path, activity, task, work if begun else min(work, _FIRST_TRY_WORK))
        if not len(path):
            _close(node, task)
            return []
        if begun:
            return self._split(node, path, activity, state.portion, task)
        # The first branchings matter most, so the search starts over with the conflicts that it has seen.
        deepens = not task.certify and self.settings.uses("deepening")
        node.state = PausedSearch(_NO_PATH, activity, Deepening().as_array() if deepens else None)
        return [node]

    def _deepen(self, node: Node, path: Ints, pace: Deepening, activity: Floats, task: Task) -> list[Node]:
        """Lower the bound by searching for a value just below it, until the target is within reach."""
        stride = pace.stride * max(1, self.graph.total_weight // (2 * self.graph.n))
        sought = pace.sought = pace.sought or node.bound + 1 - stride
        if sought <= task.target:
            node.state = PausedSearch(_NO_PATH, activity)
            return [node]
        before = task.work
        path = self._search(node, path, activity, task, int(min(task.remaining, pace.patience)), sought)
        pace.work += task.work - before
        if not len(path):
            task.tighten(node, max(sought, task.target) - 1, None)
            pace.succeed()
        elif pace.patience <= 0:
            path = _NO_PATH
            pace.retreat()
        node.state = PausedSearch(path, activity, pace.as_array())
        return [node] if node.bound >= task.target else []

    def _search(
        self, node: Node, path: Ints, activity: Floats, task: Task, work: int, sought: int = 0
    ) -> Ints:
        """Go on from `path` for about `work`, after colorings that reach `sought` and the target.

        Returns the path that was reached, which is empty at the end.
        """
        graph = self.graph
        ceiling = int(graph.weights @ (node.undecided | (node.colors != UNCOLORED)))
        # No allowance pays for a required vertex.
        costs = np.where(node.required, ceiling + 1, graph.weights)
        best = np.empty(graph.n, dtype=np.int64)
        allowed = self.problem.allowed_table()
        # Without lists, the kernel's count of the colors in use does the same for less.
        twins = self.problem.earlier_twins if len(allowed) else np.full(self.problem.k, -1)
        pause_at = task.work + work
        while True:
            step_limit = _STEPS_PER_UNIT * min(_SLICE_WORK, pause_at - task.work)
            levels, improved, steps = backtrack(
                graph.start, graph.adjacent, costs, allowed, twins,
                node.colors, node.undecided, node.closed, node.used,
                ceiling - max(sought, task.target), path, activity, step_limit, best,
                self.settings.uses("conflicts"), self.settings.uses("peeling"),
            )  # fmt: skip
            task.spend(_CALL_WORK + steps / _STEPS_PER_UNIT)
            if improved:
                task.offer(best)
            path = _NO_PATH if node.bound < task.target else levels[:, :2].copy()
            if not len(path) or task.work >= pause_at or task.stop():
                return path

    def _split(self, node: Node, path: Ints, activity: Floats, portion: float, task: Task) -> list[Node]:
        """The open siblings along the top of the path, then the node that goes on with the rest of it."""
        waiting: list[Node] = []
        for vertex, choice in path[:_SPLIT_LEVELS].tolist():
            children = node.color_children(self.problem, vertex)
            task.branch(node, steps.color(vertex), children)
            color = choice if choice < self.problem.k else UNCOLORED
            place = [child.colors[vertex] for child in children].index(color)
            for finished in children[:place]:
                _close(finished, task)
            portion /= len(children)
            state = PausedSearch(_NO_PATH, activity, portion=portion)
            waiting += [sibling.with_state(state) for sibling in reversed(children[place + 1 :])]
            node = children[place]
            task.spend(2 * _CALL_WORK * len(children))
        return [
            *waiting,
            node.with_state(PausedSearch(path[_SPLIT_LEVELS:].copy(), activity, portion=portion)),
        ]


def _close(node: Node, task: Task) -> None:
    task.tighten(node, task.target - 1, lambda: [steps.search()])
