"""Colorings in one pass under capacities and separations: fill, trim, and peel what can be colored last."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from mkcs_exact.algorithms.heuristics.peeling import peel_and_label
from mkcs_exact.model.graph import UNCOLORED, Graph, Ints, Mask
from mkcs_exact.model.problem import Problem
from mkcs_exact.model.separation import Separation
from mkcs_exact.support.jit import plain_kernel


def spacing(problem: Problem) -> Separation:
    """The problem's separation, or the one that only keeps the colors of neighbors different."""
    return problem.separation or Separation(
        np.arange(problem.k), np.ones(len(problem.graph.adjacent), np.int64)
    )


def seating(problem: Problem) -> tuple[Ints, Ints]:
    """The sizes and the limits, which are all 0 without a capacity."""
    if problem.capacity is None:
        return np.zeros(problem.graph.n, np.int64), np.zeros(problem.k, np.int64)
    return problem.capacity.sizes, problem.capacity.limits


@plain_kernel
def _fill(
    start: Ints,
    adjacent: NDArray[np.int32],
    distances: Ints,
    positions: Ints,
    by_position: Ints,
    allowed: Mask,
    sizes: Ints,
    room: Ints,
    order: Ints,
    colors: Ints,
) -> None:
    k = len(room)
    blocked_for, ranks = np.full(k, -1), np.empty(k, np.int64)
    for rank in range(k):
        ranks[by_position[rank]] = rank
    for vertex in order:
        if colors[vertex] != UNCOLORED:
            continue
        for arc in range(start[vertex], start[vertex + 1]):
            taken = colors[adjacent[arc]]
            for way in range(-1, 2 if taken != UNCOLORED else -1, 2):
                rank = ranks[taken]
                while 0 <= rank < k and abs(positions[by_position[rank]] - positions[taken]) < distances[arc]:
                    blocked_for[by_position[rank]] = vertex
                    rank += way
        for color in by_position:
            is_free = blocked_for[color] != vertex and sizes[vertex] <= room[color]
            if is_free and (len(allowed) == 0 or allowed[vertex, color]):
                colors[vertex] = color
                room[color] -= sizes[vertex]
                break


def fit_in_order(problem: Problem, order: Ints, colors: Ints) -> None:
    """Give each uncolored vertex of `order` the lowest color that breaks nothing, if it has one."""
    graph, apart, (sizes, limits) = problem.graph, spacing(problem), seating(problem)
    room = limits - (0 if problem.capacity is None else problem.capacity.loads(colors))
    geometry = apart.distances, apart.positions, np.argsort(apart.positions)
    _fill(graph.start, graph.adjacent, *geometry, problem.allowed_table(), sizes, room, order, colors)


@plain_kernel
def _keep(
    start: Ints,
    adjacent: NDArray[np.int32],
    distances: Ints,
    spots: Ints,
    sizes: Ints,
    room: Ints,
    order: Ints,
    wishes: Ints,
) -> Ints:
    colors = np.full(len(wishes), UNCOLORED)
    for vertex in order:
        fits = len(room) == 0 or sizes[vertex] <= room[wishes[vertex]]
        for arc in range(start[vertex], start[vertex + 1]):
            if (
                colors[adjacent[arc]] != UNCOLORED
                and abs(spots[adjacent[arc]] - spots[vertex]) < distances[arc]
            ):
                fits = False
        if fits:
            colors[vertex] = wishes[vertex]
            if len(room):
                room[wishes[vertex]] -= sizes[vertex]
    return colors


def trimmed(problem: Problem, wishes: Ints) -> Ints:
    """A proper part of any coloring. The required vertices keep their colors first, then the heaviest."""
    graph, wishes = problem.graph, wishes.astype(np.int64)
    order = np.lexsort((graph.degrees, -graph.weights, ~problem.required_mask))
    order = order[(wishes[order] != UNCOLORED) & (wishes[order] < problem.k)]
    if problem.allowed is not None:
        order = order[problem.allowed[order, wishes[order]]]
    distances, spots = np.ones(len(graph.adjacent), np.int64), wishes.copy()
    if problem.separation is not None:
        distances, spots[order] = problem.separation.distances, problem.separation.positions[wishes[order]]
    sizes, limits = (order[:0], order[:0]) if problem.capacity is None else seating(problem)
    return _keep(graph.start, graph.adjacent, distances, spots, sizes, limits.copy(), order, wishes)


@plain_kernel
def _peel(start: Ints, adjacent: NDArray[np.int32], reach: Ints, spare: Ints) -> Ints:
    """`spare` is each vertex's number of colors, and an arc blocks `reach` of them at most."""
    queue, tail = np.empty(len(spare), np.int64), 0
    for vertex in range(len(spare)):
        for arc in range(start[vertex], start[vertex + 1]):
            spare[vertex] -= reach[arc]
        if spare[vertex] > 0:
            queue[tail] = vertex
            tail += 1
    head = 0
    while head < tail:
        for arc in range(start[queue[head]], start[queue[head] + 1]):
            spare[adjacent[arc]] += reach[arc]
            if 0 < spare[adjacent[arc]] <= reach[arc]:
                queue[tail] = adjacent[arc]
                tail += 1
        head += 1
    return queue[:tail]


def peel_separated(problem: Problem) -> tuple[Ints, Ints]:
    """As `peel_and_label`, where a neighbor blocks all the colors within its distance."""
    graph, apart = problem.graph, spacing(problem)
    distinct, kinds = np.unique(apart.distances, return_inverse=True)
    reaches = [np.ptp(apart.windows(distance), axis=0).max() for distance in distinct.tolist()]
    reach = np.array(reaches, dtype=np.int64)[kinds]
    peeled = _peel(graph.start, graph.adjacent, reach, problem.color_counts().astype(np.int64))
    labels, left = np.full(graph.n, -1), np.setdiff1d(np.arange(graph.n), peeled)
    rest = graph.subgraph(left)
    labels[left] = peel_and_label(rest.start, rest.adjacent, np.zeros(rest.n, np.int64))[1]
    return peeled, labels


def warm_up() -> None:
    problem = Problem(Graph.from_edges(2, [(0, 1)]), 2, separation=Separation(np.arange(2), np.full(2, 2)))
    fit_in_order(problem, np.arange(2), trimmed(problem, np.arange(2)))
    peel_separated(problem)
