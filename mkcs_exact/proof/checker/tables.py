"""α_k by dynamic programming along an order of elimination.

A vertex's separator is its later neighbors, and the rest of its children's separators. Its table gives, for
each proper coloring of the separator, the least loss among the vertex and all below it. A table is a tree
with a level for each vertex of the separator, from the last one down. Here 0 is no color, and the colors are
1 to k. If they are interchangeable, they are numbered as they appear.

With two colors, a vertex with three neighbors or fewer has a color that at most one of them shares. So a
*light* vertex always takes a color, and an edge whose ends share one costs its cheaper light end's weight.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from mkcs_exact.model.graph import Ints, Mask
from mkcs_exact.model.problem import Problem
from mkcs_exact.proof.checker.compiled import compiled
from mkcs_exact.proof.checker.steps import require

MAX_SEPARATOR, MAX_COLORS, MAX_CELLS = 62, 62, 2**27
IMPOSSIBLE = 2**61


def best_by_elimination(problem: Problem, required: Mask, order: list[int]) -> int | None:
    """The greatest weight of a coloring that has the `required` vertices, or None. Weights total ≤ 2^60."""
    graph, k, allowed = problem.graph, problem.k, problem.allowed
    require(k <= MAX_COLORS, "a patch has too many colors")
    options = np.column_stack([~required, np.ones((graph.n, k), bool) if allowed is None else allowed])
    is_light = options.all(axis=1) & (graph.degrees <= 3) & (k == 2)
    options[is_light, 0] = False
    clash_costs, place_of = np.where(is_light, graph.weights, IMPOSSIBLE), np.argsort(order).tolist()
    children: dict[int, list[tuple[list[int], Ints]]] = {}
    loss, room, slots = 0, np.empty(1024, np.int64), np.full(graph.n, -1)
    for vertex in order:
        below = children.pop(vertex, [])
        near = set(graph.neighbors(vertex).tolist()).union(*(separator for separator, _ in below))
        later = (other for other in near if place_of[other] > place_of[vertex])
        separator = sorted(later, key=place_of.__getitem__, reverse=True)
        require(len(separator) <= MAX_SEPARATOR, "a separator is too large")
        bag = np.array([*separator, vertex])
        slots[bag] = np.arange(len(bag))
        paths = np.array([(1 << slots[own]).sum() for own, _ in below], dtype=np.int64)
        tables = np.concatenate([room[:0], *(table for _, table in below)])
        roots = np.cumsum([0, *(len(table) for _, table in below)])[:-1]
        terms = options, clash_costs, graph.weights[vertex], 0 if allowed is None else k
        while not (size := _fill(graph.start, graph.adjacent, bag, *terms, paths, tables, roots, room)):
            require(len(room) < MAX_CELLS, "a table is too large")
            room = np.empty(8 * len(room), np.int64)
        if separator:
            children.setdefault(separator[-1], []).append((separator, room[:size].copy()))
        else:
            loss += int(room[0])
    return graph.total_weight - loss if loss < IMPOSSIBLE else None


@compiled
def _fill(
    start: Ints,
    adjacent: Any,
    bag: Ints,
    options: Mask,
    clash_costs: Ints,
    weight: int,
    named: int,
    paths: Ints,
    tables: Ints,
    roots: Ints,
    table: Ints,
) -> int:
    """Write the table of the bag's last vertex, and return its size, or 0 if it does not fit.

    `paths` has the children's separators as bits of places. The first `named` colors keep their numbers.
    """
    last, k = len(bag) - 1, options.shape[1] - 1
    # As bits: the earlier places that a place may not share a color with, and those that have each color.
    rivals, holders = np.zeros(last + 1, np.int64), np.zeros(k + 1, np.int64)
    clashes = np.zeros((last + 1, last + 1), np.int64)
    for place in range(last + 1):
        neighbors = adjacent[start[bag[place]] : start[bag[place] + 1]]
        for other in range(place):
            at = np.searchsorted(neighbors, bag[other])
            if at < len(neighbors) and neighbors[at] == bag[other]:
                clashes[place, other] = min(clash_costs[bag[place]], clash_costs[bag[other]])
                rivals[place] |= (clashes[place, other] == IMPOSSIBLE) << other
    colors, used, cells = np.full(last + 1, -1), np.full(last + 2, named), np.zeros(last + 2, np.int64)
    # For each child: at each depth its cell and how many colors it has seen, and its number for each color.
    own_cells, seen = np.zeros((last + 1, len(roots)), np.int64), np.full((last + 1, len(roots)), named)
    names, losses = np.zeros((len(roots), k + 1), np.int64), np.zeros(k + 1, np.int64)
    for child in range(len(roots)):
        own_cells[0, child] = roots[child]
        for color in range(k + 1):
            names[child, color] = color
    light_edges = np.flatnonzero((clashes[last] > 0) & (clashes[last] < IMPOSSIBLE))
    depth, size = 0, 1
    while depth >= 0:
        choices = min(used[depth] + 1, k) + 1
        if depth == last:
            for color in range(choices):
                is_proper = options[bag[last], color] and not (color and holders[color] & rivals[last])
                losses[color] = (0 if color else weight) if is_proper else IMPOSSIBLE
            for light in light_edges:
                if colors[light]:
                    losses[colors[light]] = min(IMPOSSIBLE, losses[colors[light]] + clashes[last, light])
            for child in range(len(roots)):
                first = roots[child] + tables[own_cells[last, child]]
                for color in range(choices):
                    if losses[color] < IMPOSSIBLE:
                        is_new = color > named and not holders[color] & paths[child]
                        name = seen[last, child] + 1 if is_new else names[child, color]
                        losses[color] = min(IMPOSSIBLE, losses[color] + tables[first + name])
            table[cells[last]] = IMPOSSIBLE
            for color in range(choices):
                table[cells[last]] = min(table[cells[last]], losses[color])
            depth -= 1
            continue
        if colors[depth] < 0:
            table[cells[depth]], size = size, size + choices
            if size > len(table):
                return 0
        else:
            holders[colors[depth]] ^= 1 << depth
        color = colors[depth] = colors[depth] + 1
        if color == choices:
            colors[depth], depth = -1, depth - 1
            continue
        holders[color] ^= 1 << depth
        if options[bag[depth], color] and not (color and holders[color] & rivals[depth]):
            for child in range(len(roots)):
                cell, count = own_cells[depth, child], seen[depth, child]
                if paths[child] >> depth & 1:
                    if color > named and holders[color] & paths[child] == 1 << depth:
                        count = names[child, color] = count + 1
                    cell = roots[child] + tables[cell] + names[child, color]
                own_cells[depth + 1, child], seen[depth + 1, child] = cell, count
            used[depth + 1], cells[depth + 1] = max(used[depth], color), table[cells[depth]] + color
            depth += 1
    return size
