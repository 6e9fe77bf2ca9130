"""Elimination orders by least fill, and the tree decompositions that they give."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mkcs_exact.model.graph import Floats, Graph, Ints
from mkcs_exact.support.jit import inlined, kernel

_STEPS_PER_WORK, _STEPS_PER_LOOKUP = 500, 8
_TOO_WIDE = 1e18


class Elimination(NamedTuple):
    """When `order[i]` goes, it has the neighbors `separators[ends[i]:ends[i + 1]]`, which become a clique."""

    order: Ints
    ends: Ints
    separators: Ints


class _Filled(NamedTuple):
    """The graph so far. Its lists may hold vertices that are gone, and a hash set has its edges."""

    first: Ints
    length: Ints
    room: Ints
    degree: Ints  # Negative once the vertex is gone.
    lists: NDArray[np.int32]
    edges: Ints
    # A tournament over the vertices: the winner below each place, and the vertices' scores.
    winners: Ints
    scores: Floats
    counts: Ints


_LIST_END, _EDGES, _STEPS = range(3)


@inlined
def _key(u: int, v: int) -> int:
    return (min(u, v) << 32) + max(u, v)


@inlined
def _slot(graph: _Filled, u: int, v: int) -> int:
    """Where the edge is in the hash set, or would go."""
    key, mask = _key(u, v), len(graph.edges) - 1
    slot = (key * -7046029254386353131 >> 33) & mask
    while graph.edges[slot] and graph.edges[slot] != key:
        slot = (slot + 1) & mask
    return slot


@inlined
def _append(graph: _Filled, vertex: int, other: int) -> None:
    if graph.length[vertex] == graph.room[vertex]:
        end = graph.counts[_LIST_END]
        for place in range(graph.length[vertex]):
            graph.lists[end + place] = graph.lists[graph.first[vertex] + place]
        graph.first[vertex], graph.room[vertex] = end, 2 * graph.room[vertex] + 2
        graph.counts[_LIST_END] += graph.room[vertex]
    graph.lists[graph.first[vertex] + graph.length[vertex]] = other
    graph.length[vertex] += 1
    graph.degree[vertex] += 1


@inlined
def _compact(graph: _Filled, vertex: int) -> tuple[int, int]:
    """Where in `lists` the neighbors that remain begin and end."""
    first, length = graph.first[vertex], 0
    for place in range(first, first + graph.length[vertex]):
        if graph.degree[graph.lists[place]] >= 0:
            graph.lists[first + length] = graph.lists[place]
            length += 1
    graph.length[vertex] = length
    return first, first + length


@inlined
def _set_score(graph: _Filled, vertex: int, score: float) -> None:
    graph.scores[vertex] = score
    place = (vertex + len(graph.scores)) >> 1
    while place:
        left, right = graph.winners[2 * place], graph.winners[2 * place + 1]
        graph.winners[place] = left if graph.scores[left] <= graph.scores[right] else right
        place >>= 1
    graph.counts[_STEPS] += 30


@inlined
def _missing_edges(graph: _Filled, vertex: int, sizes: Floats, marks: Floats) -> float:
    """`marks` are 0 before and after. In between, they have the sizes of the neighbors so far."""
    first, end = _compact(graph, vertex)
    neighbors, missing, so_far = graph.lists[first:end], 0.0, 0.0
    for i in range(len(neighbors)):
        own, joined = np.int64(neighbors[i]), 0.0
        if graph.length[own] < _STEPS_PER_LOOKUP * i:
            for other in graph.lists[graph.first[own] : graph.first[own] + graph.length[own]]:
                joined += marks[np.uint32(other)]
        else:
            for other in neighbors[:i]:
                joined += sizes[other] * (graph.edges[_slot(graph, own, np.int64(other))] != 0)
        graph.counts[_STEPS] += 10 + min(graph.length[own], _STEPS_PER_LOOKUP * i)
        missing += sizes[own] * max(0.0, so_far - joined)
        marks[own], so_far = sizes[own], so_far + sizes[own]
    for own in neighbors:
        marks[own] = 0
    return missing


@kernel
def _eliminate(
    start: Ints,
    adjacent: NDArray[np.int32],
    sizes: Floats,
    noise: Floats,
    delays: Floats,
    widest: int,
    slots: int,
) -> tuple[Ints, Ints, Ints, int]:
    n = len(sizes)
    rows, counts = np.zeros((7, n + 1), np.int64), np.zeros(3, np.int64)
    lists, winners = np.empty(5 * slots + 8 * n, np.int32), np.zeros(2 * n, np.int64)
    graph = _Filled(
        rows[0], rows[1], rows[2], rows[3], lists, np.zeros(slots, np.int64), winners, np.zeros(n), counts
    )
    order, ends, is_stale, separators = rows[4], rows[5], rows[6], np.empty(slots // 2, np.int64)
    marks = np.zeros(n)
    for place in range(2 * n - 1, 0, -1):
        winners[place] = place - n if place >= n else winners[2 * place]
    for vertex in range(n):
        is_stale[vertex] = 1
        for arc in range(start[vertex], start[vertex + 1]):
            other = np.int64(adjacent[arc])
            _append(graph, vertex, other)
            graph.edges[_slot(graph, vertex, other)] = _key(vertex, other)
    counts[_EDGES], done = len(adjacent) // 2, 0
    while done < n:
        # A score is renewed only when its vertex comes up, so a stale one is set to come up at once.
        vertex = winners[1]
        if is_stale[vertex]:
            is_stale[vertex], score = 0, _TOO_WIDE
            if graph.degree[vertex] <= widest:
                score = _missing_edges(graph, vertex, sizes, marks) + 0.01 * graph.degree[vertex]
                score = score * noise[vertex] + delays[vertex]
            _set_score(graph, vertex, score)
            continue
        if graph.degree[vertex] > widest or counts[_EDGES] + widest * widest > slots // 2:
            break
        first, end = _compact(graph, vertex)
        neighbors = lists[first:end]
        order[done], ends[done + 1], graph.degree[vertex] = vertex, ends[done] + len(neighbors), -1
        _set_score(graph, vertex, np.inf)
        for i in range(len(neighbors)):
            other = separators[ends[done] + i] = np.int64(neighbors[i])
            graph.degree[other] -= 1
            for earlier in separators[ends[done] : ends[done] + i]:
                slot = _slot(graph, other, earlier)
                if not graph.edges[slot]:
                    graph.edges[slot] = _key(other, earlier)
                    counts[_EDGES] += 1
                    _append(graph, other, earlier)
                    _append(graph, earlier, other)
            is_stale[other] = 1
            _set_score(graph, other, delays[other] - 1)
        counts[_STEPS] += _STEPS_PER_LOOKUP * len(neighbors) ** 2 // 2
        done += 1
    return order[:done].copy(), ends[: done + 1].copy(), separators[: ends[done]].copy(), counts[_STEPS]


def eliminate(
    graph: Graph, sizes: Floats, noise: Floats, delays: Floats, widest: int
) -> tuple[Elimination, int]:
    """Eliminate vertices while one has at most `widest` neighbors. Return the work too.

    A missing edge counts the product of its ends' `sizes`, and a vertex's count is multiplied by its `noise`.
    Then its delay is added.
    """
    most_edges = min(3 * graph.edge_count + 5 * graph.n, graph.n * widest + graph.edge_count)
    slots = 1 << (2 * (most_edges + widest * widest)).bit_length()
    order, ends, separators, steps = _eliminate(
        graph.start, graph.adjacent, sizes, noise, delays, widest, slots
    )
    return Elimination(order, ends, separators), 20 + (steps + 20 * len(graph.adjacent)) // _STEPS_PER_WORK
