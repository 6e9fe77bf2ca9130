"""Small seeded problems with allowed colors and required vertices, and their answers by brute force."""

import numpy as np

from mkcs_exact.model.instance import Instance
from mkcs_exact.model.problem import Problem
from tests.oracle import small_graph, stable_subsets, subset_weights


def small_problem(seed, lists=True, required=True):
    """The lists are sparse, or dense, or on few vertices, or treat some colors alike."""
    rng = np.random.default_rng(seed)
    graph, k = small_graph(seed, weighted=bool(rng.integers(2))), int(rng.integers(1, 6))
    allowed = rng.random((graph.n, k)) < rng.choice([0.5, 0.8])
    allowed[rng.random(graph.n) < rng.choice([0, 0.5, 0.85])] = True
    if rng.integers(2):
        allowed = allowed[:, rng.integers(k, size=k)]
    must = rng.random(graph.n) < rng.choice([0.15, 0.4, 0.8])
    return Problem(graph, k, allowed if lists else None, must if required else None)


def mixed_problem(seed):
    """With lists, with required vertices, or with both."""
    return small_problem(seed, lists=seed % 3 != 0, required=seed % 3 != 1)


def colorable_subsets(problem):
    """A flag for each subset of the vertices, indexed by its bit mask."""
    n = problem.graph.n
    subsets, stable = np.arange(1 << n), stable_subsets(problem.graph)
    colorable = subsets == 0
    for color in range(problem.k):
        takers = np.ones(n, dtype=bool) if problem.allowed is None else problem.allowed[:, color]
        fitting = stable & (subsets & ~as_bits(np.flatnonzero(takers)) == 0)
        maximal = fitting.copy()
        for v in range(n):
            maximal &= (subsets >> v & 1 == 1) | ~fitting[subsets | 1 << v]
        colorable = np.any([colorable[subsets & ~members] for members in np.flatnonzero(maximal)], axis=0)
    return colorable


def as_bits(vertices):
    return sum(1 << int(vertex) for vertex in vertices)


def optimal_sets(problem, weights=None):
    """The optimum, or None if the problem is infeasible, and the bit masks of the sets that reach it."""
    required = as_bits(np.flatnonzero(problem.required_mask))
    valid = np.flatnonzero(colorable_subsets(problem))
    valid = valid[valid & required == required]
    if not len(valid):
        return None, set()
    values = subset_weights(problem.graph.weights if weights is None else weights)[valid]
    return int(values.max()), set(valid[values == values.max()].tolist())


def stated(problem):
    """The problem as `solve` takes it: an instance, and the arguments for the constraints."""
    lists = () if problem.allowed is None else enumerate(problem.allowed)
    allowed = {vertex: np.flatnonzero(row).tolist() for vertex, row in lists}
    required = np.flatnonzero(problem.required_mask).tolist()
    return Instance(problem.graph, range(problem.graph.n)), {"allowed": allowed, "required": required}
