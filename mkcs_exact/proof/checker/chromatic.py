"""Proofs that k colors cannot color all of a graph."""

from __future__ import annotations

import numpy as np

from mkcs_exact.model.graph import Graph
from mkcs_exact.model.problem import Problem
from mkcs_exact.proof.checker.graph_proofs import graph_proof
from mkcs_exact.proof.checker.steps import Proof, Steps, integer, integer_array, require, vertex_set
from mkcs_exact.proof.checker.subgraphs import induced


def needs_more_than(graph: Graph, k: int, steps: Steps) -> Proof:
    """Every vertex must weigh 1."""
    while k > 0:
        step = steps.next("subgraph", "mycielski")
        vertices = vertex_set(step.get("vertices"), "vertices", graph.n)
        part = induced(graph, vertices)
        if step["step"] == "subgraph":
            bound = yield graph_proof(Problem(part, k), steps)
            require(bound < part.n, "the proof does not show that a vertex stays uncolored")
            return
        # A vertex with the color of the apex could take that of its shadow, which frees one color.
        apex = integer(step.get("apex"), "apex", 0, graph.n - 1)
        shadows = integer_array(step.get("shadows"), "shadows", 0, graph.n - 1, part.n)
        require(np.isin(shadows, graph.neighbors(apex)).all(), "a shadow is not adjacent to the apex")
        for vertex, shadow in enumerate(shadows.tolist()):
            covered = np.isin(vertices[part.neighbors(vertex)], graph.neighbors(shadow))
            require(covered.all(), "a shadow lacks a neighbor of its vertex")
        graph, k = part, k - 1
        require(graph.n, "the vertices must not be empty")
