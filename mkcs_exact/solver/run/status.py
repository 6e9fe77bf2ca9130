"""Where a run stands. The run's thread writes it, and the caller's thread reads it and stops the run."""

from __future__ import annotations

import contextlib
import logging
import math
import threading
import time
from collections.abc import Iterator

import numpy as np

from mkcs_exact.model.graph import UNCOLORED, Ints
from mkcs_exact.model.problem import Problem
from mkcs_exact.model.progress import COMPILING, Progress

# For trouble that a run survives. Unlike a Python warning, it cannot be turned into an error.
log = logging.getLogger("mkcs_exact")
_compiler = threading.Lock()


class Status:
    def __init__(self, problem: Problem, time_limit: float | None) -> None:
        graph = problem.graph
        self.colors: Ints = np.full(graph.n, UNCOLORED)
        self.value = 0
        self.upper_bound = graph.total_weight
        self.stats: dict[str, int] = {}
        self.method = "presolve"
        self.history: list[Progress] = []
        self.seeded = False
        # Whether the run has come as far as its own first coloring and bound.
        self.has_plan = False
        self.halted = False
        # The caller has left with the answer, and expects no more files.
        self.abandoned = False
        self.is_compiling = False
        self._problem = problem
        self._lock = threading.Lock()
        self._time_limit = math.inf if time_limit is None else time_limit
        self._started = time.monotonic()

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._started

    @property
    def deadline(self) -> float:
        return self._started + self._time_limit

    def should_stop(self) -> bool:
        return self.halted or (not self.is_compiling and self.seconds >= self._time_limit)

    def progress(self) -> Progress:
        method = COMPILING if self.is_compiling else self.method
        return Progress(self.seconds, self.stats.get("nodes", 0), self.value, self.upper_bound, method)

    def in_user_units(self, progress: Progress) -> Progress:
        return progress

    def improve(self, colors: Ints | None, upper_bound: int | None = None) -> None:
        """Take whatever is no worse. Nothing is taken unless it is consistent with the input."""
        with self._lock:
            self._improve(colors, upper_bound)

    def _improve(self, colors: Ints | None, upper_bound: int | None) -> None:
        value, upper = self.value, self.upper_bound
        if upper_bound is not None:
            upper = min(upper, upper_bound)
        if colors is None or self._problem.value(colors) < value:
            colors = self.colors
        elif self._problem.is_proper(colors):
            value = self._problem.value(colors)
        else:
            raise AssertionError("the coloring is not proper")
        if value > upper:
            raise AssertionError("a coloring exceeds the upper bound")
        changed = (value, upper) != (self.value, self.upper_bound)
        self.colors, self.value, self.upper_bound = colors, value, upper
        if changed:
            self.history.append(self.progress())

    def note_unwritten(self, cause: str) -> None:
        """A file that was asked for does not hold the answer."""
        log.warning(cause)
        self.stats = self.stats | {"unwritten_files": self.stats.get("unwritten_files", 0) + 1}

    def discount(self, seconds: float) -> None:
        self._started += seconds

    @contextlib.contextmanager
    def compiling(self) -> Iterator[None]:
        """Stop the clock, for a run that has been told to wait for its kernels."""
        with _compiler:
            self.is_compiling, began = True, time.monotonic()
            try:
                yield
            finally:
                self.discount(time.monotonic() - began)
                self.is_compiling = False
