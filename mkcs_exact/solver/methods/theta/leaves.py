"""Which nodes CP-SAT gets, and for how long."""

from __future__ import annotations

from mkcs_exact.model.node import Node
from mkcs_exact.model.problem import Problem
from mkcs_exact.solver.methods.cpsat.method import settle
from mkcs_exact.solver.search.task import SECOND, Task

# A node is small if it has so few vertex-color pairs left, or may lose so few more vertices.
_CHOICES, _LOSSES = 150, 12
_SHORTEST_RUN, _LONGEST_RUN = SECOND // 4, 4 * SECOND
# The runs that fail may cost this share of what the relaxations do.
_FAILING_SHARE = 0.2


def is_small(problem: Problem, choices: int, spare_weight: int) -> bool:
    return choices <= _CHOICES or spare_weight <= _LOSSES * problem.graph.weights.mean()


class Leaves:
    """CP-SAT keeps its allowance while it finishes nodes. After a failure, the relaxations must renew it."""

    def __init__(self, problem: Problem, seed: int) -> None:
        self._problem, self._seed = problem, seed
        self._allowance, self._last_run = float(_SHORTEST_RUN), 0

    def finish(self, node: Node, task: Task) -> bool:
        """True if the node's bound is now below the target."""
        if self._allowance < _SHORTEST_RUN:
            return False
        self._last_run = int(min(self._allowance, _LONGEST_RUN))
        is_finished = settle(self._problem, node, task, self._last_run, self._seed)
        if not is_finished:
            self._allowance -= self._last_run
        return is_finished

    def note_relaxation(self, work: float, sees_no_loss: bool) -> None:
        """Where θ³ would color every vertex, branching on it leads nowhere, so the runs double."""
        self._allowance = max(self._allowance + _FAILING_SHARE * work, 2 * self._last_run * sees_no_loss)
