"""Automorphisms as a step gives them, their orbits, and θ³ with a matrix that is averaged over them."""

from __future__ import annotations

from typing import Any

import numpy as np

from mkcs_exact.model.graph import Graph, Ints
from mkcs_exact.proof.checker.compiled import compiled
from mkcs_exact.proof.checker.steps import integer, integer_array, integers, listed, require

# The orbits on pairs take four bytes for each pair.
MAX_VERTICES = 2**14


def automorphisms(graph: Graph, step: dict[str, Any]) -> list[Ints]:
    checked = []
    for entry in listed(step.get("automorphisms"), "automorphisms"):
        images = integer_array(entry, "an automorphism", 0, graph.n - 1, graph.n)
        require(len(np.unique(images)) == graph.n, "an automorphism is not a permutation")
        require((graph.weights[images] == graph.weights).all(), "an automorphism changes a weight")
        require(_keeps_edges(graph.start, graph.adjacent, images), "an automorphism does not keep the edges")
        checked.append(images)
    return checked


def orbits(n: int, permutations: list[Ints]) -> Any:
    """The least vertex of each vertex's orbit."""
    least = np.arange(n, dtype=np.int32)
    for images in permutations:
        _join(least, 0, images)
    _flatten(least)
    return least


def theta_bound(graph: Graph, k: int, step: dict[str, Any]) -> int:
    """What `orbit_theta` proves of α_k."""
    n = graph.n
    require(n <= MAX_VERTICES, f"orbit_theta is limited to {MAX_VERTICES:,} vertices")
    scale, rows = integer(step.get("scale"), "scale", 1), listed(step.get("factor"), "factor", n + 1)
    width = len(listed(rows[0], "a row of the factor"))
    factor = np.array([integers(row, "a row of the factor", width) for row in rows], dtype=object)
    corner, factor = factor[0], factor[1:]
    # The pair (u, v) has the number u n + v.
    least = np.arange(n * n, dtype=np.int32)
    for images in automorphisms(graph, step):
        for vertex in range(n):
            _join(least, vertex * n, images[vertex] * n + images)
    _flatten(least)
    # Every term is `scale` times its value in the formula.
    sums: dict[int, int] = {}
    for vertex, names in enumerate(least.reshape(n, n)):
        terms = factor @ factor[vertex]
        terms[vertex] += scale * int(graph.weights[vertex]) + 2 * (corner @ factor[vertex])
        terms[graph.neighbors(vertex)] = 0
        for name, term in zip(names.tolist(), terms.tolist(), strict=True):
            sums[name] = sums.get(name, 0) + term
    return (k * (corner @ corner) + sum(max(0, total) for total in sums.values())) // scale


@compiled
def _keeps_edges(start: Ints, adjacent: Any, images: Ints) -> bool:
    neighbor_of = np.full(len(images), -1)
    for vertex, image in enumerate(images):
        for arc in range(start[image], start[image + 1]):
            neighbor_of[adjacent[arc]] = image
        for arc in range(start[vertex], start[vertex + 1]):
            if neighbor_of[images[adjacent[arc]]] != image:
                return False
    return True


@compiled
def _join(parents: Any, first: int, others: Ints) -> None:
    """Join the set of `first + i` with that of `others[i]`. No parent is greater than its child."""
    for index in range(len(others)):
        one, other = first + index, others[index]
        while parents[one] != parents[other]:
            if parents[one] < parents[other]:
                one, other = other, one
            # Rem's algorithm: hang the branch with the greater parent on the other, and go on above it.
            above, parents[one] = parents[one], parents[other]
            one = above


@compiled
def _flatten(parents: Any) -> None:
    for member in range(len(parents)):
        parents[member] = parents[parents[member]]
