"""The leaves `search` and `theta`: each shows that a node cannot reach its target."""

from __future__ import annotations

from operator import mul
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mkcs_exact.proof.checker.color_search import colorable
from mkcs_exact.proof.checker.position import Position
from mkcs_exact.proof.checker.steps import integer, integers, listed, require
from mkcs_exact.proof.checker.subgraphs import induced


def check_search(node: Position, step: dict[str, Any]) -> None:
    undecided = node.undecided()
    rest = induced(node.graph, undecided)
    budget = rest.total_weight - node.missing()
    costs = np.where(node.required[undecided], budget + 1, rest.weights)
    reached = colorable(rest, costs, budget, node.forbidden()[undecided], node.fresh)
    require(not reached, "the search finds a coloring that reaches the target")


def check_theta(node: Position, step: dict[str, Any]) -> None:
    graph, undecided = node.graph, node.undecided()
    scale = integer(step.get("scale"), "scale", 1)
    blocks = [(undecided[~flags], 1) for flags in node.forbidden()[undecided].T]
    if node.fresh:
        blocks.append((undecided, node.fresh))
    factors = listed(step.get("factors"), "factors", len(blocks))
    # Every term is `scale` times its value in the formula.
    corners, surplus = [], 0
    holders: dict[int, list[tuple[NDArray[Any], NDArray[Any], int]]] = {}
    for (members, multiplicity), rows in zip(blocks, factors, strict=True):
        factor = _exact_matrix(rows, len(members) + 1)
        corners.append((int(factor[0] @ factor[0]), multiplicity))
        for row, vertex in enumerate(members.tolist(), start=1):
            holders.setdefault(vertex, []).append((members, factor, row))
    for vertex, places in holders.items():
        gain, pairs = 0, np.zeros(graph.n, dtype=np.result_type(*{factor.dtype for _, factor, _ in places}))
        for members, factor, row in places:
            products = factor @ factor[row]
            gain = max(gain, scale * int(graph.weights[vertex]) + 2 * int(products[0]) + int(products[row]))
            pairs[members] = np.maximum(pairs[members], products[1:])
        pairs[vertex] = pairs[graph.neighbors(vertex)] = 0
        surplus += gain + sum(pairs.tolist())
    # A class has a whole weight. The surplus does most where it lifts a corner that lacks little of one.
    bound = 0
    for corner, multiplicity in sorted(corners, key=lambda block: -(block[0] % scale)):
        lack = scale - corner % scale
        lifted = min(multiplicity, surplus // lack)
        bound += multiplicity * (corner // scale) + lifted
        surplus -= lifted * lack
    require(bound + surplus // scale < node.missing(), "the factors do not bound the node below the target")


def _exact_matrix(rows: Any, height: int) -> NDArray[Any]:
    """In 64 bits if no product of two rows can overflow (Cauchy–Schwarz), else in Python's integers."""
    width = len(listed(listed(rows, "a factor", height)[0], "a row of a factor"))
    longest = max(sum(map(mul, integers(row, "a row of a factor", width), row)) for row in rows)
    return np.array(rows, dtype=np.int64 if longest < 2**63 else object)
