"""How many nodes a worker gets, and for how long."""

from __future__ import annotations

from typing import NamedTuple

from mkcs_exact.search.task import SECOND

_MOST_NODES_LENT = 16
_TURN_WHEN_SCARCE = SECOND // 10
# The manager serves the workers one by one, so with more of them each must stay away for longer.
_TURN_PER_WORKER = SECOND // 100


class Turn(NamedTuple):
    nodes: int
    budget: int
    idle_workers: int


def shape_turn(waiting: int, budget: int, capacity: int, shortest: int) -> Turn:
    """Fit the portfolio's `budget` to a tree with `waiting` nodes, shared by `capacity` workers."""
    nodes = min(_MOST_NODES_LENT, 1 + (waiting - 1) // (2 * capacity - 1))
    if capacity == 1:
        return Turn(nodes, max(budget, shortest), 0)
    if waiting - nodes < capacity:
        # Others will soon need what this turn splits off.
        return Turn(nodes, max(min(budget, _TURN_WHEN_SCARCE), shortest), capacity - 1)
    return Turn(nodes, max(budget, shortest, capacity * _TURN_PER_WORKER), 0)
