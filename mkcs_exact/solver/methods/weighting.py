"""The local search with edge weighting, on the whole graph and on balls, as two heuristics."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from mkcs_exact.algorithms.heuristics import weighting
from mkcs_exact.algorithms.heuristics.balls import LEFT_OUT, OUTSIDE, Whole, cut_out, search_balls
from mkcs_exact.algorithms.heuristics.crossover import crossover
from mkcs_exact.algorithms.heuristics.greedy import peel_stable_sets
from mkcs_exact.algorithms.heuristics.thinning import promising
from mkcs_exact.algorithms.heuristics.weighting import GAIN, GOAL, STEPS, STEPS_PER_WORK, Walk
from mkcs_exact.algorithms.ranks.ascent import POINT
from mkcs_exact.model.graph import UNCOLORED, Graph, Ints
from mkcs_exact.model.node import Node
from mkcs_exact.model.problem import Constraint, Problem
from mkcs_exact.solver.search.method import Method
from mkcs_exact.solver.search.task import Incumbent, Settings, Task

_SLICE_WORK = 30_000
_MOST_CELLS = 30_000_000
# A walk on the whole graph has to get every place right at once, which large graphs do not allow.
_MOST_VERTICES_FOR_A_WALK, _LEAST_VERTICES_FOR_BALLS = 20_000, 300
# How many clashes a move looks at. One suits tight instances, and more suit large ones.
_LOOKS = (1, 8)
# The steps of the shortest walk, for each arc.
_PATIENCE = 3000
# The sizes of balls, with the steps for each of their arcs.
_BALLS = ((35, 10), (70, 20), (130, 80), (300, 200), (800, 500))
_PHASE_WORK_PER_VERTEX, _WEIGHT_SCALE = 100, 16


class _Phase(NamedTuple):
    # By how much of its weight a vertex that the relaxation keeps is favored over one that it drops.
    steering: float
    # Whether the uncolored vertices that the relaxation drops are left out.
    is_thinned: bool


_PHASES = (_Phase(0, True), _Phase(1, True), _Phase(0, False), _Phase(0.3, True))


class _Walker(Method):
    is_heuristic = replicates = pauses_quickly = True

    def _begin(self, task: Task) -> None:
        # The serial number keeps copies, and a resumed run, from repeating a walk.
        self._random = np.random.default_rng([self.settings.seed, task.serial])

    def _empty_walk(self, vertices: int) -> Walk:
        degrees = np.sort(self.graph.degrees)[-vertices:]
        arcs = int(np.minimum(degrees, vertices).sum())
        return weighting.empty_walk(len(degrees), arcs, self.problem.k, int(self._random.integers(1 << 62)))


class EdgeWeighting(_Walker):
    """Once the linear relaxation is known, half of the steps keep to the vertices that it uses."""

    name = "weighting"
    handles = Constraint.ALLOWED | Constraint.REQUIRED
    _walk: Walk | None = None
    _restart_at = 0
    _has_seen_point = False

    @staticmethod
    def fits(problem: Problem, settings: Settings) -> bool:
        n = problem.graph.n
        small = n <= _MOST_VERTICES_FOR_A_WALK and n * problem.k + 2 * problem.graph.edge_count <= _MOST_CELLS
        return small and settings.heuristics

    @staticmethod
    def setup_work(problem: Problem) -> float:
        return 500 + problem.graph.edge_count // 5

    @classmethod
    def trial_work(cls, problem: Problem) -> float:
        # Where most vertices stay uncolored, tabu search does better.
        return min(200_000, 20 * problem.graph.n * problem.k)

    @staticmethod
    def warm_up() -> None:
        _run_once(EdgeWeighting)

    def expand(self, node: Node, task: Task) -> list[Node]:
        if self._walk is None:
            self._begin(task)
            self._walk = self._empty_walk(self.graph.n)
            self._walks, self._steps = Counter[bool](), Counter[bool]()
        walk, counts = self._walk, self._walk.counts
        before = int(counts[STEPS])
        if before >= self._restart_at or (POINT in self.pools and not self._has_seen_point):
            self._restart(walk, task)
        vertices = self._vertices
        end = int(counts[STEPS]) + STEPS_PER_WORK * min(_SLICE_WORK, task.remaining)
        if not self._is_thinned:
            counts[GOAL] = min(counts[GOAL], self.graph.total_weight - task.target)
        has_found = False
        while counts[GOAL] >= 0 and weighting.advance(walk, len(vertices), end, self._looks):
            has_found = True
        if has_found:
            colors = np.full(self.graph.n, UNCOLORED)
            colors[vertices] = walk.best[: len(vertices)]
            task.offer(peel_stable_sets(self.problem, colors) if self._is_thinned else colors)
            self._restart_at = max(self._restart_at, int(counts[STEPS]) + self._patience)
        if counts[GOAL] < 0:
            self._restart_at = 0
        steps = int(max(end, counts[STEPS])) - before
        self._steps[self._is_thinned] += steps
        task.spend(steps / STEPS_PER_WORK)
        return [node]

    def _restart(self, walk: Walk, task: Task) -> None:
        self._has_seen_point = POINT in self.pools
        self._is_thinned = self._has_seen_point and self._steps[True] <= self._steps[False]
        self._walks[self._is_thinned] = walks = self._walks[self._is_thinned] + 1
        colors, stays = task.incumbent.colors, np.ones(self.graph.n, bool)
        if self._is_thinned:
            # With the incumbent's vertices among them, the walk would stay near the incumbent.
            nothing = np.full(self.graph.n, UNCOLORED)
            stays = promising(self.problem, nothing, self.pools[POINT], self._random)
        self._vertices = np.flatnonzero(stays)
        cut_out(_whole(self.problem, np.where(stays, colors, UNCOLORED)), self._vertices, walk)
        count = len(self._vertices)
        self._looks = _LOOKS[walks % 3 == 1]
        self._patience = _PATIENCE * int(walk.start[count] + 20 * count)
        self._restart_at = int(walk.counts[STEPS]) + self._patience * (walks & -walks)


class BallSearch(_Walker):
    """The size of the balls is chosen by what each size has lately gained for its work."""

    name = "balls"
    handles = Constraint.ALLOWED | Constraint.REQUIRED
    _colors: Ints | None = None
    _work = _offered = 0

    @staticmethod
    def fits(problem: Problem, settings: Settings) -> bool:
        graph = problem.graph
        # In a dense graph, a ball's vertices have most of their neighbors outside it.
        is_sparse = graph.n >= _LEAST_VERTICES_FOR_BALLS and 2 * graph.edge_count <= graph.n**2 // 15
        return is_sparse and settings.heuristics

    @staticmethod
    def setup_work(problem: Problem) -> float:
        return 2000

    @classmethod
    def trial_work(cls, problem: Problem) -> float:
        return 40 * problem.graph.n

    @staticmethod
    def warm_up() -> None:
        _run_once(BallSearch)

    @cached_property
    def _walk(self) -> Walk:
        return self._empty_walk(_BALLS[-1][0])

    def expand(self, node: Node, task: Task) -> list[Node]:
        n, incumbent = self.graph.n, task.incumbent.colors
        if self._colors is None:
            self._begin(task)
            self._colors, self._centers = incumbent.copy(), np.zeros(0, np.int64)
            self._gains, self._works = np.zeros(len(_BALLS)), np.arange(1.0, len(_BALLS) + 1)
        phase = _PHASES[self._work // (_PHASE_WORK_PER_VERTEX * n) % len(_PHASES)]
        problem = self._steered(phase.steering)
        if problem is self.problem or task.incumbent.value > self._offered:
            self._colors = crossover(problem, self._colors, incumbent)
        whole, counts = _whole(problem, self._colors), self._walk.counts
        if phase.is_thinned and POINT in self.pools:
            whole.places[~promising(problem, self._colors, self.pools[POINT], self._random)] = LEFT_OUT
        task.spend(n / 20)
        while True:
            if not len(self._centers):
                self._centers, self._visited = self._random.permutation(n), np.zeros(n, bool)
            kind = int(np.argmax((self._gains + 0.3) / self._works))
            before, gained = int(counts[STEPS]), int(counts[GAIN])
            end = before + STEPS_PER_WORK * min(_SLICE_WORK, task.remaining)
            looks = _LOOKS[self._random.random() < 0.7]
            done = search_balls(whole, self._walk, self._centers, self._visited, *_BALLS[kind], end, looks)
            self._centers, work = self._centers[done:], (counts[STEPS] - before) / STEPS_PER_WORK
            self._learn(kind, (counts[GAIN] - gained) * n / problem.graph.total_weight, work)
            task.spend(work + 30)
            self._work += int(work)
            if task.should_pause():
                break
        task.offer(crossover(self.problem, self._colors, task.incumbent.colors))
        self._offered = task.incumbent.value
        return [node]

    def _steered(self, steering: float) -> Problem:
        graph = self.graph
        # With equal weights, annealing has already gained what steering can.
        if not steering or POINT not in self.pools or graph.weights.min() == graph.weights.max():
            return self.problem
        weights = np.ceil(graph.weights * _WEIGHT_SCALE * (1 + steering * (self.pools[POINT] - 0.5)))
        return replace(self.problem, graph=Graph(graph.start, graph.adjacent, weights.astype(np.int64)))

    def _learn(self, kind: int, gain: float, work: float) -> None:
        # Old gains fade, and so does old work, so that every size gets another try.
        fading = 1 - work / (work + 100_000 + self._works.sum())
        self._gains *= fading**3
        self._works *= fading**0.3
        self._gains[kind] += gain
        self._works[kind] += work


def _whole(problem: Problem, colors: Ints) -> Whole:
    graph, rules = problem.graph, (problem.allowed_table(), problem.required_mask)
    return Whole(graph.start, graph.adjacent, graph.weights, *rules, colors, np.full(graph.n, OUTSIDE))


def _run_once(method: type[Method]) -> None:
    problem = Problem(Graph.from_edges(2, [(0, 1)]), 1)
    task = Task(Incumbent(problem, np.array([0, -1])), 0, 1, lambda: False)
    method(problem, Settings(), {}).expand(Node.root(problem), task)
