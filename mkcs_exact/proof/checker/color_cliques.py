"""The step `color_cliques`: a clique uses each color once at most, so it can put a price on each."""

from __future__ import annotations

from typing import Any

import numpy as np

from mkcs_exact.proof.checker.position import Position
from mkcs_exact.proof.checker.steps import integer, integer_array, listed, require, vertex_set
from mkcs_exact.proof.checker.subgraphs import induced

# No sum can overflow while all the prices together, and the scaled total weight, are below this.
LIMIT = 2**62
MAX_CELLS = 2**27


def check_color_cliques(node: Position, step: dict[str, Any]) -> None:
    graph, undecided, width = node.graph, node.undecided(), node.k - node.closed
    require(graph.n * width <= MAX_CELLS, "the cliques have too many colors")
    scale = integer(step.get("scale"), "scale", 1, LIMIT // max(1, graph.total_weight))
    costs, bound = np.zeros((graph.n, width), dtype=np.int64), 0
    for entry in listed(step.get("cliques"), "cliques"):
        clique = vertex_set(listed(entry, "each of cliques", 2)[0], "a clique", graph.n)
        require(
            2 * induced(graph, clique).edge_count == len(clique) * (len(clique) - 1), "a clique lacks an edge"
        )
        prices = integer_array(entry[1], "a clique's prices", 0, LIMIT, width)
        bound += sum(prices.tolist())
        require(bound < LIMIT, "the prices are too large")
        costs[clique] += prices
    least_costs = np.where(node.lists(undecided), costs[undecided], LIMIT).min(axis=1, initial=LIMIT)
    gains = scale * graph.weights[undecided] - least_costs
    bound += sum(gains[(gains > 0) | node.required[undecided]].tolist())
    require(bound < scale * node.missing(), "the cliques do not bound the node below the target")
