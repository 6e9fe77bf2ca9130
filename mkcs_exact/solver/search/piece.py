"""A graph that presolve could not reduce: its incumbent, its trees and the bound that they give."""

from __future__ import annotations

from collections.abc import Callable, Iterator

import numpy as np

from mkcs_exact.algorithms.heuristics.greedy import peel_stable_sets
from mkcs_exact.algorithms.ranks.clique_cover import clique_cover
from mkcs_exact.model.graph import UNCOLORED, Ints
from mkcs_exact.model.problem import Problem
from mkcs_exact.proof import steps
from mkcs_exact.solver.presolve.plan import PIECE, Plan, PlanRecord
from mkcs_exact.solver.search.explore import MethodCache
from mkcs_exact.solver.search.spool import Spool
from mkcs_exact.solver.search.task import Incumbent, Settings
from mkcs_exact.solver.search.tree import Tree


class Piece(Plan):
    def __init__(
        self, problem: Problem, settings: Settings, key: str, spool: Spool, stop: Callable[[], bool] = bool
    ) -> None:
        graph = problem.graph
        self.problem = problem
        self.key = key
        self.incumbent = Incumbent(problem, np.full(graph.n, UNCOLORED))
        if settings.heuristics:
            self.offer(self.incumbent.colors)
        self.cover = clique_cover(graph, problem.k, stop)
        self.trees: dict[str, Tree] = {}
        self.methods = MethodCache(problem, settings, {})
        # The piece's work when the incumbent last improved, and what methods expect of their bounds.
        self.improved_at = 0
        self.forecasts: dict[str, float] = {}
        self._best_forecasts: dict[str, float] = {}
        self._noted_value = 0
        self._spool = spool

    @property
    def work(self) -> int:
        return sum(tree.work for tree in self.trees.values())

    def bounds(self) -> tuple[int, int]:
        value = self.incumbent.value
        upper = self._proved_bound()
        return value, upper if upper >= self.incumbent.floor else 0

    def colors(self) -> Ints:
        return self.incumbent.colors

    def open_pieces(self) -> Iterator[Plan]:
        if not self.solved:
            yield self

    def offer(self, colors: Ints) -> None:
        self.incumbent.offer(peel_stable_sets(self.problem, colors))

    def records(self) -> Iterator[PlanRecord]:
        yield PlanRecord(PIECE, {})

    def note_progress(self, method: str, forecast: float | None) -> None:
        if self.incumbent.value > self._noted_value:
            self._noted_value, self.improved_at = self.incumbent.value, self.work
            # A method that gave up on the old target may do well on the new one.
            self.forecasts |= self._best_forecasts
        if forecast is not None:
            self.forecasts[method] = forecast
            self._best_forecasts[method] = min(forecast, self._best_forecasts.get(method, forecast))

    def release(self) -> None:
        """Free what only an unsolved piece needs."""
        self.methods = MethodCache(self.problem, self.methods.settings, {})

    def prover(self) -> str | None:
        """The method that the upper bound comes from, or None if the clique cover gives it."""
        if self.cover.bound <= self._proved_bound():
            return None
        return min(self.trees, key=lambda name: self.trees[name].bound)

    def proof(self) -> Iterator[steps.Step]:
        upper, prover = self._proved_bound(), self.prover()
        yield steps.tree(upper)
        if prover is None:
            yield self.cover.proof()
        else:
            yield from self._spool.node_proof(self.trees[prover].root_id, upper + 1)

    def _proved_bound(self) -> int:
        least = min([self.cover.bound, *(tree.bound for tree in self.trees.values())])
        return max(self.incumbent.value, self.incumbent.floor - 1, least)
