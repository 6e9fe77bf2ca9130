"""The presolve rule for one color."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Self

from mkcs_exact.model.graph import Ints
from mkcs_exact.model.problem import Constraint, Problem
from mkcs_exact.solver.presolve.draft import ALIVE, CHANGED, UNTRIED, Draft, on_a_draft, outcome
from mkcs_exact.solver.presolve.effort import Effort
from mkcs_exact.solver.presolve.plan import Reducer
from mkcs_exact.solver.presolve.queues import enqueue_all
from mkcs_exact.solver.presolve.rewriting import Rewriting
from mkcs_exact.solver.presolve.stable import log
from mkcs_exact.solver.presolve.stable.matching import is_bipartite
from mkcs_exact.solver.presolve.stable.shrinking import advance

# The first credit is enough for one look at each vertex of a sparse graph, and for a glance at a dense one.
_STEPS, _STEPS_PER_VERTEX, _STEPS_PER_ARC, _STEPS_PER_REMOVAL = 4_000_000, 300, 2, 10_000
# A small graph earns more for each vertex that a trial removes: so many steps, were it to lose them all.
_STEPS_TO_VANISH = 200_000_000
# How many vertices the trials of each round may add.
_GROWTHS = (0, 8, 64)


def _shrink(draft: Draft, stop: Callable[[], bool]) -> None:
    def sweep(queue: int, growth: int, effort: Effort) -> bool:
        enqueue_all(draft, queue)
        return effort.finishes(partial(advance, draft, growth))

    counts, before = draft.counts, int(draft.counts[ALIVE])
    credit = _STEPS + _STEPS_PER_VERTEX * before + _STEPS_PER_ARC * len(draft.adjacent)
    if not sweep(CHANGED, 0, Effort(draft, credit, _STEPS_PER_REMOVAL, stop)):
        return
    # A change wakes only its neighbors, but may leave a vertex farther off unconfined.
    effort = Effort(draft, _STEPS, _STEPS_PER_REMOVAL, stop)
    while 0 < counts[ALIVE] < before:
        before = int(counts[ALIVE])
        if not sweep(CHANGED, 0, effort):
            return
    effort = Effort(draft, _STEPS, max(_STEPS_PER_REMOVAL, _STEPS_TO_VANISH // max(before, 1)), stop)
    for growth in _GROWTHS:
        if not counts[ALIVE] or not sweep(UNTRIED, growth, effort):
            return


class Struction(Rewriting):
    name = "struction"
    handles = Constraint.NONE
    moves = staticmethod(log.moves)

    @classmethod
    def apply(cls, problem: Problem, reducer: Reducer) -> Self | None:
        if problem.k != 1:
            return None
        graph = problem.graph
        draft = on_a_draft(graph, lambda draft: _shrink(draft, reducer.stop))
        alive = draft.counts[ALIVE]
        # A crown takes all of a bipartite graph, but not the cliques that structions have put into it.
        if alive == graph.n or (is_bipartite(graph.start, graph.adjacent) and alive and not reducer.stop()):
            return None
        return cls(problem, outcome(draft), reducer.reduce)

    def _replay(self, moves: Ints, colors: Ints, backward: bool) -> None:
        (log.way_back if backward else log.way_in)(moves, colors)
