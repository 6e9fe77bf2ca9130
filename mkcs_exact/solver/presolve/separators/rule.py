"""The presolve rule. With two colors, it shrinks a path to an edge, or to one or two vertices."""

from __future__ import annotations

from typing import Self

import numpy as np

from mkcs_exact.model.graph import Ints
from mkcs_exact.model.problem import Constraint, Problem
from mkcs_exact.solver.presolve.draft import CHANGED, Draft, on_a_draft, outcome
from mkcs_exact.solver.presolve.effort import Effort
from mkcs_exact.solver.presolve.plan import Reducer
from mkcs_exact.solver.presolve.queues import enqueue_all
from mkcs_exact.solver.presolve.rewriting import Rewriting
from mkcs_exact.solver.presolve.separators import log
from mkcs_exact.solver.presolve.separators.parts import advance
from mkcs_exact.solver.presolve.separators.sketch import MOST_INNER, MOST_ROWS

_STEPS, _STEPS_PER_CANDIDATE, _STEPS_PER_REMOVAL = 4_000_000, 300, 5000


class Separators(Rewriting):
    name = "separators"
    handles = Constraint.NONE
    moves = staticmethod(log.moves)

    @classmethod
    def apply(cls, problem: Problem, reducer: Reducer) -> Self | None:
        k, candidates = problem.k, int(np.count_nonzero(problem.graph.degrees < MOST_ROWS))
        if k > MOST_INNER or not candidates:
            return None
        replaced = np.zeros(1, np.int64)

        def rewrite(draft: Draft) -> None:
            effort = Effort(
                draft, _STEPS + _STEPS_PER_CANDIDATE * candidates, _STEPS_PER_REMOVAL, reducer.stop
            )
            enqueue_all(draft, CHANGED)
            effort.finishes(lambda end: advance(draft, k, end, replaced))

        draft = on_a_draft(problem.graph, rewrite)
        return cls(problem, outcome(draft), reducer.reduce) if replaced[0] else None

    def _replay(self, moves: Ints, colors: Ints, backward: bool) -> None:
        log.replay(moves, self._k, colors, backward)
