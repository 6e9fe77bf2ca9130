"""A part of the graph with a SAT solver of its own, which is asked whether conditions can all be met."""

from __future__ import annotations

from collections import Counter, deque
from collections.abc import Callable

import numpy as np

from mkcs_exact import proof
from mkcs_exact.graph import UNCOLORED, Ints, Mask
from mkcs_exact.methods.cuts.conditions import Conditions
from mkcs_exact.problem import Problem
from mkcs_exact.sat.partial import PartialColoring

# Beyond a clique, color symmetry is broken along this many vertices.
_ORDERED_VERTICES = 30
_REMEMBERED_MODELS = 4
_CALL_WORK = 60


class Region:
    """`grown` are its vertices, from the inside out."""

    def __init__(self, problem: Problem, grown: Ints, with_proof: bool = False) -> None:
        self.grown, self.vertices = grown, np.sort(grown)
        self._formula = PartialColoring(problem.on(self.vertices), with_proof)
        self._ordered, self._precedence = problem.k + _ORDERED_VERTICES, 0
        # Color symmetry is broken along these vertices.
        self.order = grown[: self._ordered]
        self._selectors: dict[bytes, int] = {}
        self._models: deque[Ints] = deque(maxlen=_REMEMBERED_MODELS)
        self._other_work, self._charged = 5 * _CALL_WORK, 0
        self.size = self._formula.solver.work
        # For each level of questions: how often one was too hard, and the round before which none is asked.
        self.failures, self.rests_until = Counter[int](), Counter[int]()

    def reorder(self, line: Ints) -> None:
        """Break the symmetry along the beginning of `line`. What was learned under the old order goes."""
        if self._precedence:
            self._formula.solver.add([[-self._precedence]])
        self.order, self._precedence = line[: self._ordered], 0

    def take_work(self) -> int:
        """The work since the last call."""
        before, self._charged = self._charged, self._other_work + self._formula.solver.work
        return self._charged - before

    def remembers(self, conditions: Conditions, asked: Ints) -> bool:
        """Whether one of its last colorings meets the conditions."""
        kept, dropped, sets = conditions.parts(asked)
        self._other_work += _CALL_WORK + len(sets.members) // 50
        for colors in self._models:
            has_color: Mask = np.zeros(conditions.n, dtype=bool)
            has_color[self.vertices] = colors != UNCOLORED
            is_tight = sets.sums(has_color.astype(np.int64)) == sets.ranks
            if has_color[kept].all() and not has_color[dropped].any() and is_tight.all():
                return True
        return False

    def literals(self, conditions: Conditions, asked: Ints) -> dict[int, int]:
        """The assumption for each condition, mapped to it."""
        on_vertex = asked < conditions.n
        vertices, literals = asked[on_vertex], np.empty(len(asked), np.int64)
        literals[on_vertex] = self._formula.drops[self._local(vertices)] * (
            1 - 2 * conditions.keeps[vertices]
        )
        numbers = asked[~on_vertex] - conditions.n
        keys = [conditions.key(number) for number in numbers.tolist()]
        for number, key in zip(numbers.tolist(), keys, strict=True):
            if key not in self._selectors:
                self._selectors[key] = self._formula.selector(self._tight(conditions, number))
                self._other_work += 15
        literals[~on_vertex] = [self._selectors[key] for key in keys]
        self._other_work += _CALL_WORK + len(asked) // 4
        return dict(zip(literals.tolist(), asked.tolist(), strict=True))

    def ask(self, literals: list[int], work: float, stop: Callable[[], bool]) -> bool | None:
        if not self._precedence:
            self._precedence = self._formula.selector(self._formula.precedence(self._local(self.order)))
        return self._formula.solver.solve(work, stop, [self._precedence, *literals])

    def core(self) -> set[int]:
        """After a no: assumptions that fail together."""
        return set(self._formula.solver.failed_assumptions())

    def coloring(self) -> Ints:
        """After a yes: the colors of `vertices`."""
        self._models.appendleft(self._formula.colors())
        return self._models[0]

    def refutation(
        self, conditions: Conditions, core: Ints, work: float, stop: Callable[[], bool]
    ) -> proof.Step | None:
        """The step that derives the core's cut, if `work` finds it. The solver must be new, and log."""
        kept, dropped, sets = conditions.parts(core)
        solver, order = self._formula.solver, self._local(self.order)
        solver.add(self._formula.precedence(order))
        for number in (core[core >= conditions.n] - conditions.n).tolist():
            solver.add(self._tight(conditions, number))
        solver.add([literal] for literal in self.literals(conditions, np.concatenate([kept, dropped])))
        if solver.solve(work, stop) is not False:
            return None
        return proof.core(sets.listed(), kept, dropped, order, *solver.lemmas())

    def _tight(self, conditions: Conditions, number: int) -> list[list[int]]:
        members = self._local(conditions.members(conditions.n + number))
        return self._formula.tight(members, conditions.sets.ranks[number], conditions.are_cliques[number])

    def _local(self, vertices: Ints) -> Ints:
        return np.searchsorted(self.vertices, vertices)
