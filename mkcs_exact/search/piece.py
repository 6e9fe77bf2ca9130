"""A graph that presolve could not reduce: its incumbent, its trees and the bound that they give."""

from __future__ import annotations

import hashlib
from collections.abc import Iterator

import numpy as np

from mkcs_exact.bounds.cover import clique_cover
from mkcs_exact.graph import UNCOLORED, Graph, Ints
from mkcs_exact.heuristics.greedy import peel_stable_sets
from mkcs_exact.presolve.plan import Plan, Step
from mkcs_exact.search.explore import Toolbox
from mkcs_exact.search.spool import Spool
from mkcs_exact.search.task import Incumbent, Problem
from mkcs_exact.search.tree import Tree


def fingerprint(graph: Graph, k: int) -> str:
    """Tells equal pieces within a run and its checkpoints. Nothing else is ever looked up by it."""
    digest = hashlib.sha256(f"{k},{graph.n}".encode())
    for array, layout in ((graph.start, "<i8"), (graph.adjacent, "<i4"), (graph.weights, "<i8")):
        digest.update(np.ascontiguousarray(array, dtype=layout).data)
    return digest.hexdigest()


class Piece(Plan):
    def __init__(self, problem: Problem, key: str, spool: Spool) -> None:
        graph = problem.graph
        self.problem = problem
        self.key = key
        start = peel_stable_sets(graph, problem.k) if problem.heuristics else np.full(graph.n, UNCOLORED)
        self.incumbent = Incumbent(problem, start)
        self.cover = clique_cover(graph, problem.k)
        self.trees: dict[str, Tree] = {}
        self.toolbox = Toolbox(problem)
        self.unsuited: set[str] = set()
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
        return value, max(value, min([self.cover.bound, *(tree.bound for tree in self.trees.values())]))

    def colors(self) -> Ints:
        return self.incumbent.colors

    def open_pieces(self) -> Iterator[Plan]:
        if not self.solved:
            yield self

    def offer(self, colors: Ints) -> None:
        self.incumbent.offer(peel_stable_sets(self.problem.graph, self.problem.k, colors))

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
        self.toolbox = Toolbox(self.problem)

    def prover(self) -> str | None:
        """The method that the upper bound comes from, or None if the clique cover gives it."""
        if self.cover.bound <= self.bounds()[1]:
            return None
        return min(self.trees, key=lambda name: self.trees[name].bound)

    def proof(self) -> Iterator[Step]:
        upper, prover = self.bounds()[1], self.prover()
        yield {"step": "tree", "bound": upper}
        if prover is None:
            yield self.cover.proof()
        else:
            yield from self._spool.node_proof(self.trees[prover].root_id, upper + 1)
