"""How many nodes a worker gets, and for how long."""

from __future__ import annotations

from typing import NamedTuple

from mkcs_exact.solver.search.task import SECOND

_MOST_NODES_LENT = 16
_TURN_WHEN_SCARCE = SECOND // 10
# The manager serves the workers one by one, so with more of them each must stay away for longer.
_TURN_PER_WORKER = SECOND // 100


class Turn(NamedTuple):
    nodes: int
    budget: int
    idle_workers: int


def shape_turn(waiting: int, running: int, budget: int, capacity: int, shortest: int) -> Turn:
    """Fit the portfolio's `budget` to a tree with `waiting` nodes and `running` tasks."""
    nodes = min(_MOST_NODES_LENT, 1 + (waiting - 1) // (2 * capacity - 1))
    if capacity == 1:
        return Turn(nodes, max(budget, shortest), 0)
    if waiting - nodes >= capacity:
        return Turn(nodes, max(budget, shortest, capacity * _TURN_PER_WORKER), 0)
    # Others will soon need what this turn splits off. The tree's nodes share the job of making two for each.
    idle_workers = min(capacity - 1, max(1, 2 * capacity // (waiting + running) - 1))
    crowd = min(capacity, waiting + running - 3) if shortest else 0
    return Turn(nodes, max(min(budget, _TURN_WHEN_SCARCE), shortest, crowd * _TURN_PER_WORKER), idle_workers)
