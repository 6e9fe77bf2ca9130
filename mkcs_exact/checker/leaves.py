"""The steps that end a branch: each shows that a node cannot reach its target."""

from __future__ import annotations

from operator import mul
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mkcs_exact.checker.color_search import colorable
from mkcs_exact.checker.position import UNDECIDED, Position
from mkcs_exact.checker.steps import Refusal, integer, integers, listed, require, vertex_set
from mkcs_exact.checker.subgraphs import induced

MAX_KNOWN_RANKS = 500_000


def check_search(node: Position, step: dict[str, Any]) -> None:
    undecided = node.undecided()
    rest = induced(node.graph, undecided)
    budget = rest.total_weight - node.missing()
    costs = np.where(node.required[undecided], budget + 1, rest.weights)
    reached = colorable(rest, costs, budget, node.forbidden()[undecided], node.fresh)
    require(not reached, "the search finds a coloring that reaches the target")


def check_ranks(node: Position, step: dict[str, Any]) -> None:
    scale = integer(step.get("scale"), "scale", 1)
    reduced = [scale * weight for weight in node.graph.weights.tolist()]
    bound = 0
    for entry in listed(step.get("sets"), "sets"):
        multiplier, rank, vertices = listed(entry, "each of sets", 3)
        bound += integer(multiplier, "a multiplier", 0) * integer(rank, "a rank", 0)
        _confirm_rank(node, integers(vertices, "a set"), rank)
        for vertex in vertices:
            reduced[vertex] -= multiplier
    for gain, color, required in zip(reduced, node.colors.tolist(), node.required.tolist(), strict=True):
        if color >= 0 or (color == UNDECIDED and (required or gain > 0)):
            bound += gain
    require(bound < scale * node.target, "the ranks do not bound the node below the target")


def _confirm_rank(node: Position, vertices: list[int], rank: int) -> None:
    key, size = tuple(vertices), len(vertices)
    if key in node.known_ranks and node.known_ranks[key] <= rank:
        return
    part = induced(node.graph, vertex_set(vertices, "a set", node.graph.n))
    if rank < size:
        if 2 * part.edge_count == size * (size - 1):
            exceeded = node.k > rank
        else:
            costs, no_colors = np.ones(size, dtype=np.int64), np.zeros((size, 0), dtype=bool)
            exceeded = colorable(part, costs, size - rank - 1, no_colors, node.k)
        if exceeded:
            raise Refusal(f"more than {rank} vertices can be colored in a set that claims this rank")
    if len(node.known_ranks) >= MAX_KNOWN_RANKS:
        node.known_ranks.clear()
    node.known_ranks[key] = rank


def check_theta(node: Position, step: dict[str, Any]) -> None:
    graph, undecided = node.graph, node.undecided()
    scale = integer(step.get("scale"), "scale", 1)
    blocks = [(undecided[~flags], 1) for flags in node.forbidden()[undecided].T]
    if node.fresh:
        blocks.append((undecided, node.fresh))
    factors = listed(step.get("factors"), "factors", len(blocks))
    # Every term is `scale` times its value in the formula.
    bound = 0
    holders: dict[int, list[tuple[NDArray[Any], NDArray[Any], int]]] = {}
    for (members, multiplicity), rows in zip(blocks, factors, strict=True):
        factor = _exact_matrix(rows, len(members) + 1)
        bound += multiplicity * int(factor[0] @ factor[0])
        for row, vertex in enumerate(members.tolist(), start=1):
            holders.setdefault(vertex, []).append((members, factor, row))
    for vertex, places in holders.items():
        gain, pairs = 0, np.zeros(graph.n, dtype=np.result_type(*{factor.dtype for _, factor, _ in places}))
        for members, factor, row in places:
            products = factor @ factor[row]
            gain = max(gain, scale * int(graph.weights[vertex]) + 2 * int(products[0]) + int(products[row]))
            pairs[members] = np.maximum(pairs[members], products[1:])
        pairs[vertex] = pairs[graph.neighbors(vertex)] = 0
        bound += gain + sum(pairs.tolist())
    require(bound < scale * node.missing(), "the factors do not bound the node below the target")


def _exact_matrix(rows: Any, height: int) -> NDArray[Any]:
    """In 64 bits if no product of two rows can overflow (Cauchy–Schwarz), else in Python's integers."""
    width = len(listed(listed(rows, "a factor", height)[0], "a row of a factor"))
    longest = max(sum(map(mul, integers(row, "a row of a factor", width), row)) for row in rows)
    return np.array(rows, dtype=np.int64 if longest < 2**63 else object)
