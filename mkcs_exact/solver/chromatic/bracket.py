"""What is known of χ, and the open question whether k colors suffice."""

from __future__ import annotations

import itertools
import threading
from collections.abc import Callable, Iterable
from contextvars import ContextVar
from functools import cached_property

import numpy as np

from mkcs_exact.algorithms.heuristics.greedy import color_in_order, dsatur, peel_stable_sets
from mkcs_exact.algorithms.heuristics.peeling import peel_and_label
from mkcs_exact.algorithms.sat.reduction import colored_last
from mkcs_exact.model.graph import UNCOLORED, Graph, Ints
from mkcs_exact.model.problem import Problem
from mkcs_exact.proof import steps
from mkcs_exact.proof.steps import Step
from mkcs_exact.solver.presolve.plan import group_by

Steps = Callable[[], Iterable[Step]]
# For a table with a cell for each vertex and color.
MOST_CELLS = 30_000_000
# The method that has the turn in this thread, for the log.
method_at_work = ContextVar("method_at_work", default="greedy")


class Bracket:
    """`lower` ≤ χ ≤ `count`, the number of colors in `colors`. `steps` refutes `lower` − 1 colors.

    Every vertex of the graph weighs 1. Threads share the bracket, and `on_change` is called under its lock.
    """

    def __init__(self, graph: Graph, on_change: Callable[[], None] = lambda: None) -> None:
        self.graph, self.lock, self._on_change = graph, threading.Lock(), on_change
        self.colors, self.count, self.lower = np.arange(graph.n), graph.n, min(1, graph.n)
        self.steps: Steps = tuple

    def offer(self, colors: Ints) -> None:
        used, renamed = np.unique(colors, return_inverse=True)
        with self.lock:
            if len(used) < self.count:
                if used[0] == UNCOLORED or not self.graph.is_proper(renamed, len(used)):
                    raise AssertionError("the coloring is not proper")
                self.colors, self.count = renamed, len(used)
                self._changed()

    def raise_to(self, lower: int, steps: Steps) -> None:
        with self.lock:
            if lower > self.lower:
                self.lower, self.steps = lower, steps
                self._changed()

    def offer_clique(self, clique: Ints) -> None:
        self.raise_to(len(clique), lambda: steps.clique_needs(np.sort(clique)))

    def _changed(self) -> None:
        if self.lower > self.count:
            raise AssertionError("a coloring has fewer colors than the lower bound")
        self._on_change()


class Question:
    """Do k colors suffice? They do once each of the parts is colored."""

    def __init__(self, bracket: Bracket, k: int) -> None:
        self.bracket, self.k = bracket, k
        self._lock = threading.RLock()
        self._parts: list[Part] | None = None
        self._colors = np.full(bracket.graph.n, UNCOLORED)
        self._last = np.zeros(0, np.int64)
        self._open_parts = 0

    @property
    def is_open(self) -> bool:
        return self.bracket.lower <= self.k < self.bracket.count

    def parts(self) -> list[Part]:
        """The components of the reduced graph that a greedy coloring fails on, the densest first."""
        with self._lock:
            if self._parts is None:
                self._parts = self._reduce()
                self._open_parts = len(self._parts)
                self._finish_if_colored()
            return self._parts

    def note_coloring(self, part: Part, colors: Ints) -> None:
        with self._lock:
            if not part.is_colored:
                self._colors[part.vertices], part.is_colored = colors, True
                self._open_parts -= 1
                self._finish_if_colored()

    def _reduce(self) -> list[Part]:
        graph = self.bracket.graph
        self._last = colored_last(graph, self.k)
        rest = np.setdiff1d(np.arange(graph.n), self._last, assume_unique=True)
        core = Problem(graph.subgraph(rest), self.k)
        colors = dsatur(core) if 0 < len(rest) * self.k <= MOST_CELLS else peel_stable_sets(core)
        self._colors[rest] = colors
        labels = peel_and_label(core.graph.start, core.graph.adjacent, np.zeros(len(rest), np.int64))[1]
        components, degrees = group_by(labels), core.graph.degrees
        failed = [components[label] for label in np.unique(labels[colors == UNCOLORED]).tolist()]
        return [Part(self, rest[own]) for own in sorted(failed, key=lambda own: -degrees[own].mean())]

    def _finish_if_colored(self) -> None:
        if not self._open_parts:
            color_in_order(Problem(self.bracket.graph, self.k), self._last, self._colors)
            self.bracket.offer(self._colors)


class Part:
    """Some ascending `vertices` of the graph, which `problem` has renumbered."""

    def __init__(self, question: Question, vertices: Ints) -> None:
        self.question, self.bracket, self.vertices = question, question.bracket, vertices
        self.is_colored = False
        # The largest that is known.
        self.clique: Ints | None = None

    @cached_property
    def problem(self) -> Problem:
        return Problem(self.bracket.graph.subgraph(self.vertices), self.question.k)

    @property
    def is_open(self) -> bool:
        return not self.is_colored and self.question.is_open

    def start(self) -> Ints:
        """The k largest classes of the best coloring, extended greedily."""
        colors = self.bracket.colors[self.vertices]
        ranks = np.argsort(np.argsort(-np.bincount(colors), kind="stable"))[colors]
        return peel_stable_sets(self.problem, np.where(ranks < self.question.k, ranks, UNCOLORED))

    def offer(self, colors: Ints) -> None:
        if UNCOLORED not in colors:
            self.question.note_coloring(self, colors)

    def offer_clique(self, clique: Ints) -> None:
        self.clique = clique
        self.bracket.offer_clique(self.vertices[clique])

    def refute(self, k: int, proof: Steps) -> None:
        """`proof` is a graph proof that k colors leave a vertex of the part uncolored."""
        self.bracket.raise_to(k + 1, lambda: itertools.chain([steps.subgraph(self.vertices)], proof()))
