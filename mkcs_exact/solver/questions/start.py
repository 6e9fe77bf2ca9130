"""A user's coloring, which may break anything, as a start for the search."""

from __future__ import annotations

import numpy as np

from mkcs_exact.algorithms.heuristics.greedy import color_in_order
from mkcs_exact.model.graph import UNCOLORED, Ints
from mkcs_exact.model.obstacles import blockers
from mkcs_exact.model.problem import Problem
from mkcs_exact.solver.questions.formulation import Formulation


def repaired(form: Formulation, start: Ints) -> Ints:
    """A proper coloring of `form.problem`. It keeps all of a start that breaks nothing."""
    problem, colors = form.problem, form.own_colors(start)
    colored = colors != UNCOLORED
    if problem.colors_are_interchangeable:  # The search expects no color beyond the number of vertices.
        colors[colored] = np.unique(colors[colored], return_inverse=True)[1]
    was_colored = np.zeros(problem.graph.n + 1, dtype=bool)
    was_colored[form.place_of[start != UNCOLORED]] = True
    if len(missing := np.flatnonzero(problem.required_mask & ~colored)):
        color_in_order(problem, missing, colors)
        for vertex in missing[colors[missing] == UNCOLORED].tolist():
            if not _force_in(problem, colors, vertex):
                break
    if len(displaced := np.flatnonzero(was_colored[:-1] & (colors == UNCOLORED))):
        color_in_order(problem, displaced, colors)
    return colors


def _force_in(problem: Problem, colors: Ints, vertex: int) -> bool:
    """Color the vertex where the least weight must leave for it, and nothing that is required."""
    ways = []
    for color in range(problem.k):
        leaving = _in_the_way(problem, colors, vertex, color)
        if leaving is not None and not problem.required_mask[leaving].any():
            ways.append((int(problem.graph.weights[leaving].sum()), color, leaving))
    if ways:
        _, color, leaving = min(ways, key=lambda way: way[:2])
        colors[leaving], colors[vertex] = UNCOLORED, color
    return bool(ways)


def _in_the_way(problem: Problem, colors: Ints, vertex: int, color: int) -> Ints | None:
    if problem.allowed is not None and not problem.allowed[vertex, color]:
        return None
    leaving = blockers(problem.graph, problem.separation, colors, vertex, color)[0]
    if (capacity := problem.capacity) is None:
        return leaving
    staying = np.setdiff1d(np.flatnonzero((colors == color) & (capacity.sizes > 0)), leaving)
    excess = capacity.sizes[staying].sum() + capacity.sizes[vertex] - capacity.limits[color]
    prices = problem.graph.weights[staying] / capacity.sizes[staying]
    staying = staying[np.lexsort((prices, problem.required_mask[staying]))]
    count = np.searchsorted(np.cumsum([0, *capacity.sizes[staying]]), excess)
    return None if count > len(staying) else np.concatenate([leaving, staying[:count]])
