"""Short tabu searches from varied starts."""

from __future__ import annotations

import time
from dataclasses import replace

import numpy as np

from mkcs_exact.algorithms.heuristics.classes import ClassBuilder
from mkcs_exact.algorithms.heuristics.greedy import dsatur, peel_stable_sets
from mkcs_exact.algorithms.heuristics.tabu import tabu_search
from mkcs_exact.model.graph import UNCOLORED, Graph, Ints
from mkcs_exact.model.problem import Problem

_LONGEST = 300_000
_MOST_STAGES = 6
# Above this size, an episode is too short to make up for a fresh start.
_MOST_VERTICES_TO_RESTART = 3000


def _favoring_required(problem: Problem) -> Problem:
    """No gain makes up for a required vertex, as far as 64 bits allow."""
    graph, required = problem.graph, problem.required_mask
    weights = graph.weights + required * min(graph.total_weight, 2**59 // (1 + int(required.sum())))
    return replace(problem, graph=Graph(graph.start, graph.adjacent, weights))


def _schedule(problem: Problem) -> tuple[str, ...]:
    """The kinds of eight episodes in a row. Rebuilding knows no rules."""
    graph = problem.graph
    if graph.n > _MOST_VERTICES_TO_RESTART:
        return ("walk", "kick", *["walk"] * 6)
    if problem.has_constraints:
        return ("restart", "kick", *["walk"] * 6)
    if graph.edge_count >= graph.n**2 // 40:
        return ("restart", "kick", "rebuild", "rebuild", "restart", "kick", "walk", "rebuild")
    return ("restart", "kick", "walk", "walk") * 2


class Episodes:
    def __init__(self, problem: Problem, seed: int | list[int]) -> None:
        self._problem = _favoring_required(problem)
        self._graph = graph = self._problem.graph
        self._k = k = problem.k
        self._random = np.random.default_rng(seed)
        self._count = 0
        self._schedule = _schedule(problem)
        self._walker = np.full(graph.n, UNCOLORED)
        self._record = -1
        self._builder: ClassBuilder | None = None
        self._setup = (graph.edge_count + graph.n * k) // 150 + 30

    def _search(self, colors: Ints, k: int, work: int) -> Ints:
        waiting = int(np.count_nonzero(colors == UNCOLORED))
        tenure = int(2 * (6 + min(waiting, 30) / 3) ** self._random.random())
        seed = int(self._random.integers(1 << 31))
        return tabu_search(self._graph, self._problem.allowed_table(), k, colors, work, tenure, seed)

    def improve(self, colors: Ints, work: int) -> Ints:
        """The best coloring that a walk from `colors` meets."""
        return self._search(peel_stable_sets(self._problem, colors), self._k, work)

    def _class_by_class(self, work: int) -> Ints:
        """One large class first, then two, and so on: this finds classes that are planted."""
        colors = np.full(self._graph.n, UNCOLORED)
        stages = min(self._k, _MOST_STAGES)
        for stage in range(1, stages + 1):
            colors = self._search(colors, self._k * stage // stages, work // stages)
        return colors

    def _rebuild_classes(self, incumbent: Ints, work: int) -> Ints:
        self._builder = self._builder or ClassBuilder(self._graph, self._random)
        count = min(self._k, 1 + int(self._random.integers(_MOST_STAGES)))
        colors = self._builder.rebuild(incumbent, self._random.permutation(self._k)[:count], work * 3 // 4)
        return self.improve(colors, work // 4)

    def run(self, incumbent: Ints) -> tuple[Ints, int]:
        """One episode. Return its best coloring and the work done."""
        graph, k = self._graph, self._k
        self._count += 1
        if self._count == 1:
            return dsatur(self._problem), 8 * self._setup
        kind = self._schedule[self._count % 8]
        # As in Luby's restarts, each length gets the same time in all. Short episodes find most.
        cycle = 1 + self._count // 8
        work = min(_LONGEST, max(10 * self._setup, graph.n * min(self._count, 20) * (cycle & -cycle)))
        if graph.value(incumbent) > self._record:
            self._walker, self._record = incumbent.copy(), graph.value(incumbent)
            kind = "walk"
        if kind == "walk":
            found = self._search(self._walker, k, work)
        elif kind == "rebuild":
            found = self._rebuild_classes(incumbent, work)
        elif kind == "restart":
            found = self._class_by_class(work)
        else:
            found = self.improve(np.where(incumbent == self._random.integers(k), UNCOLORED, incumbent), work)
        return found, work + self._setup


def find_coloring(graph: Graph, k: int, seconds: float, seed: int) -> Ints:
    """The heuristic by itself, for benchmarks."""
    deadline = time.monotonic() + seconds
    best = peel_stable_sets(Problem(graph, k))
    episodes = Episodes(Problem(graph, k), seed)
    while time.monotonic() < deadline and UNCOLORED in best:
        best = max(best, episodes.run(best)[0], key=graph.value)
    return best
