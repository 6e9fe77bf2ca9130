"""The search for the moves of the rule `exchange`."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mkcs_exact.model.graph import Ints, Mask
from mkcs_exact.model.node import Arrays
from mkcs_exact.model.problem import Problem
from mkcs_exact.solver.presolve.edits import has_edge
from mkcs_exact.support.jit import inlined, kernel

PEELED, DROPPED, TRANSFERRED = range(3)
# The search ends after so many steps an arc, and so many more for each vertex it removes.
_STEPS_PER_ARC, _STEPS_PER_MOVE, _STEPS_BETWEEN_PAUSES = 30, 50_000, 10_000_000
# A list is searched for some vertices, and not read, if it is this many times longer than they are.
_STEPS_PER_SEARCH = 16
_CLIQUE_STARTS = 8
# The places in `_Remaining.counts`.
_STEPS, _HEAD, _TAIL, _MADE, _LISTED = range(5)


class _Remaining(NamedTuple):
    start: Ints
    adjacent: NDArray[np.int32]
    weights: Ints  # 0 for a vertex that is gone.
    allowed: Mask
    required: Mask
    weight_near: Ints  # No less than the neighbors weigh: a transfer leaves it as it is.
    required_near: Ints
    marks: Ints  # Which vertex's closed neighborhood was last marked.
    links: Ints  # Scratch for counting neighbors in a clique.
    counts: Ints


def find_moves(problem: Problem, stop: Callable[[], bool]) -> Arrays:
    """Rows (vertex, move) in order, k substitutes for each drop, and the weights that remain."""
    graph, n, k = problem.graph, problem.graph.n, problem.k
    arrays = graph.start, graph.adjacent, graph.weights.copy(), problem.allowed_table(), problem.required_mask
    sums, scratch, counts = np.zeros((2, n), np.int64), np.full((2, n), -1), np.array([0, 0, n, 0, 0])
    remaining = _Remaining(*arrays, sums[0], sums[1], scratch[0], scratch[1], counts)
    _add_up_neighbors(remaining)
    moves, substitutes = np.empty((n, 2), np.int64), np.empty(graph.edge_count, np.int64)
    queue, urgency, color_counts = np.arange(n), np.ones(n, np.int64), problem.color_counts()
    while counts[_HEAD] < counts[_TAIL] and not stop():
        allowance = _STEPS_PER_ARC * len(graph.adjacent) + _STEPS_PER_MOVE * (counts[_MADE] + 10)
        if counts[_STEPS] >= allowance:
            break
        end = int(min(allowance, counts[_STEPS] + _STEPS_BETWEEN_PAUSES))
        _advance(remaining, color_counts, k, queue, urgency, moves, substitutes, end)
    found = {"moves": moves[: counts[_MADE]].copy(), "substitutes": substitutes[: counts[_LISTED]].copy()}
    return found | {"weights": remaining.weights}


@kernel
def _add_up_neighbors(graph: _Remaining) -> None:
    for vertex in range(len(graph.weights)):
        for arc in range(graph.start[vertex], graph.start[vertex + 1]):
            graph.weight_near[vertex] += graph.weights[graph.adjacent[arc]]
            graph.required_near[vertex] += graph.required[graph.adjacent[arc]]


@inlined
def _is_hub(graph: _Remaining, vertex: int, questions: int) -> bool:
    """Whether it is quicker to search its list so many times than to read it. Counts the steps if so."""
    is_hub = graph.start[vertex + 1] - graph.start[vertex] > _STEPS_PER_SEARCH * questions
    graph.counts[_STEPS] += _STEPS_PER_SEARCH * questions if is_hub else 0
    return is_hub


@inlined
def _is_substitute(graph: _Remaining, other: int, vertex: int, neighbors: Ints) -> bool:
    if graph.required[other]:
        return True
    spare = graph.weights[other] - graph.weights[vertex]
    if spare >= 0 and _is_hub(graph, other, len(neighbors)):
        spare, required = graph.weights[other] - graph.weight_near[other], graph.required_near[other]
        for common in neighbors:
            if has_edge(graph.start, graph.adjacent, other, common):
                spare, required = spare + graph.weights[common], required - graph.required[common]
        spare = -1 if required else spare
    else:
        arc = graph.start[other]
        while spare >= 0 and arc < graph.start[other + 1]:
            evicted = graph.adjacent[arc]
            if graph.marks[evicted] != vertex and graph.weights[evicted]:
                spare = -1 if graph.required[evicted] else spare - graph.weights[evicted]
            arc += 1
        graph.counts[_STEPS] += 1 + arc - graph.start[other]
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
            if _is_hub(graph, option, len(options)):
                for other in options:
                    graph.links[other] += has_edge(graph.start, graph.adjacent, option, other)
            else:
                for arc in range(graph.start[option], graph.start[option + 1]):
                    graph.links[graph.adjacent[arc]] += 1
                graph.counts[_STEPS] += graph.start[option + 1] - graph.start[option]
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
    graph.counts[_STEPS] += graph.start[vertex + 1] - graph.start[vertex]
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
        if _is_substitute(graph, other, vertex, options[:degree]):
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
def _advance(
    graph: _Remaining,
    colors: Ints,
    k: int,
    queue: Ints,
    urgency: Ints,
    moves: Ints,
    substitutes: Ints,
    end: int,
) -> None:
    """The urgency is 1 in the queue, and 2 if the vertex has lost a neighbor and may now be a substitute."""
    weights, counts, n = graph.weights, graph.counts, len(queue)
    options, clique = np.empty(n, np.int64), np.empty(n, np.int64)
    while counts[_HEAD] < counts[_TAIL] and counts[_STEPS] < end:
        vertex = queue[counts[_HEAD] % n]
        counts[_HEAD] += 1
        news, urgency[vertex] = urgency[vertex] - 1, 0
        move = _move_for(graph, vertex, k, colors[vertex], options, clique)
        for arc in range(graph.start[vertex], graph.start[vertex + 1] if move >= 0 or news else 0):
            other = graph.adjacent[arc]
            if weights[other]:
                weights[other] -= weights[vertex] if move == TRANSFERRED else 0
                if move >= 0:
                    graph.weight_near[other] -= weights[vertex]
                    graph.required_near[other] -= graph.required[vertex]
                if urgency[other] == 0:
                    queue[counts[_TAIL] % n] = other
                    counts[_TAIL] += 1
                urgency[other] = max(urgency[other], 2 if move >= 0 else 1)
        if move >= 0:
            moves[counts[_MADE], 0], moves[counts[_MADE], 1], weights[vertex] = vertex, move, 0
            counts[_MADE] += 1
            for place in range(k if move == DROPPED and colors[vertex] else 0):
                substitutes[counts[_LISTED]] = clique[place]
                counts[_LISTED] += 1
