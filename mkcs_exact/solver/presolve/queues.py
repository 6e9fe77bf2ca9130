"""The vertices of a draft that wait to be looked at."""

from __future__ import annotations

import numpy as np

from mkcs_exact.solver.presolve.draft import (
    CHANGED,
    DEGREE,
    HUB_DEGREE,
    NUMBERED,
    QUEUED,
    URGENT,
    Draft,
)
from mkcs_exact.support.jit import inlined, kernel


@inlined
def enqueue(draft: Draft, queue: int, vertex: int) -> None:
    if not draft.rows[vertex, QUEUED] >> queue & 1:
        draft.rows[vertex, QUEUED] |= 1 << queue
        place = draft.queues[queue, 0] + draft.queues[queue, 1]
        draft.queues[queue, 2 + (place if place < len(draft.rows) else place - len(draft.rows))] = vertex
        draft.queues[queue, 1] += 1


@inlined
def waiting(draft: Draft, queue: int) -> int:
    return draft.queues[queue, 1]


@inlined
def dequeue(draft: Draft, queue: int) -> int:
    head = draft.queues[queue, 0]
    vertex = np.int64(draft.queues[queue, 2 + head])
    draft.queues[queue, 0] = head + 1 if head + 1 < len(draft.rows) else 0
    draft.queues[queue, 1] -= 1
    draft.rows[vertex, QUEUED] &= ~(1 << queue)
    return vertex  # type: ignore[return-value]


@inlined
def wake(draft: Draft, vertex: int) -> None:
    if draft.rows[vertex, DEGREE] <= 2:
        enqueue(draft, np.int64(URGENT), vertex)
    if draft.rows[vertex, DEGREE] <= HUB_DEGREE:
        enqueue(draft, np.int64(CHANGED), vertex)


@kernel
def enqueue_all(draft: Draft, queue: int) -> None:
    for vertex in range(draft.counts[NUMBERED]):
        if draft.weights[vertex]:
            enqueue(draft, queue, vertex)
            if queue == CHANGED:
                wake(draft, vertex)
