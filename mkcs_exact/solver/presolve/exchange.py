"""Drop a vertex whose place another can always take, in turn with peeling.

A neighbor u is a *substitute* for v if it weighs as much as v and all its neighbors outside N[v] together,
and may take all of v's colors. Where v is colored, one of k adjacent substitutes is not, and can replace v.
With one color, a vertex whose neighbors are a clique is peeled too, and its weight is taken from theirs.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from mkcs_exact.algorithms.heuristics.greedy import color_in_order
from mkcs_exact.model.graph import UNCOLORED, Ints, Mask
from mkcs_exact.model.node import Arrays
from mkcs_exact.model.problem import Constraint, Problem
from mkcs_exact.proof import steps
from mkcs_exact.proof.steps import Step
from mkcs_exact.solver.presolve.plan import Plan, PlanRecord, Reduce, Reducer, Reduction
from mkcs_exact.support.jit import inlined, kernel

PEELED, DROPPED, TRANSFERRED = range(3)
# The search for substitutes ends after so many steps an arc, and so many more for each vertex it removes.
_STEPS_PER_ARC, _STEPS_PER_MOVE = 30, 50_000
_CLIQUE_STARTS = 8


class _Remaining(NamedTuple):
    start: Ints
    adjacent: NDArray[np.int32]
    weights: Ints  # 0 for a vertex that is gone.
    allowed: Mask
    required: Mask
    marks: Ints  # Which vertex's closed neighborhood was last marked.
    links: Ints  # Scratch for counting neighbors in a clique.
    steps: Ints


@inlined
def _is_substitute(graph: _Remaining, other: int, vertex: int) -> bool:
    spare = graph.weights[other] - graph.weights[vertex]
    arc = graph.start[other]
    while spare >= 0 and arc < graph.start[other + 1]:
        evicted = graph.adjacent[arc]
        if graph.marks[evicted] != vertex and graph.weights[evicted]:
            spare = -1 if graph.required[evicted] else spare - graph.weights[evicted]
        arc += 1
    graph.steps[0] += 1 + arc - graph.start[other]
    for color in range(graph.allowed.shape[1] if spare >= 0 else 0):
        if graph.allowed[vertex, color] and not graph.allowed[other, color]:
            return False
    return spare >= 0


@inlined
def _greedy_clique(graph: _Remaining, options: Ints, first: int, most: int, clique: Ints) -> int:
    """Take `options` in a circle from `first`, as far as they are pairwise adjacent. Return how many."""
    size = 0
    for option in options:
        graph.links[option] = 0
    for turn in range(len(options)):
        option = options[(first + turn) % len(options)]
        if size < most and graph.links[option] == size:
            clique[size] = option
            size += 1
            for arc in range(graph.start[option], graph.start[option + 1]):
                graph.links[graph.adjacent[arc]] += 1
            graph.steps[0] += graph.start[option + 1] - graph.start[option]
    return size


@inlined
def _move_for(graph: _Remaining, vertex: int, k: int, colors: int, options: Ints, clique: Ints) -> int:
    """How the vertex can go, or -1. For a drop, `clique` gets the substitutes."""
    degree = count = 0
    graph.marks[vertex] = vertex
    for arc in range(graph.start[vertex], graph.start[vertex + 1]):
        graph.marks[graph.adjacent[arc]] = vertex
        if graph.weights[graph.adjacent[arc]]:
            options[degree] = graph.adjacent[arc]
            degree += 1
    graph.steps[0] += graph.start[vertex + 1] - graph.start[vertex]
    if degree < colors:
        return PEELED
    if graph.required[vertex]:
        return -1
    if colors == 0:
        return DROPPED
    heavier = k == 1
    for place in range(degree):
        other = options[place]
        heavier = heavier and graph.weights[other] > graph.weights[vertex] and not graph.required[other]
        if _is_substitute(graph, other, vertex):
            options[place], options[count] = options[count], other
            count += 1
    starts = min(count - k + 1, _CLIQUE_STARTS)
    for attempt in range(starts):
        if _greedy_clique(graph, options[:count], attempt * count // starts, k, clique) == k:
            return DROPPED
    if heavier and _greedy_clique(graph, options[:degree], np.int64(0), degree, clique) == degree:
        return TRANSFERRED
    return -1


@kernel
def _exchange(
    start: Ints,
    adjacent: NDArray[np.int32],
    weights: Ints,
    allowed: Mask,
    required: Mask,
    counts: Ints,
    k: int,
) -> tuple[Ints, Ints]:
    """Rows (vertex, move) in order, and k substitutes for each drop. `weights` become those that remain."""
    n = len(weights)
    lists = np.full((6, n + k), -1)
    queue, options, clique, urgency = lists[0], lists[1], lists[2], lists[3]
    graph = _Remaining(start, adjacent, weights, allowed, required, lists[4], lists[5], np.zeros(1, np.int64))
    moves, substitutes = np.empty((n, 2), np.int64), np.empty(len(adjacent) // 2, np.int64)
    # The urgency is 1 in the queue, and 2 if the vertex has lost a neighbor and so may substitute for others.
    for vertex in range(n):
        queue[vertex], urgency[vertex] = vertex, 1
    head, tail, made, listed = 0, n, 0, 0
    while head < tail and graph.steps[0] < _STEPS_PER_ARC * len(adjacent) + _STEPS_PER_MOVE * (made + 10):
        vertex = queue[head % n]
        head += 1
        news, urgency[vertex] = urgency[vertex] - 1, 0
        move = _move_for(graph, vertex, k, counts[vertex], options, clique)
        for arc in range(start[vertex], start[vertex + 1] if move >= 0 or news else 0):
            other = adjacent[arc]
            if weights[other]:
                weights[other] -= weights[vertex] if move == TRANSFERRED else 0
                if urgency[other] == 0:
                    queue[tail % n] = other
                    tail += 1
                urgency[other] = max(urgency[other], 2 if move >= 0 else 1)
        if move >= 0:
            moves[made, 0], moves[made, 1], weights[vertex] = vertex, move, 0
            made += 1
            for place in range(k if move == DROPPED and counts[vertex] else 0):
                substitutes[listed] = clique[place]
                listed += 1
    return moves[:made].copy(), substitutes[:listed].copy()


class Exchange(Reduction):
    name = "exchange"
    handles = Constraint.ALLOWED | Constraint.REQUIRED

    def __init__(self, problem: Problem, arrays: Arrays, reduce: Reduce) -> None:
        self._problem = problem
        self._arrays = arrays
        moves, weights = arrays["moves"], arrays["weights"]
        self._remaining, self.removed = np.flatnonzero(weights), len(moves)
        rest = problem.on(self._remaining, weights[self._remaining])
        self._rest, self._rest_has_required = reduce(rest), rest.required is not None
        self._way_back = moves[moves[:, 1] != DROPPED, 0][::-1].copy()
        # Whatever colors the rest takes, the way back adds the same weight.
        colors = np.full(len(weights), UNCOLORED)
        color_in_order(problem, self._way_back, colors)
        self._gain = problem.graph.value(colors)

    @classmethod
    def apply(cls, problem: Problem, reducer: Reducer) -> Self | None:
        graph, weights = problem.graph, problem.graph.weights.copy()
        rules = problem.allowed_table(), problem.required_mask, problem.color_counts()
        moves, substitutes = _exchange(graph.start, graph.adjacent, weights, *rules, problem.k)
        arrays = {"moves": moves, "substitutes": substitutes, "weights": weights}
        return cls(problem, arrays, reducer.reduce) if (moves[:, 1] != PEELED).any() else None

    @classmethod
    def rebuild(cls, problem: Problem, arrays: Arrays, reduce: Reduce) -> Self:
        return cls(problem, arrays, reduce)

    def records(self) -> Iterator[PlanRecord]:
        yield PlanRecord(self.name, self._arrays)
        yield from self._rest.records()

    def bounds(self) -> tuple[int, int]:
        lower, upper = (
            b + self._gain if b or not self._rest_has_required else 0 for b in self._rest.bounds()
        )
        return lower, upper

    def colors(self) -> Ints:
        colors = np.full(self._problem.graph.n, UNCOLORED)
        colors[self._remaining] = self._rest.colors()
        color_in_order(self._problem, self._way_back, colors)
        return colors

    def proof(self) -> Iterator[Step]:
        cliques = iter(self._arrays["substitutes"].reshape(-1, self._problem.k).tolist())
        has_colors = self._problem.color_counts() > 0
        yield steps.exchange(
            steps.dropped(vertex, next(cliques) if has_colors[vertex] else [])
            if move == DROPPED
            else steps.peeled(vertex, transfers=move == TRANSFERRED)
            for vertex, move in self._arrays["moves"].tolist()
        )
        yield from self._rest.proof()

    def open_pieces(self) -> Iterator[Plan]:
        return self._rest.open_pieces()

    def offer(self, colors: Ints) -> None:
        self._rest.offer(colors[self._remaining])
