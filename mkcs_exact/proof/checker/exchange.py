"""The moves of an `exchange` step, each of which removes one vertex."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from mkcs_exact.model.graph import Ints, Mask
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
            gain += int(remaining.weights[vertex])
        if kind == "transfer":
            remaining.transfer(vertex)
        remaining.remove(vertex)
    return gain, remaining.weights


class _Remaining:
    def __init__(self, problem: Problem) -> None:
        graph, self._required = problem.graph, problem.required_mask
        self.weights, self._problem = graph.weights.copy(), problem
        # So that a hub's list need not be read: its required neighbors, and no less than all of them weigh.
        self._required_near = np.bincount(
            graph.adjacent[self._required.repeat(graph.degrees)], minlength=graph.n
        )
        self._weight_near = np.zeros(graph.n, dtype=np.int64)
        np.add.at(self._weight_near, graph.adjacent, graph.weights.repeat(graph.degrees))

    def remove(self, vertex: int) -> None:
        neighbors = self._problem.graph.neighbors(vertex)
        self._weight_near[neighbors] -= self.weights[vertex]
        if self._required[vertex]:
            self._required_near[neighbors] -= 1
        self.weights[vertex] = 0

    def check_drop(self, vertex: int, substitutes: list[int]) -> None:
        allowed, weights, required = self._problem.allowed, self.weights, self._required
        require(not required[vertex], "a required vertex is dropped")
        if allowed is not None and not allowed[vertex].any():
            return
        require(len(substitutes) == self._problem.k, "a drop does not name k substitutes")
        self._check_clique(np.array([vertex, *substitutes]))
        near = self._neighbors(vertex)
        # A required vertex is never the one that is uncolored.
        for other in (other for other in substitutes if not required[other]):
            common = near[self._are_adjacent(other, near)]
            room = weights[other] + weights[common].sum()
            is_free = room >= self._weight_near[other] or room >= weights[self._neighbors(other)].sum()
            evicts_required = self._required_near[other] > np.count_nonzero(required[common])
            require(is_free and not evicts_required, "a substitute costs more than it brings")
            fits = allowed is None or allowed[other, allowed[vertex]].all()
            require(fits, "a substitute may not take all colors of the dropped vertex")

    def transfer(self, vertex: int) -> None:
        require(self._problem.k == 1, "a transfer needs k = 1")
        near = self._neighbors(vertex)
        self._check_clique(near)
        self.weights[near] -= self.weights[vertex]
        require(
            (self.weights[near] > 0).all() and not self._required[near].any(), "a neighbor cannot give weight"
        )

    def _neighbors(self, vertex: int) -> NDArray[np.int32]:
        neighbors = self._problem.graph.neighbors(vertex)
        return neighbors[self.weights[neighbors] > 0]

    def _are_adjacent(self, vertex: int, others: NDArray[Any]) -> Mask:
        neighbors, others = self._problem.graph.neighbors(vertex), others.astype(np.int32)
        return neighbors.searchsorted(others, "right") > neighbors.searchsorted(others)

    def _check_clique(self, vertices: NDArray[Any]) -> None:
        for place, vertex in enumerate(vertices[:-1].tolist(), start=1):
            require(self._are_adjacent(vertex, vertices[place:]).all(), "a clique lacks an edge")
