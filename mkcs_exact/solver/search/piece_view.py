"""Where the search of one piece stands, as the portfolio and the methods see it when work is shared out."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from mkcs_exact.model.node import Arrays, Node
from mkcs_exact.model.problem import Problem

# The trend of a bound is taken over the time in which its method's work grew by this factor.
TREND_SPAN = 8
_LARGEST_EXPONENT = 100
_LEAST_STEPS = 6


def likely_step(unit: float, gap: int) -> float:
    """A bound's next fall. It is one vertex, unless weights let it take many steps to close the gap."""
    return min(unit, max(1, gap / _LEAST_STEPS))


def work_to_close(gap: int, fall: int, unit: float, work: float) -> float:
    """For a gap that fell by `fall` over `TREND_SPAN`, and goes on falling evenly with log(work).

    That is how the bound of an exponential search falls. One that has not moved is taken to be about to
    fall by one step. A relaxation falls fast and then levels off, so a wide gap is never taken to be near.
    """
    spans = max(1, gap) / (fall + likely_step(unit, max(1, gap)))
    return work * max((gap / unit) ** 2, math.expm1(min(_LARGEST_EXPONENT, spans * math.log(TREND_SPAN))))


class Effort(NamedTuple):
    """What one method has done on a piece.

    `forecast` is the bound that it expects to prove, and `fall` how far its bound fell over `TREND_SPAN`.
    """

    work: int
    bound: int
    forecast: float | None = None
    fall: int = 0


@dataclass(frozen=True)
class PieceView:
    problem: Problem
    value: int
    # The bound of the disjoint cliques, which holds before any method has run.
    first_bound: int
    efforts: Mapping[str, Effort]
    # The work of all methods, now and when the incumbent last improved.
    work: int
    improved_at: int
    # The method whose bound is the piece's, if any has bettered the first.
    prover: str | None
    # The mean weight of a vertex.
    unit: float
    pools: Arrays
    # The open nodes of a method that has had a turn.
    nodes_of: Callable[[str], list[Node]]

    def work_of(self, name: str) -> int:
        return self.efforts[name].work if name in self.efforts else 0

    def bound_of(self, name: str) -> int:
        return min(self.efforts[name].bound, self.first_bound) if name in self.efforts else self.first_bound

    def forecast_of(self, name: str) -> float | None:
        return self.efforts[name].forecast if name in self.efforts else None

    @property
    def bound(self) -> int:
        return self.first_bound if self.prover is None else self.bound_of(self.prover)

    def is_led_by_another(self, name: str) -> bool:
        return self.prover not in (None, name)

    def work_left_by_trend(self, name: str) -> float:
        """The work until the method's bound meets the incumbent."""
        effort = self.efforts[name]
        return work_to_close(self.bound_of(name) - self.value, effort.fall, self.unit, effort.work)
