"""Bounds from rank inequalities: k colors can color at most so many of some vertices."""

from __future__ import annotations

from typing import Any

import numpy as np

from mkcs_exact.model.graph import Graph, Ints
from mkcs_exact.proof.checker.color_search import colorable
from mkcs_exact.proof.checker.position import UNDECIDED, Position
from mkcs_exact.proof.checker.steps import (
    Refusal,
    integer,
    integer_array,
    integers,
    listed,
    require,
    vertex_set,
)
from mkcs_exact.proof.checker.subgraphs import induced, part_of
from mkcs_exact.proof.checker.tables import best_by_elimination

MAX_KNOWN_RANKS = 500_000
MAX_PATCH_WEIGHT = 2**60


def check_ranks(node: Position, step: dict[str, Any]) -> None:
    require(_slack(node, step)[0] < 0, "the ranks do not bound the node below the target")


def fixed_vertices(node: Position, step: dict[str, Any]) -> tuple[Ints, Ints]:
    """The vertices that the node must keep to reach its target, and those that it must drop."""
    slack, gains = _slack(node, step)
    required, dropped = (node.free_vertices(step.get(name), name) for name in ("required", "dropped"))
    losses = [gains[vertex] for vertex in required] + [-gains[vertex] for vertex in dropped]
    require(all(loss > slack for loss in losses), "a fixed vertex could go the other way")
    return required, dropped


def _slack(node: Position, step: dict[str, Any]) -> tuple[int, list[int]]:
    """By how much the scaled bound exceeds the scaled target, and what is left of each scaled weight."""
    scale = integer(step.get("scale"), "scale", 1)
    gains = [scale * weight for weight in node.graph.weights.tolist()]
    bound = 0
    for entry in listed(step.get("sets"), "sets"):
        multiplier, rank, vertices = listed(entry, "each of sets", 3)
        bound += integer(multiplier, "a multiplier", 0) * integer(rank, "a rank", 0)
        confirm_rank(node, integers(vertices, "a set"), rank)
        for vertex in vertices:
            gains[vertex] -= multiplier
    for entry in listed(step.get("patches", []), "patches"):
        order, shares = listed(entry, "each of patches", 2)
        vertices = vertex_set(order, "a patch", node.graph.n)
        weights = integer_array(shares, "the weights of a patch", 0, MAX_PATCH_WEIGHT, len(order))
        require(sum(shares) <= MAX_PATCH_WEIGHT, "a patch is too heavy")
        required = node.required[vertices] & (node.colors[vertices] == UNDECIDED)
        patch = part_of(node.problem, vertices, weights[np.argsort(order)])
        best = best_by_elimination(patch, required, np.searchsorted(vertices, order).tolist())
        if best is None:
            return -1, gains
        bound += best
        for vertex, share in zip(order, shares, strict=True):
            gains[vertex] -= share
    for gain, color, is_required in zip(gains, node.colors.tolist(), node.required.tolist(), strict=True):
        if color >= 0 or (color == UNDECIDED and (is_required or gain > 0)):
            bound += gain
    return bound - scale * node.target, gains


def confirm_rank(node: Position, vertices: list[int], rank: int) -> None:
    """Only a derived inequality may count a vertex more than once."""
    key, size = tuple(sorted(vertices)), len(vertices)
    if min(node.derived_ranks.get(key, rank + 1), node.known_ranks.get(key, rank + 1)) <= rank:
        return
    members = vertex_set(vertices, "a set", node.graph.n)
    part, allowed = induced(node.graph, members), node.problem.allowed
    colors = node.k if allowed is None else int(allowed[members].any(axis=0).sum())
    if rank >= size or 2 * part.edge_count == size * (size - 1):
        exceeded = min(size, colors) > rank
    elif colors * _stable_bound(part, np.searchsorted(members, vertices).tolist()) <= rank:
        exceeded = False
    else:
        costs, no_colors = np.ones(size, dtype=np.int64), np.zeros((size, 0), dtype=bool)
        exceeded = colorable(part, costs, size - rank - 1, no_colors, node.k)
    if exceeded:
        raise Refusal(f"more than {rank} vertices can be colored in a set that claims this rank")
    if len(node.known_ranks) >= MAX_KNOWN_RANKS:
        node.known_ranks.clear()
    node.known_ranks[key] = rank


def _stable_bound(graph: Graph, circle: list[int]) -> int:
    """Cut two rounds of the circle into cliques. A stable set meets each once, and is met twice in all."""
    count, common = 0, set[int]()
    for vertex in circle * 2:
        if vertex in common:
            common.intersection_update(graph.neighbors(vertex).tolist())
        else:
            count, common = count + 1, set(graph.neighbors(vertex).tolist())
    return count // 2
