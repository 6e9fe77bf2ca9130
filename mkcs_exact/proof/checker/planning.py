"""Proofs under a capacity or a separation. Other steps see such a problem only without the two."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from mkcs_exact.model.graph import Ints, Mask
from mkcs_exact.model.problem import Problem
from mkcs_exact.proof.checker.position import DROPPED, UNDECIDED
from mkcs_exact.proof.checker.separations import bound_by_cores
from mkcs_exact.proof.checker.steps import Proof, Steps, integer, listed, require

PLANNING_STEPS = ("place", "seats", "separations")


def plain(problem: Problem) -> Problem:
    return (
        Problem(problem.graph, problem.k, problem.allowed, problem.required)
        if problem.is_planning
        else problem
    )


def relaxed(problem: Problem, step: dict[str, Any]) -> Problem:
    """A problem that has a coloring for each of this one's, of the same vertices."""
    graph, k, required, apart = problem.graph, problem.k, problem.required, problem.separation
    if step.get("constraint") == "capacity":
        require(problem.capacity is not None, "the proof needs a capacity")
        lists = _options(problem, np.full(graph.n, UNDECIDED))
        vertices = np.flatnonzero(lists.any(axis=1) | problem.required_mask)
        return Problem(graph, k, lists, required, None, apart).on(vertices)
    require(step.get("constraint") == "separation", "only a capacity or a separation can be relaxed")
    require(apart is not None, "the proof needs a separation")
    assert apart is not None
    # A band's colors are nearer to each other than any two neighbors may be.
    bands: list[list[int]] = []
    least = apart.distances.min()
    for color in np.argsort(apart.positions).tolist():
        if not bands or apart.positions[color] - apart.positions[bands[-1][0]] >= least:
            bands.append([])
        bands[-1].append(color)
    allowed = problem.allowed
    merged = None if allowed is None else np.column_stack([allowed[:, band].any(axis=1) for band in bands])
    return Problem(graph, len(bands), merged, required)


def planning_proof(problem: Problem, colors: Ints, target: int, steps: Steps) -> Proof:
    """No valid coloring that extends `colors` reaches the target."""
    step = steps.next(*PLANNING_STEPS)
    if step["step"] == "separations":
        require(bound_by_cores(problem, step) < target, "the cores do not bound the node below the target")
    elif step["step"] == "seats":
        require(
            _seats_bound(problem, colors, step) < target, "the seats do not bound the node below the target"
        )
    else:
        vertex = integer(step.get("vertex"), "vertex", 0, problem.graph.n - 1)
        require(colors[vertex] == UNDECIDED, "the vertex to branch on is not undecided")
        for color in _branches(problem, colors, vertex):
            colors[vertex] = color
            yield planning_proof(problem, colors, target, steps)
        colors[vertex] = UNDECIDED


def _sizes_and_room(problem: Problem, colors: Ints) -> tuple[Ints, Ints]:
    if problem.capacity is None:
        return np.zeros(problem.graph.n, dtype=np.int64), np.zeros(problem.k, dtype=np.int64)
    sizes, room = problem.capacity.sizes, problem.capacity.limits.copy()
    np.subtract.at(room, colors[colors >= 0], sizes[colors >= 0])
    return sizes, room


def _options(problem: Problem, colors: Ints) -> Mask:
    """For each vertex and color, whether the vertex is undecided and can take it now."""
    graph, apart, (sizes, room) = problem.graph, problem.separation, _sizes_and_room(problem, colors)
    options = (colors == UNDECIDED)[:, None] & (sizes[:, None] <= room)
    for vertex in np.flatnonzero(colors >= 0).tolist():
        options[graph.neighbors(vertex), colors[vertex]] = False
        if apart is not None:
            distances = apart.distances[graph.start[vertex] : graph.start[vertex + 1], None]
            options[graph.neighbors(vertex)] &= (
                abs(apart.positions - apart.positions[colors[vertex]]) >= distances
            )
    return options if problem.allowed is None else options & problem.allowed


def _branches(problem: Problem, colors: Ints, vertex: int) -> list[int]:
    """Without a separation, only the first of the unused colors with the same takers and the same room."""
    in_use, room, first = set(colors.tolist()), _sizes_and_room(problem, colors)[1], dict[Any, int]()
    for color in np.flatnonzero(_options(problem, colors)[vertex]).tolist():
        likeness = room[color], None if problem.allowed is None else problem.allowed[:, color].tobytes()
        first.setdefault(color if color in in_use or problem.separation is not None else likeness, color)
    return [*first.values(), *([] if problem.required_mask[vertex] else [DROPPED])]


def _seats_bound(problem: Problem, colors: Ints, step: dict[str, Any]) -> int:
    """Each seat is paid for at the price, and each vertex adds its weight less the price of its seats."""
    least, fraction = integer(step.get("least"), "least", 0), listed(step.get("price"), "price", 2)
    price, per = integer(fraction[0], "a price", 0), integer(fraction[1], "a price's denominator", 1)
    options, (sizes, room) = _options(problem, colors), _sizes_and_room(problem, colors)
    is_live, required = options.any(axis=1), problem.required_mask & (colors == UNDECIDED)
    if least:
        needs, seats = np.array([int(size >= least) for size in sizes.tolist()]), 0
        for takers, free in zip(options.T, room.tolist(), strict=True):
            seats += int((np.sort(sizes[takers & (needs > 0)]).cumsum() <= free).sum())
    else:
        needs, grain = sizes, math.gcd(*sizes[is_live].tolist()) or 1
        seats = sum(most - most % grain for most in np.minimum(room, sizes @ options).tolist())
    if (required & ~is_live).any() or int(needs[required].sum()) > seats:
        return -1
    weights, total = problem.graph.weights, price * seats
    for vertex in np.flatnonzero(is_live).tolist():
        gain = per * int(weights[vertex]) - price * int(needs[vertex])
        total += gain if gain > 0 or required[vertex] else 0
    return int(weights[colors >= 0].sum()) + total // per
