"""The moves of a `rewrite` step. None lowers α_k by more than what it sets aside."""

from __future__ import annotations

from typing import Any

import numpy as np

from mkcs_exact.model.graph import MAX_TOTAL_WEIGHT, Graph
from mkcs_exact.proof.checker.replacing import Sketch, greatest_difference
from mkcs_exact.proof.checker.steps import integer, integers, listed, require

MAX_BORDER, MAX_SKETCH, MAX_DEPTH = 6, 64, 64


def rewritten(graph: Graph, k: int, moves: Any) -> tuple[int, Graph]:
    """The weight that the moves have set aside, and the graph that remains. Weights of 0 count as gone."""
    draft, gain = _Draft(graph, k), 0
    for move in listed(moves, "moves"):
        kind = listed(move, "a move")[0] if move else ""
        require(type(kind) is str and kind in _MOVES and len(move) >= 2, "a move is of no known kind")
        require(k == 1 or kind in ("peel", "replace"), f"a move {kind} needs k = 1")
        gain += _MOVES[kind](draft, move[1], move[2:])
    return gain, draft.graph()


class _Neighbors(dict[int, set[int]]):
    """Each vertex's remaining neighbors. They are read from the graph when they are first needed."""

    def __init__(self, graph: Graph, weights: list[int]) -> None:
        self._graph, self._weights = graph, weights

    def __missing__(self, vertex: int) -> set[int]:
        listed_here = self._graph.neighbors(vertex).tolist() if vertex < self._graph.n else []
        self[vertex] = {other for other in listed_here if self._weights[other]}
        return self[vertex]


class _Draft:
    """No edge is ever removed, but with one of its ends."""

    def __init__(self, graph: Graph, k: int) -> None:
        self.k, self.weights = k, graph.weights.tolist()
        self.near = _Neighbors(graph, self.weights)
        self._first_edges, self._added_ends = graph.edges(), list[int]()

    def graph(self) -> Graph:
        require(sum(self.weights) <= MAX_TOTAL_WEIGHT, "the rewritten graph weighs too much")
        weights = np.array(self.weights, dtype=np.int64)
        remains = weights > 0
        edges = np.vstack([self._first_edges, np.array(self._added_ends, dtype=np.int64).reshape(-1, 2)])
        renumbered = (np.cumsum(remains) - 1)[edges[remains[edges].all(axis=1)]]
        return Graph.from_edges(int(remains.sum()), renumbered, weights[remains])

    def peel(self, vertex: Any, _: list[Any]) -> int:
        weight = self.weights[self._vertex(vertex)]
        self._weigh(vertex, 0)
        return weight

    def twin(self, vertex: Any, rest: list[Any]) -> int:
        vertex, twin = self._vertices([vertex, *listed(rest, "a twin", 1)])
        require(self.near[twin] <= self.near[vertex], "a twin has a neighbor of its own")
        self.weights[twin] += self.peel(vertex, [])
        return 0

    def unconfined(self, vertex: Any, swaps: list[Any]) -> int:
        excluded = set(self.near[self._vertex(vertex)])
        for number, swap in enumerate(swaps, start=1):
            substitute, *forced = self._vertices(listed(swap, "a swap", 1 if number == len(swaps) else 2))
            evicted = self.near[substitute].difference(excluded, forced)
            is_free = self.weights[substitute] >= sum(self.weights[other] for other in evicted)
            require(substitute in excluded and is_free, "a substitute costs more than it brings")
            excluded.update(*(self.near[other] for other in forced))
        require(swaps, "a vertex is called unconfined without a swap")
        self._weigh(vertex, 0)
        return 0

    def struction(self, vertex: Any, groups: list[Any]) -> int:
        weights, near = self.weights, self.near
        weight, around = weights[self._vertex(vertex)], set(near[vertex])
        sets = [frozenset(self._vertices(listed(group, "a set")[1:])) for group in groups]
        order = sorted(around, key=lambda other: (weights[other], other), reverse=True)
        self._find_heavy_sets(frozenset(), order, weight, set(sets))
        # All is read from the graph as it was, before a member becomes a new vertex.
        news: dict[int, tuple[int, set[int]]] = {}
        for group, members in zip(groups, sets, strict=True):
            surplus = sum(weights[member] for member in members) - weight
            require(members <= around and surplus > 0, "a set of a struction is not of heavy neighbors")
            new = integer(group[0], "a new vertex", 0)
            require(new not in news and (new in members or new == self._add()), "a new vertex is misnamed")
            news[new] = surplus, set().union(*(near[member] for member in members if member != new))
        for other in [vertex, *(around - news.keys())]:
            self._weigh(other, 0)
        for new, (surplus, inherited) in news.items():
            weights[new] = surplus
            for other in (inherited - around - {vertex}) | (news.keys() - {new}):
                self._link(new, other)
        return weight

    def replace(self, border: Any, rest: list[Any]) -> int:
        inner, weights, edges = listed(rest, "a replacement", 3)
        old = self._vertices(listed(border, "a border") + listed(inner, "a part"))
        fits = len(border) <= min(MAX_BORDER, len(integers(weights, "weights")))
        require(fits and max(len(old), len(weights)) <= MAX_SKETCH, "a replacement has the wrong size")
        require(min(weights, default=0) >= 0, "a replacement has a negative weight")
        inside = set(old)
        require(all(self.near[vertex] <= inside for vertex in inner), "a part has a neighbor off its border")
        before, new = self._sketch(old), border + [self._add() for _ in weights[len(border) :]]
        for edge in listed(edges, "edges"):
            one, other = (integer(end, "an end", 0, len(new) - 1) for end in listed(edge, "an edge", 2))
            require(one != other, "an edge is a loop")
            self._link(new[one], new[other])
        for vertex, weight in zip(inner + new, [0] * len(inner) + weights, strict=True):
            self._weigh(vertex, weight)
        return greatest_difference(before, self._sketch(new), len(border), min(self.k, MAX_SKETCH))

    def _find_heavy_sets(
        self, chosen: frozenset[int], candidates: list[int], missing: int, listed_sets: set[frozenset[int]]
    ) -> None:
        require(missing >= 0 or chosen in listed_sets, "a struction leaves out a heavy set")
        require(len(chosen) <= MAX_DEPTH, "a set of a struction is too large")
        reach = sum(self.weights[other] for other in candidates)
        for place, first in enumerate(candidates):
            if reach <= missing:
                break
            later = [other for other in candidates[place + 1 :] if other not in self.near[first]]
            self._find_heavy_sets(chosen | {first}, later, missing - self.weights[first], listed_sets)
            reach -= self.weights[first]

    def _sketch(self, vertices: list[int]) -> Sketch:
        return tuple(
            (self.weights[vertex], sum(1 << at for at in range(place) if vertices[at] in self.near[vertex]))
            for place, vertex in enumerate(vertices)
        )

    def _vertex(self, value: Any) -> int:
        vertex = integer(value, "a vertex", 0, len(self.weights) - 1)
        require(self.weights[vertex], "a move names a removed vertex")
        return vertex

    def _vertices(self, values: list[Any]) -> list[int]:
        require(len(set(map(self._vertex, values))) == len(values), "a move names a vertex twice")
        return values

    def _add(self) -> int:
        self.weights.append(0)
        return len(self.weights) - 1

    def _link(self, one: int, other: int) -> None:
        self.near[one].add(other)
        self.near[other].add(one)
        self._added_ends += one, other

    def _weigh(self, vertex: int, weight: int) -> None:
        self.weights[vertex] = weight
        if not weight:
            for other in self.near[vertex]:
                self.near.get(other, set()).discard(vertex)
            self.near[vertex] = set()


_MOVES = {
    "peel": _Draft.peel,
    "twin": _Draft.twin,
    "unconfined": _Draft.unconfined,
    "struction": _Draft.struction,
    "replace": _Draft.replace,
}
