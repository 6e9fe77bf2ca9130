"""Apply the rules for one color until none fits, and then try structions that first enlarge the graph."""

from __future__ import annotations

import numpy as np

from mkcs_exact.solver.presolve.draft import (
    ALIVE,
    CHANGED,
    DEGREE,
    IS_FULL,
    STEPS,
    TRIAL,
    UNTRIED,
    URGENT,
    Draft,
    new_stamps,
)
from mkcs_exact.solver.presolve.edits import end_trial
from mkcs_exact.solver.presolve.queues import dequeue, waiting
from mkcs_exact.solver.presolve.stable.removals import drop_if_unconfined, merge_with_a_twin
from mkcs_exact.solver.presolve.stable.struction import try_struction
from mkcs_exact.support.jit import kernel, subroutine

_STEPS_PER_TRIAL = 200_000


@subroutine
def _settle(draft: Draft, end: int) -> bool:
    """Serve the queues until the steps reach `end`. Return whether they are empty."""
    urgent, changed = np.int64(URGENT), np.int64(CHANGED)
    while draft.counts[STEPS] < end and not draft.counts[IS_FULL]:
        # Folding comes first: it undoes a subdivision, which other structions would entangle.
        if waiting(draft, urgent):
            vertex = dequeue(draft, urgent)
            if draft.weights[vertex] and draft.rows[vertex, DEGREE] <= 2:
                try_struction(draft, vertex, np.int64(1))
        elif waiting(draft, changed):
            vertex = dequeue(draft, changed)
            if draft.weights[vertex] and not (
                drop_if_unconfined(draft, vertex) or merge_with_a_twin(draft, vertex)
            ):
                try_struction(draft, vertex, draft.rows[vertex, DEGREE])
        else:
            return True
    return False


@kernel
def advance(draft: Draft, growth: int, end: int) -> bool:
    """Work until the steps reach `end`, and return whether nothing is left to do.

    A trial is a struction that adds up to `growth` vertices. It is kept if the rules then remove more.
    """
    counts, before = draft.counts, np.empty(TRIAL, np.int64)
    while _settle(draft, end):
        if not waiting(draft, np.int64(UNTRIED)):
            return True
        vertex = dequeue(draft, np.int64(UNTRIED))
        if not draft.weights[vertex]:
            continue
        for place in range(TRIAL):
            before[place] = counts[place]
        counts[TRIAL] = new_stamps(draft, np.int64(1))
        if try_struction(draft, vertex, draft.rows[vertex, DEGREE] + 1 + growth):
            _settle(draft, counts[STEPS] + _STEPS_PER_TRIAL)
        is_kept = counts[ALIVE] < before[ALIVE]
        end_trial(draft, is_kept, before)
        for queue in range(0 if is_kept else UNTRIED):
            while waiting(draft, queue):
                dequeue(draft, queue)
    return False
