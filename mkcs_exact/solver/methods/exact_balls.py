"""Elimination as a heuristic: on the thinned graph, which is narrow, or else on one ball of it at a time."""

from __future__ import annotations

from collections.abc import Generator, Iterator

import numpy as np

from mkcs_exact.algorithms.heuristics.crossover import crossover
from mkcs_exact.algorithms.heuristics.greedy import peel_stable_sets
from mkcs_exact.algorithms.heuristics.thinning import promising
from mkcs_exact.algorithms.ranks.ascent import POINT
from mkcs_exact.algorithms.ranks.growth import grow
from mkcs_exact.algorithms.width import planning
from mkcs_exact.model.graph import UNCOLORED, Ints
from mkcs_exact.model.node import Node
from mkcs_exact.model.problem import Constraint, Problem
from mkcs_exact.solver.methods.elimination import DynamicProgramming
from mkcs_exact.solver.methods.weighting import BallSearch
from mkcs_exact.solver.search.method import Method, Standing
from mkcs_exact.solver.search.task import Settings, Task

_MOST_VERTICES, _MOST_COLORS = 20_000, 4
# What stands for the relaxation on a cluster's worker that has not seen it.
_BLIND_GUESS = 0.1
_FIRST_SIZE, _LEAST_SIZE = 100, 10
# The work that tables may cost for each vertex. It grows with each round that gains nothing.
_FIRST_ALLOWANCE, _MOST_ALLOWANCE, _GROWTH = 15, 500, 1.5
_BALL_WORK, _SLICE_WORK = 300, 50_000


class ExactBalls(Method):
    name = "exact_balls"
    handles = Constraint.ALLOWED | Constraint.REQUIRED
    is_heuristic = pauses_quickly = True
    _steps: Iterator[float] | None = None

    @staticmethod
    def fits(problem: Problem, settings: Settings) -> bool:
        fits = problem.graph.n <= _MOST_VERTICES and problem.k <= _MOST_COLORS
        return fits and BallSearch.supports(problem, settings)

    @classmethod
    def trial_work(cls, problem: Problem) -> float:
        return 100 * problem.graph.n

    @classmethod
    def can_help(cls, standing: Standing) -> bool:
        return POINT in standing.pools and standing.value > 0

    warm_up = staticmethod(DynamicProgramming.warm_up)

    def expand(self, node: Node, task: Task) -> list[Node]:
        self._task = task
        self._steps = self._steps or self._rounds()
        task.spend(next(self._steps))
        return [node]

    def _rounds(self) -> Iterator[float]:
        problem, self._size, self._allowance = self.problem, float(_FIRST_SIZE), float(_FIRST_ALLOWANCE)
        self._random = np.random.default_rng([self.settings.seed, self._task.serial])
        failures = 0
        while True:
            colors = self._task.incumbent.colors.copy()
            before = problem.value(colors)
            point = self.pools.get(POINT, np.full(len(colors), _BLIND_GUESS))
            kept = np.flatnonzero(promising(problem, colors, point, self._random))
            thinned, own, whole = problem.on(kept), colors[kept], None
            # An order for a wide graph is dear, so the whole is tried ever more rarely.
            if failures.bit_count() <= 1:
                whole = yield from self._solve(thinned, 4 * self._allowance * len(kept))
            failures = failures + 1 if whole is None else 0
            if whole is None:
                yield from self._sweep(thinned, own)
            colors[kept] = own if whole is None else whole
            colors = peel_stable_sets(problem, colors)
            self._task.offer(crossover(problem, colors, self._task.incumbent.colors))
            if problem.value(colors) <= before:
                self._allowance = min(_MOST_ALLOWANCE, _GROWTH * self._allowance)
            yield _BALL_WORK + problem.graph.edge_count / 20

    def _sweep(self, problem: Problem, colors: Ints) -> Iterator[float]:
        """Solve a ball around each uncolored vertex that no ball has come close to."""
        graph = problem.graph
        is_visited, pull = np.zeros(graph.n, bool), np.ones(graph.n)
        for center in self._random.permutation(np.flatnonzero(colors == UNCOLORED)):
            if not is_visited[center]:
                grown = grow(graph, np.array([center]), int(self._size), pull)
                ball, limit = np.sort(grown), self._allowance * len(grown)
                best = yield from self._solve(_with_border(problem, ball, colors), 2 * limit)
                if best is not None:
                    colors[ball], is_visited[grown[: len(grown) // 2 + 1]] = best, True
                growth = 0.75 if best is None else 1.1
                self._size = max(_LEAST_SIZE, min(graph.n, growth * self._size))
                is_visited[center] = True

    def _solve(self, problem: Problem, limit: float) -> Generator[float, None, Ints | None]:
        program, work = planning.plan(problem, 0, self._random)
        yield work + _BALL_WORK
        if program is None or program.cost > limit:
            return None
        is_done = yield from program.run_in_slices(_SLICE_WORK)
        return program.colors() if is_done and program.optimum() is not None else None


def _with_border(problem: Problem, ball: Ints, colors: Ints) -> Problem:
    """The problem on the ball, whose vertices may not take the colors of their neighbors outside it."""
    part, outside = problem.on(ball), colors.copy()
    outside[ball] = UNCOLORED
    neighbors, ends = problem.graph.neighbors_of(ball)
    is_free = np.ones((len(ball), problem.k + 1), bool)
    is_free[np.repeat(np.arange(len(ball)), np.diff(ends, prepend=0)), outside[neighbors]] = False
    allowed = is_free[:, :-1] if part.allowed is None else is_free[:, :-1] & part.allowed
    return Problem(part.graph, problem.k, allowed, part.required)
