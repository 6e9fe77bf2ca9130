"""Runs of simulated annealing that double in length, steered by the linear relaxation where it is known."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from mkcs_exact.algorithms.heuristics.annealing import Melt, draw_noise, drop_clashes, sweep
from mkcs_exact.algorithms.heuristics.greedy import peel_stable_sets
from mkcs_exact.algorithms.ranks.ascent import POINT
from mkcs_exact.model.graph import UNCOLORED, Graph
from mkcs_exact.model.node import Node
from mkcs_exact.model.problem import Constraint, Problem
from mkcs_exact.solver.search.method import Method
from mkcs_exact.solver.search.task import Incumbent, Settings, Task

_LEAST_VERTICES = 200
_FIRST_SWEEPS, _TRIAL_SWEEPS = 40, 3000
_STEPS_PER_WORK, _SLICE_WORK = 450, 50_000
# Temperatures in mean weights, from the start of a stage to its end. A soft stage finds a hidden coloring.
_SOFT, _WARM, _COOL = (0.75, 0.4), (0.42, 0.09), (0.18, 0.08)
_RUNS = ((_COOL,), (_SOFT, _WARM))
# What the other kinds of run get, beside the one that has done best.
_OTHERS_SHARE = 0.15
# The share of its weight by which a vertex that the relaxation keeps is favored over one that it drops.
_STEERING = 0.18
_REQUIRED_WEIGHT = 1e5


class Annealing(Method):
    name = "annealing"
    handles = Constraint.ALLOWED | Constraint.REQUIRED
    is_heuristic = pauses_quickly = True
    _slices: Iterator[float] | None = None

    @staticmethod
    def fits(problem: Problem, settings: Settings) -> bool:
        n = problem.graph.n
        is_sparse = n >= _LEAST_VERTICES and (problem.graph.edge_count < n**2 // 40 or n > 3000)
        return is_sparse and settings.heuristics

    @staticmethod
    def setup_work(problem: Problem) -> float:
        return 5000

    @classmethod
    def trial_work(cls, problem: Problem) -> float:
        return _TRIAL_SWEEPS * _sweep_work(problem)

    @staticmethod
    def warm_up() -> None:
        problem = Problem(Graph.from_edges(2, [(0, 1)]), 1)
        task = Task(Incumbent(problem, np.array([0, UNCOLORED])), 0, 1, lambda: False)
        Annealing(problem, Settings(), {}).expand(Node.root(problem), task)

    def expand(self, node: Node, task: Task) -> list[Node]:
        self._task = task
        self._slices = self._slices or self._anneal()
        task.spend(next(self._slices))
        return [node]

    def _anneal(self) -> Iterator[float]:
        graph, problem = self.graph, self.problem
        self._random = np.random.default_rng([self.settings.seed, self._task.serial])
        counts = np.array([self._random.integers(1 << 62), 0])
        kinds = _RUNS[:1] if problem.has_constraints else _RUNS
        lengths, values = np.full(len(kinds), _FIRST_SWEEPS), np.zeros(len(kinds), np.int64)
        while True:
            kind = int(np.argmin(lengths / np.where(values == values.max(), 1, _OTHERS_SHARE)))
            colors, weights = self._task.incumbent.colors.astype(np.int32), np.empty(graph.n, np.float32)
            melt = Melt(graph.start, graph.adjacent, problem.allowed_table(), weights, colors, counts)
            for stage in kinds[kind]:
                yield from self._cool(melt, stage, lengths[kind])
            lengths[kind], values[kind] = min(2 * lengths[kind], 10**6), _value(graph, melt)

    def _cool(self, melt: Melt, stage: tuple[float, float], length: int) -> Iterator[float]:
        graph, is_soft, sweep_work = self.graph, stage is _SOFT, _sweep_work(self.problem)
        heats, count = np.linspace(*stage, length), max(5, int(_SLICE_WORK / sweep_work))
        for first in range(0, length, count):
            steering = 1 if is_soft else 1 + _STEERING * (self.pools.get(POINT, 0.5) - 0.5)
            melt.weights[:] = graph.weights / graph.weights.mean() * steering
            melt.weights[self.problem.required_mask] = _REQUIRED_WEIGHT
            before = melt.counts[1]
            sweep(
                melt, self.problem.k, heats[first : first + count], draw_noise(self._random, is_soft), is_soft
            )
            is_last = first + count >= length
            if is_soft and is_last:
                drop_clashes(graph, melt.colors)
            elif is_last or (not is_soft and _value(graph, melt) > self._task.incumbent.value):
                self._task.offer(peel_stable_sets(self.problem, melt.colors))
                self._task.spend(5 * sweep_work)
            yield (melt.counts[1] - before) / _STEPS_PER_WORK + sweep_work + 100


def _value(graph: Graph, melt: Melt) -> int:
    return int(graph.weights @ (melt.colors != UNCOLORED))


def _sweep_work(problem: Problem) -> float:
    return (problem.graph.edge_count + problem.graph.n * (10 + problem.k)) / _STEPS_PER_WORK
