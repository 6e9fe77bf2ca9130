"""Clause learning under separations, guided by cores: each set that cannot all be kept lowers the bound.

This is the scheme known in MaxSAT as OLL. A *loss* is a literal with a cost, at first that a vertex is left
out. A core is some losses of which one must occur. The least of their costs is then certain, and a counter
turns the second, the third and so on among them into new losses.
"""

from __future__ import annotations

import math
from collections.abc import Generator

from mkcs_exact.algorithms.heuristics.greedy import peel_stable_sets
from mkcs_exact.algorithms.sat import solver
from mkcs_exact.algorithms.sat.separated import SeparatedFormula, separated_clause_count, separated_fits
from mkcs_exact.model.node import Arrays, Node
from mkcs_exact.model.problem import Constraint, Problem
from mkcs_exact.solver.search.method import Method
from mkcs_exact.solver.search.task import SECOND, Settings, Task

# What it may cost to ask whether a core can do without one of its losses.
_SHRINKING_WORK = 10_000

# The losses that must not occur, and the work that the answer is worth. The answer is None if that ran out.
_Question = tuple[list[int], float]


class SeparationCores(Method):
    """The solver's state is not in the node, so a resumed run starts it anew."""

    name = "separations"
    handles = Constraint.ALLOWED | Constraint.REQUIRED | Constraint.SEPARATION

    def __init__(self, problem: Problem, settings: Settings, pools: Arrays) -> None:
        super().__init__(problem, settings, pools)
        self._formula = SeparatedFormula(problem, settings.certify)
        self._inquiry = self._inquire()
        self._question, self._asked_at = next(self._inquiry), 0
        self._counted = 0

    @staticmethod
    def fits(problem: Problem, settings: Settings) -> bool:
        return problem.separation is not None and separated_fits(problem)

    @staticmethod
    def setup_work(problem: Problem) -> float:
        return 2000 + separated_clause_count(problem) / 4

    @classmethod
    def trial_work(cls, problem: Problem) -> float:
        return SECOND // 2 + 4 * cls.setup_work(problem)

    @staticmethod
    def warm_up() -> None:
        solver.warm_up()

    def expand(self, node: Node, task: Task) -> list[Node]:
        formula = self._formula
        while formula.bound >= task.target and not task.should_pause():
            losses, worth = self._question
            answer = formula.avoid(
                losses, min(task.remaining, self._asked_at + worth - formula.work), task.stop
            )
            if answer:
                task.offer(peel_stable_sets(self.problem, formula.colors()))
                task.spend(50 + len(self.graph.adjacent) / 20)
            if answer is not None or formula.work >= self._asked_at + worth:
                self._question, self._asked_at = self._inquiry.send(answer), formula.work
            task.spend(formula.work - self._counted)
            self._counted = formula.work
        if task.certify and formula.has_too_long_a_proof:
            task.give_up()
        else:
            task.tighten(node, formula.bound, lambda: [formula.proof()])
        return [node] if node.bound >= task.target else []

    def _inquire(self) -> Generator[_Question, bool | None, None]:
        """The dearest losses come first. Counters wait until the cores run out, which keeps those small."""
        formula, level = self._formula, int(self.graph.weights.max())
        while True:
            losses = [loss for loss, cost in formula.costs.items() if 2 * cost > level]
            if not (yield losses, math.inf):
                yield from self._shrink(losses)
            elif not formula.extend_counters():
                level = max((cost for cost in formula.costs.values() if 2 * cost <= level), default=0)

    def _shrink(self, losses: list[int]) -> Generator[_Question, bool | None, None]:
        formula = self._formula
        core, moment = formula.failed(losses)
        for loss in core[::-1]:
            rest = [other for other in core if other != loss]
            if 0 < len(rest) < len(core) and (yield rest, _SHRINKING_WORK) is False:
                core, moment = formula.failed(rest)
        formula.add_core(core, moment)
