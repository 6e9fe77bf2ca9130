"""The pace of iterative deepening: how much more loss each search of a node rules out than the last."""

from __future__ import annotations

from dataclasses import astuple, dataclass

import numpy as np

from mkcs_exact.model.graph import Ints

# Shorter searches say nothing about how the work grows.
_LEAST_WORK = 300
# The stride is set so that each search takes between these multiples of the one before.
_LEAST_GROWTH, _MOST_GROWTH = 2, 6
_HOPELESS_GROWTH = 15


@dataclass
class Deepening:
    stride: int = 1
    # The value that the search at hand looks for, or 0 between searches.
    sought: int = 0
    work: int = 0
    last_work: int = _LEAST_WORK

    def as_array(self) -> Ints:
        return np.array(astuple(self), dtype=np.int64)

    @property
    def patience(self) -> float:
        """The work left before the search at hand gives way to one with a shorter stride."""
        return _HOPELESS_GROWTH * self.last_work - self.work if self.stride > 1 else np.inf

    def succeed(self) -> None:
        if self.work < _LEAST_GROWTH * self.last_work:
            self.stride *= 2
        elif self.work > _MOST_GROWTH * self.last_work:
            self.stride = max(1, self.stride // 2)
        self.sought, self.work, self.last_work = 0, 0, max(_LEAST_WORK, self.work)

    def retreat(self) -> None:
        self.stride = max(1, self.stride // 4)
        self.sought, self.work, self.last_work = 0, 0, 2 * self.last_work
