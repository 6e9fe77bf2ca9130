"""Where a run stands. The run's thread writes it, and the caller's thread reads it and stops the run."""

from __future__ import annotations

import contextlib
import math
import time
from collections.abc import Iterator

import numpy as np

from mkcs_exact.graph import UNCOLORED, Graph, Ints
from mkcs_exact.progress import COMPILING, Progress


class Status:
    def __init__(self, graph: Graph, k: int, time_limit: float | None) -> None:
        self.colors: Ints = np.full(graph.n, UNCOLORED)
        self.value = 0
        self.upper_bound = graph.total_weight
        self.stats: dict[str, int] = {}
        self.method = "presolve"
        self.history: list[Progress] = []
        self.seeded = False
        self.halted = False
        self.is_compiling = False
        self._graph = graph
        self._k = k
        self._time_limit = math.inf if time_limit is None else time_limit
        self._started = time.monotonic()

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._started

    def should_stop(self) -> bool:
        closed = self.value == self.upper_bound
        return self.halted or (not self.is_compiling and (closed or self.seconds >= self._time_limit))

    def snapshot(self) -> Progress:
        method = COMPILING if self.is_compiling else self.method
        return Progress(self.seconds, self.stats.get("nodes", 0), self.value, self.upper_bound, method)

    def improve(self, colors: Ints | None, upper_bound: int | None = None) -> None:
        """Take whichever is better. A coloring is checked against the input first."""
        before = self.value, self.upper_bound
        if colors is not None and self._graph.value(colors) > self.value:
            if not self._graph.is_proper(colors, self._k):
                raise AssertionError("the coloring is not proper")
            self.colors, self.value = colors, self._graph.value(colors)
        if upper_bound is not None:
            self.upper_bound = min(self.upper_bound, upper_bound)
        if self.value > self.upper_bound:
            raise AssertionError("a coloring exceeds the upper bound")
        if (self.value, self.upper_bound) != before:
            self.history.append(self.snapshot())

    @contextlib.contextmanager
    def compiling(self) -> Iterator[None]:
        """Stop the clock: the first run compiles for longer than many time limits."""
        self.is_compiling, began = True, time.monotonic()
        try:
            yield
        finally:
            self._started += time.monotonic() - began
            self.is_compiling = False
