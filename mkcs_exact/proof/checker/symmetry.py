"""Bounds on α_k that rest on automorphisms. They hold under any constraints, which they leave out."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from mkcs_exact.model.graph import Graph, Mask
from mkcs_exact.proof.checker.orbitals import automorphisms, orbits, theta_bound
from mkcs_exact.proof.checker.position import Position
from mkcs_exact.proof.checker.stable_search import heavy_sets
from mkcs_exact.proof.checker.steps import Proof, Steps, integer, integer_array, listed, require, vertex_set
from mkcs_exact.proof.checker.subgraphs import induced


def symmetry_proof(node: Position, step: dict[str, Any], steps: Steps) -> Proof:
    yield _limit_proof(node.graph, node.k, integer(step.get("bound"), "bound", 0, node.target - 1), steps)


def _limit_proof(graph: Graph, k: int, limit: int, steps: Steps) -> Proof:
    """That α_k is at most `limit`."""
    step = steps.next("total_weight", "orbit_theta", "heaviest_class")
    if step["step"] == "total_weight":
        require(graph.total_weight <= limit, "the graph weighs more than its limit")
    elif step["step"] == "orbit_theta":
        require(theta_bound(graph, k, step) <= limit, "the factor does not bound the graph by its limit")
    else:
        require(k > 0, "there is no color for a heaviest class")
        yield _class_proof(graph, k, limit, np.zeros(graph.n, bool), np.ones(graph.n, bool), steps)


def _class_proof(graph: Graph, k: int, limit: int, chosen: Mask, free: Mask, steps: Steps) -> Proof:
    """That no coloring above `limit` has a heaviest class that is maximal, of `chosen` and some `free`."""
    step = steps.next(
        "orbits", "not_maximal", "other_colors", "stable_search", "orbit_theta", "orbit_cliques", "average"
    )
    vertices, room = np.flatnonzero(free), limit // k - int(graph.weights[chosen].sum())
    if step["step"] == "orbits":
        yield _orbits(graph, k, limit, chosen, free, step, steps)
    elif step["step"] == "not_maximal":
        vertex = integer(step.get("vertex"), "vertex", 0, graph.n - 1)
        require(
            not (chosen | free)[[vertex, *graph.neighbors(vertex)]].any(), "the vertex cannot join the class"
        )
    elif step["step"] == "other_colors":
        rest = induced(graph, np.flatnonzero(~(chosen | free)))
        yield _limit_proof(rest, k - 1, limit - (graph.total_weight - rest.total_weight), steps)
    elif step["step"] == "stable_search":
        found = next(heavy_sets(graph, vertices, graph.weights, room + 1, 1), None)
        require(found is None, "the search finds a stable set above the limit")
    elif step["step"] == "orbit_cliques":
        require(
            _cover_bound(induced(graph, vertices), step) <= room,
            "the cliques do not bound the class by its limit",
        )
    elif step["step"] == "orbit_theta":
        bound = theta_bound(induced(graph, vertices), 1, step)
        require(bound <= room, "the factor does not bound the class by its limit")
    else:
        yield _average(induced(graph, vertices), room, step, steps)


def _orbits(
    graph: Graph, k: int, limit: int, chosen: Mask, free: Mask, step: dict[str, Any], steps: Steps
) -> Proof:
    generators = automorphisms(graph, step)
    keeps = all((members[images] == members).all() for images in generators for members in (chosen, free))
    require(keeps, "an automorphism does not keep the chosen and the free vertices")
    orbit_of = orbits(graph.n, generators)
    for vertex in integer_array(step.get("vertices"), "vertices", 0, graph.n - 1).tolist():
        require(free[vertex], "the vertex to branch on is not free")
        holding, compatible = chosen.copy(), free.copy()
        holding[vertex], compatible[vertex], compatible[graph.neighbors(vertex)] = True, False, False
        yield _class_proof(graph, k, limit, holding, compatible, steps)
        free = free & (orbit_of != orbit_of[vertex])
    yield _class_proof(graph, k, limit, chosen, free, steps)


def _cover_bound(graph: Graph, step: dict[str, Any]) -> int:
    orbit_of, scale = (
        orbits(graph.n, automorphisms(graph, step)).tolist(),
        integer(step.get("scale"), "scale", 1),
    )
    uncovered, total = [0] * graph.n, 0
    for orbit, weight in zip(orbit_of, graph.weights.tolist(), strict=True):
        uncovered[orbit] += scale * weight
    for entry in listed(step.get("cliques"), "cliques"):
        multiplier = integer(listed(entry, "a clique", 2)[0], "a multiplier", 0)
        clique = vertex_set(entry[1], "a clique", graph.n)
        require(induced(graph, clique).edge_count == math.comb(len(clique), 2), "a clique lacks an edge")
        total += multiplier
        for vertex in clique.tolist():
            uncovered[orbit_of[vertex]] -= multiplier
    return (total + sum(max(0, rest) for rest in uncovered)) // scale


def _average(graph: Graph, limit: int, step: dict[str, Any], steps: Steps) -> Proof:
    require(
        not orbits(graph.n, automorphisms(graph, step)).any(), "the automorphisms have more than one orbit"
    )
    vertices = vertex_set(step.get("vertices"), "vertices", graph.n)
    bound = integer(step.get("bound"), "bound", 0)
    require(len(vertices) and graph.n * bound // len(vertices) <= limit, "the average is above the limit")
    yield _limit_proof(induced(graph, vertices), 1, bound, steps)
