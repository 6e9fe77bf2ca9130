"""The moves of an `exchange` step, each of which removes one vertex."""

from __future__ import annotations

import itertools
from typing import Any

import numpy as np

from mkcs_exact.model.graph import Ints
from mkcs_exact.model.problem import Problem
from mkcs_exact.proof.checker.steps import integer, integers, listed, require


def after_moves(problem: Problem, moves: Any) -> tuple[int, Ints]:
    """The weight that the moves have set aside, and the weights that remain. A removed vertex has 0."""
    remaining, gain = _Remaining(problem), 0
    for move in listed(moves, "moves"):
        require(len(listed(move, "a move")) >= 2, "a move names no vertex")
        named = [
            integer(vertex, "a vertex", 0, problem.graph.n - 1) for vertex in integers(move[1:], "a move")
        ]
        require(all(remaining.weights[vertex] for vertex in named), "a move names a removed vertex")
        kind, vertex = move[0], named[0]
        require(kind in ("peel", "transfer", "drop"), "a move is none of peel, transfer and drop")
        if kind == "drop":
            remaining.check_drop(vertex, named[1:])
        else:
            gain += remaining.weights[vertex]
        if kind == "transfer":
            remaining.transfer(vertex)
        remaining.weights[vertex] = 0
    return gain, np.array(remaining.weights, dtype=np.int64)


class _Remaining:
    def __init__(self, problem: Problem) -> None:
        self.weights: list[int] = problem.graph.weights.tolist()
        self._problem = problem
        self._required = set(np.flatnonzero(problem.required_mask).tolist())

    def check_drop(self, vertex: int, substitutes: list[int]) -> None:
        allowed = self._problem.allowed
        require(vertex not in self._required, "a required vertex is dropped")
        if allowed is not None and not allowed[vertex].any():
            return
        require(len(substitutes) == self._problem.k, "a drop does not name k substitutes")
        around = self._check_clique([vertex, *substitutes])
        for other in substitutes:
            evicted = around[other] - around[vertex] - {vertex}
            spare = self.weights[other] - self.weights[vertex] - sum(self.weights[v] for v in evicted)
            require(spare >= 0 and not evicted & self._required, "a substitute costs more than it brings")
            fits = allowed is None or allowed[other, allowed[vertex]].all()
            require(fits, "a substitute may not take all colors of the dropped vertex")

    def transfer(self, vertex: int) -> None:
        require(self._problem.k == 1, "a transfer needs k = 1")
        neighbors = self._neighbors(vertex)
        self._check_clique(list(neighbors))
        for other in neighbors:
            self.weights[other] -= self.weights[vertex]
            require(self.weights[other] > 0 and other not in self._required, "a neighbor cannot give weight")

    def _neighbors(self, vertex: int) -> set[int]:
        return {other for other in self._problem.graph.neighbors(vertex).tolist() if self.weights[other]}

    def _check_clique(self, vertices: list[int]) -> dict[int, set[int]]:
        around = {vertex: self._neighbors(vertex) for vertex in vertices}
        require(all(u in around[v] for u, v in itertools.combinations(vertices, 2)), "a clique lacks an edge")
        return around
