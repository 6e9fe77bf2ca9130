"""Induced subgraphs, at a cost that a vertex of huge degree does not raise."""

from __future__ import annotations

from typing import Any

import numpy as np

from mkcs_exact.model.graph import Graph, Ints
from mkcs_exact.model.problem import Problem
from mkcs_exact.proof.checker.compiled import compiled, subroutine


def part_of(problem: Problem, vertices: Ints, weights: Ints | None = None) -> Problem:
    """The problem on ascending `vertices`, with their own weights or `weights`."""
    if problem.is_planning:
        return problem.on(vertices, weights)
    graph = induced(problem.graph, vertices)
    allowed, required = (
        None if rule is None else rule[vertices] for rule in (problem.allowed, problem.required)
    )
    return Problem(
        graph if weights is None else Graph(graph.start, graph.adjacent, weights),
        problem.k,
        allowed,
        required,
    )


def induced(graph: Graph, vertices: Ints) -> Graph:
    """The graph on ascending `vertices`, renumbered from 0.

    `Graph.subgraph` reads every neighbor, which takes quadratic time on many small sets that share a hub.
    """
    if len(vertices) == graph.n:
        return Graph(graph.start, graph.adjacent, graph.weights.copy())
    room = np.minimum(graph.start[vertices + 1] - graph.start[vertices], len(vertices)).sum()
    start, adjacent = np.zeros(len(vertices) + 1, dtype=np.int64), np.empty(room, dtype=np.int32)
    _intersect(graph.start, graph.adjacent, vertices, start, adjacent)
    return Graph(start, adjacent[: start[-1]], graph.weights[vertices])


@subroutine
def _find(ascending: Any, low: int, end: int, wanted: int) -> int:
    """The place of `wanted` in `ascending[low:end]`, or -1."""
    high = end
    while low < high:
        middle = (low + high) >> 1
        if ascending[middle] < wanted:
            low = middle + 1
        else:
            high = middle
    return low if low < end and ascending[low] == wanted else -1


@compiled
def _intersect(start: Ints, adjacent: Any, vertices: Ints, new_start: Ints, new_adjacent: Any) -> None:
    size, filled = len(vertices), 0
    for index in range(size):
        first, end = start[vertices[index]], start[vertices[index] + 1]
        if end - first > size:
            for place in range(size):
                if _find(adjacent, first, end, vertices[place]) >= 0:
                    new_adjacent[filled] = place
                    filled += 1
        else:
            for arc in range(first, end):
                place = _find(vertices, 0, size, adjacent[arc])
                if place >= 0:
                    new_adjacent[filled] = place
                    filled += 1
        new_start[index + 1] = filled
