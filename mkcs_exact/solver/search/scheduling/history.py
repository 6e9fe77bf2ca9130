"""How a method's bound and its gains for the incumbent went with its work."""

from __future__ import annotations

import math
from bisect import bisect_right
from typing import NamedTuple

from mkcs_exact.solver.search.piece_view import TREND_SPAN

# Marks are at least this factor apart in work, so there are few of them.
_SPACING = 1.1
# The work has grown by this factor since what counts as lately.
_LATELY = 2


class Mark(NamedTuple):
    work: int
    bound: int
    gained: int


class History:
    def __init__(self, first_bound: int) -> None:
        self.now = Mark(0, first_bound, 0)
        self._marks = [self.now]
        self._first_bound, self._first_fall = first_bound, 0

    def note(self, work: int, bound: int, gain: int) -> None:
        self._first_fall = self._first_fall or max(0, self._first_bound - bound)
        self.now = Mark(work, min(bound, self.now.bound), self.now.gained + gain)
        if work >= _SPACING * self._marks[-1].work:
            self._marks.append(self.now)

    def progress(self, span: float) -> tuple[int, int]:
        """How far the bound fell and the incumbent rose while the work grew by the factor `span`."""
        then = self._marks[bisect_right(self._marks, self.now.work / span, key=lambda mark: mark.work) - 1]
        return then.bound - self.now.bound, self.now.gained - then.gained

    def trend(self, step: float) -> int:
        """The bound's fall over `TREND_SPAN`, unless it has since slowed down, as after a root relaxation.

        The first fall says nothing of the next ones.
        """
        lately = (self.progress(_LATELY)[0] + step) * math.log(TREND_SPAN, _LATELY)
        return min(
            self.progress(TREND_SPAN)[0], round(lately), self._first_bound - self._first_fall - self.now.bound
        )
