"""The best of two colorings in each place where they differ."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from mkcs_exact.model.graph import UNCOLORED, Ints
from mkcs_exact.model.problem import Problem
from mkcs_exact.support.jit import kernel


@kernel
def _take_better_parts(
    start: Ints, adjacent: NDArray[np.int32], weights: Ints, own: Ints, other: Ints
) -> None:
    """Vertices switch together if either one's color in `other` is the other one's in `own`."""
    n = len(own)
    part, is_seen = np.empty(n, np.int64), np.zeros(n, np.bool_)
    for root in range(n):
        if is_seen[root] or own[root] == other[root]:
            continue
        part[0], is_seen[root] = root, True
        head, size, gain = 0, 1, 0
        while head < size:
            vertex = part[head]
            head += 1
            gain += weights[vertex] * (int(own[vertex] == UNCOLORED) - int(other[vertex] == UNCOLORED))
            for arc in range(start[vertex], start[vertex + 1]):
                neighbor = adjacent[arc]
                clashes = UNCOLORED != own[vertex] == other[neighbor]
                if not is_seen[neighbor] and (clashes or UNCOLORED != other[vertex] == own[neighbor]):
                    part[size], is_seen[neighbor] = neighbor, True
                    size += 1
        for place in range(size if gain > 0 else 0):
            own[part[place]] = other[part[place]]


def crossover(problem: Problem, own: Ints, other: Ints) -> Ints:
    """A proper coloring that is as good as both. Ties go to `own`."""
    if problem.required is not None and not (problem.value(own) and problem.value(other)):
        return max(own, other, key=problem.value).copy()
    child = own.copy()
    _take_better_parts(problem.graph.start, problem.graph.adjacent, problem.graph.weights, child, other)
    return child
