"""How a relaxation of a whole graph is to be solved, and the bounds that it gives along the way."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

MAX_ITERATIONS = 10_000
# A solve has converged when its bound is this close, relatively, to the estimated optimum.
TOLERANCE = 1e-4
# A first-order method can crawl near the end: after so many iterations the tolerance grows, up to a limit.
PATIENCE = 400
LOOSEST_TOLERANCE = 5e-4
# Up to this order iterations are nearly free, and buy two more digits.
SMALL_ORDER = 40
SMALL_TOLERANCE = 1e-6
# Proofs along the way take at most this share of the time.
PROVING_SHARE = 0.15


def tolerance_after(iterations: int, tolerance: float = TOLERANCE) -> float:
    return min(tolerance * max(1, iterations / PATIENCE) ** 1.5, LOOSEST_TOLERANCE)


class Outlook(NamedTuple):
    """About the terms of the bound that the best dual of θ³ would prove, before any proof.

    The optimum is probably no less than `least_part` of that bound.
    """

    corners: list[float]
    surplus: float
    least_part: float
    converged: bool

    @classmethod
    def of(
        cls, corners: Iterable[float], surplus: float, bound: float, gap: float, converged: bool
    ) -> Outlook:
        least_part = 1 - 2 * gap / bound if 2 * gap < bound else 0
        return cls([float(corner) for corner in corners], max(0, float(surplus)), least_part, converged)


class Interim:
    """Proves a bound now and then, and publishes the best, for a solve that may be killed at any moment."""

    def __init__(self, publish: Callable[[Fraction], None]) -> None:
        self._publish = publish
        self._best: Fraction | None = None
        self._next_time = 0.0

    def offer(self, prove: Callable[[], Fraction]) -> None:
        if (started := time.monotonic()) >= self._next_time:
            bound = prove()
            self._next_time = started + (time.monotonic() - started) / PROVING_SHARE
            if self._best is None or bound < self._best:
                self._best = bound
                self._publish(bound)


@dataclass(frozen=True)
class Effort:
    """With `enough`, the only question is whether the bound gets below that."""

    solver: str
    cut_rounds: int
    stop: Callable[[], bool]
    enough: int | None = None
    interim: Interim | None = None
