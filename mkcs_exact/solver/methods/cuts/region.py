"""A part of the graph with a SAT solver of its own, which is asked whether conditions can all be met."""

from __future__ import annotations

from collections import Counter, deque
from collections.abc import Callable

import numpy as np

from mkcs_exact.algorithms.ranks.sets import RankSets
from mkcs_exact.algorithms.sat.partial import PartialColoring, all_but_one
from mkcs_exact.model.graph import UNCOLORED, Ints
from mkcs_exact.model.problem import Problem
from mkcs_exact.proof import steps
from mkcs_exact.solver.methods.cuts.conditions import Conditions, Core

# Beyond a clique, color symmetry is broken along this many vertices.
_ORDERED_VERTICES = 30
_REMEMBERED_MODELS = 4
_CALL_WORK = 60

# A cut by the lemma of its core, or any set by its rank and its ascending members.
Name = int | tuple[int, tuple[int, ...]]


class Region:
    """`grown` are its vertices, from the inside out. `cores` are as for the conditions."""

    def __init__(
        self, problem: Problem, grown: Ints, cores: dict[int, Core], with_proof: bool = False
    ) -> None:
        self.grown, self.vertices = grown, np.sort(grown)
        self._k, self._cores = problem.k, cores
        self._formula = PartialColoring(problem.on(self.vertices), with_proof)
        self._precedence = 0
        self.reorder(grown)
        self._selectors: dict[Name, int] = {}
        self._models: deque[Ints] = deque(maxlen=_REMEMBERED_MODELS)
        self._other_work, self._charged = 5 * _CALL_WORK, 0
        self.size = self._formula.solver.work
        # For each level of questions: how often one was too hard, and the round before which none is asked.
        self.failures, self.rests_until = Counter[int](), Counter[int]()

    def reorder(self, line: Ints) -> None:
        """Break color symmetry along the beginning of `line`. What was learned under the old order goes."""
        if self._precedence:
            self._formula.solver.add([[-self._precedence]])
        self.order, self._precedence = line[: self._k + _ORDERED_VERTICES], 0

    def take_work(self) -> int:
        """The work since the last call."""
        before, self._charged = self._charged, self._other_work + self._formula.solver.work
        return self._charged - before

    def remembers(self, conditions: Conditions, asked: Ints) -> bool:
        """Whether one of its last colorings meets the conditions."""
        kept, dropped, sets, _ = conditions.spelled_out(asked)
        self._other_work += _CALL_WORK + len(sets.members) // 50
        for colors in self._models:
            has_color = np.zeros(conditions.n, dtype=np.int64)
            has_color[self.vertices] = colors != UNCOLORED
            if (
                has_color[kept].all()
                and not has_color[dropped].any()
                and (sets.sums(has_color) == sets.ranks).all()
            ):
                return True
        return False

    def literals(self, conditions: Conditions, asked: Ints) -> dict[int, int]:
        """The assumption for each condition, mapped to it."""
        on_vertex, literals = asked < conditions.n, np.empty(len(asked), np.int64)
        vertices = asked[on_vertex]
        literals[on_vertex] = self._drops(vertices) * (1 - 2 * conditions.keeps[vertices])
        literals[~on_vertex] = self._tight(conditions.sets.select(asked[~on_vertex] - conditions.n))
        self._other_work += _CALL_WORK + len(asked) // 2
        return dict(zip(literals.tolist(), asked.tolist(), strict=True))

    def ask(self, literals: list[int], work: float, stop: Callable[[], bool]) -> bool | None:
        if not self._precedence:
            self._precedence = self._formula.selector(self._formula.precedence(self._local(self.order)))
        return self._formula.solver.solve(work, stop, [self._precedence, *literals])

    def failed(self) -> set[int]:
        """After a no: assumptions that fail together."""
        return set(self._formula.solver.failed_assumptions())

    def coloring(self) -> Ints:
        """After a yes: the colors of `vertices`."""
        self._models.appendleft(self._formula.colors())
        return self._models[0]

    def refutation(self, core: Core, lemma: int, work: float, stop: Callable[[], bool]) -> steps.Step | None:
        """The step that derives the core's cut, if `work` finds it. The region must be new, and log."""
        solver, order = self._formula.solver, self._local(self.order)
        solver.add(self._formula.precedence(order))
        literals = self._literals_of(core)
        solver.add([literal] for literal in literals)
        if solver.solve(work, stop) is not False:
            return None
        tight = [place for place, selector in enumerate(self._selectors.values()) if selector in literals]
        return steps.core(
            lemma, list(self._selectors), tight, core.kept, core.dropped, order, solver.lemmas()
        )

    def _literals_of(self, core: Core) -> list[int]:
        return [
            *(-self._drops(core.kept)).tolist(),
            *self._drops(core.dropped).tolist(),
            *self._tight(core.sets),
        ]

    def _tight(self, sets: RankSets) -> list[int]:
        """For each set, a variable that implies what clauses can say of its being tight."""
        selectors = []
        for lemma, (rank, members) in zip(sets.lemmas.tolist(), sets.listed(), strict=True):
            name: Name = lemma if lemma in self._cores else (rank, tuple(sorted(members)))
            if name not in self._selectors:
                if lemma in self._cores:
                    clauses = all_but_one(self._literals_of(self._cores[lemma]))
                else:
                    clauses = self._formula.tight(
                        self._local(np.array(members)), rank, not lemma and rank <= self._k
                    )
                self._selectors[name] = self._formula.selector(clauses)
                self._other_work += 15
            selectors.append(self._selectors[name])
        return selectors

    def _drops(self, vertices: Ints) -> Ints:
        return self._formula.drops[self._local(vertices)]

    def _local(self, vertices: Ints) -> Ints:
        return np.searchsorted(self.vertices, vertices)
