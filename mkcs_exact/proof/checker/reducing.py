"""Two steps that pass from a node to the root of another graph, whose stable sets weigh no less."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from mkcs_exact.model.graph import MAX_TOTAL_WEIGHT, Graph
from mkcs_exact.model.problem import Problem
from mkcs_exact.proof.checker.position import DROPPED, Position
from mkcs_exact.proof.checker.rewriting import rewritten
from mkcs_exact.proof.checker.steps import Proof, integer, listed, require, vertex_set
from mkcs_exact.proof.checker.subgraphs import induced


def reduced_proof(node: Position, step: dict[str, Any], child: Callable[[Position], Proof]) -> Proof:
    require(node.k == 1, "a node is reduced with more than one color")
    graph, weights = node.graph, np.where(node.colors == DROPPED, 0, node.graph.weights)
    weights[graph.adjacent[np.repeat(node.colors >= 0, graph.degrees)]] = 0
    gain, rest = rewritten(Graph(graph.start, graph.adjacent, weights), 1, step.get("moves"))
    is_left = np.ones(rest.n, dtype=bool)
    for entry in listed(step.get("parts"), "parts"):
        bound = integer(listed(entry, "a part", 2)[0], "the bound of a part", 0, rest.total_weight)
        vertices = vertex_set(entry[1], "a part", rest.n)
        yield child(Position(Problem(induced(rest, vertices), 1), bound + 1))
        gain, is_left[vertices] = gain + bound, False
    require(gain < node.target, "what a reduced node sets aside reaches the target")
    yield child(Position(Problem(induced(rest, np.flatnonzero(is_left)), 1), node.target - gain))


def doubled_proof(node: Position, _: dict[str, Any], child: Callable[[Position], Proof]) -> Proof:
    """A coloring that gives v the color c is a stable set that has v + c · n."""
    graph, n = node.graph, node.graph.n
    require(node.k == 2 and 2 * graph.total_weight <= MAX_TOTAL_WEIGHT, "this graph cannot be doubled")
    edges = np.vstack([graph.edges(), graph.edges() + n, np.arange(2 * n).reshape(2, n).T])
    double = Graph.from_edges(2 * n, edges, np.tile(graph.weights, 2))
    yield child(Position(Problem(double, 1), node.target))


TRANSFORMS = {"reduce": reduced_proof, "double": doubled_proof}
