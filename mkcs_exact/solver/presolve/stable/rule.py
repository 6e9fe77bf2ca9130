"""The presolve rule for one color."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Self

from mkcs_exact.model.graph import Ints
from mkcs_exact.model.problem import Constraint, Problem
from mkcs_exact.solver.presolve.draft import ALIVE, CHANGED, UNTRIED, Draft, enqueue_all, on_a_draft, outcome
from mkcs_exact.solver.presolve.effort import Effort
from mkcs_exact.solver.presolve.plan import Reducer
from mkcs_exact.solver.presolve.rewriting import Rewriting
from mkcs_exact.solver.presolve.stable import log
from mkcs_exact.solver.presolve.stable.shrinking import advance

# The credit is enough for one look at each vertex of a sparse graph, and for a glance at a dense one.
_STEPS, _STEPS_PER_VERTEX, _STEPS_PER_ARC, _STEPS_PER_REMOVAL = 3_000_000, 300, 2, 10_000
# A small graph earns more for each vertex that a trial removes: so many steps, were it to lose them all.
_STEPS_TO_VANISH = 200_000_000
# How many vertices the trials of each round may add.
_GROWTHS = (0, 8, 64)


def _shrink(draft: Draft, stop: Callable[[], bool]) -> None:
    alive = int(draft.counts[ALIVE])
    credit = _STEPS + _STEPS_PER_VERTEX * alive + _STEPS_PER_ARC * len(draft.adjacent)
    effort, before = Effort(draft, credit, _STEPS_PER_REMOVAL, stop), alive + 1
    # A change wakes only its neighbors, but may leave a vertex farther off unconfined.
    while 0 < alive < before:
        enqueue_all(draft, CHANGED)
        if not effort.finishes(partial(advance, draft, 0)):
            return
        before, alive = alive, int(draft.counts[ALIVE])
    per_removal = max(_STEPS_PER_REMOVAL, _STEPS_TO_VANISH // max(alive, 1))
    effort = Effort(draft, _STEPS + _STEPS_PER_VERTEX * alive, per_removal, stop)
    for growth in _GROWTHS if alive else ():
        enqueue_all(draft, UNTRIED)
        if not effort.finishes(partial(advance, draft, growth)):
            return


class Struction(Rewriting):
    name = "struction"
    handles = Constraint.NONE
    moves = staticmethod(log.moves)

    @classmethod
    def apply(cls, problem: Problem, reducer: Reducer) -> Self | None:
        if problem.k != 1:
            return None
        draft = on_a_draft(problem.graph, lambda draft: _shrink(draft, reducer.stop))
        return cls(problem, outcome(draft), reducer.reduce) if draft.counts[ALIVE] < problem.graph.n else None

    def _replay(self, moves: Ints, colors: Ints, backward: bool) -> None:
        (log.way_back if backward else log.way_in)(moves, colors)
