"""Lists the maximal stable sets whose price reaches a threshold: Bron–Kerbosch with a clique cover."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from mkcs_exact.checker.compiled import (
    ONE,
    WORK_BETWEEN_PAUSES,
    Bits,
    bit,
    compiled,
    count_bits,
    inlined,
    leading_zeros,
    trailing_zeros,
    word_count,
)
from mkcs_exact.checker.steps import require
from mkcs_exact.graph import Graph, Ints

MAX_VERTICES = 2**15
# The bitsets of one level: the vertices that may join the set, those that could but have had their turn,
# and those that are still to be branched on. The last two are the cover's scratch space.
CANDIDATES, EXCLUDED, BRANCHES, UNCOVERED, JOINABLE = range(5)


def heavy_sets(graph: Graph, vertices: Ints, prices: Ints, threshold: int, batch: int) -> Iterator[Bits]:
    """The maximal stable sets on `vertices` that cost `threshold` or more, up to `batch` rows at a time.

    Prices are not negative, and their sum is below 2^62.
    """
    n = len(vertices)
    if threshold > int(prices[vertices].sum()):
        return
    require(n <= MAX_VERTICES, f"class branching is limited to {MAX_VERTICES:,} undecided vertices")
    order = _search_order(graph, vertices, prices)
    place = np.full(graph.n, -1)
    place[order] = np.arange(n)
    neighbors = np.zeros((n, word_count(n)), dtype=np.uint64)
    levels = np.zeros((n + 1, 5, word_count(n)), dtype=np.uint64)
    _prepare(graph.start, graph.adjacent, order, place, neighbors, levels)
    missing, chosen, residual = np.zeros((3, n + 1), dtype=np.int64)
    missing[0] = max(threshold, 0)
    clique, own_prices = np.zeros(n, dtype=np.int64), prices[order]
    depth, entering = 0, True
    while depth >= 0:
        found = np.zeros((batch, word_count(graph.n)), dtype=np.uint64)
        depth, entering, count = _advance(
            neighbors, own_prices, order, levels, missing, chosen, residual, clique, found, depth, entering
        )
        if count:
            yield found[:count].copy()


def _search_order(graph: Graph, vertices: Ints, prices: Ints) -> Ints:
    """Cliques are grown from the front of the order, and branching starts at its back."""
    degrees = graph.start[vertices + 1] - graph.start[vertices]
    return vertices[np.lexsort((degrees, -prices[vertices]))]


@compiled
def _prepare(start: Ints, adjacent: Any, order: Ints, place: Ints, neighbors: Bits, levels: Bits) -> None:
    for v in range(len(order)):
        levels[0, CANDIDATES, v >> 6] |= bit(v)
        for arc in range(start[order[v]], start[order[v] + 1]):
            u = place[adjacent[arc]]
            if u >= 0:
                neighbors[v, u >> 6] |= bit(u)


@inlined
def _branch_by_cover(
    neighbors: Bits, prices: Ints, level: Bits, budget: int, residual: Ints, clique: Ints
) -> int:
    """Cover prices by cliques that cost `budget` at most in all, and branch on what is left uncovered.

    A stable set meets each clique once at most, so one of covered vertices costs no more than `budget`.
    """
    words, branches = neighbors.shape[1], 0
    for i in range(words):
        level[BRANCHES, i] = level[UNCOVERED, i] = 0
        rest = level[CANDIDATES, i]
        while rest:
            v = 64 * i + trailing_zeros(rest)
            rest &= rest - ONE
            residual[v] = prices[v]
            if prices[v]:
                level[UNCOVERED, i] |= bit(v)
    while True:
        size, least = 0, budget
        for i in range(words):
            level[JOINABLE, i] = level[UNCOVERED, i]
        for i in range(words):
            joinable = level[JOINABLE, i]
            while joinable:
                v = 64 * i + trailing_zeros(joinable)
                if residual[v] > budget:
                    joinable &= joinable - ONE
                    level[UNCOVERED, i] &= ~bit(v)
                    level[BRANCHES, i] |= bit(v)
                    branches += 1
                    continue
                clique[size] = v
                size += 1
                least = min(least, residual[v])
                joinable &= neighbors[v, i]
                for j in range(i + 1, words):
                    level[JOINABLE, j] &= neighbors[v, j]
        if size == 0:
            return branches
        budget -= least
        for member in range(size):
            v = clique[member]
            residual[v] -= least
            if residual[v] == 0:
                level[UNCOVERED, v >> 6] &= ~bit(v)


@inlined
def _branch_by_pivot(neighbors: Bits, level: Bits, branches: int) -> int:
    """A maximal set holds any pivot or one of its neighbors. Branch so, if that makes fewer `branches`."""
    words = neighbors.shape[1]
    for i in range(words):
        rest = level[CANDIDATES, i] | level[EXCLUDED, i]
        while rest and branches:
            pivot = 64 * i + trailing_zeros(rest)
            rest &= rest - ONE
            itself = level[CANDIDATES, i] & bit(pivot)
            count = count_bits(itself)
            for j in range(words):
                count += count_bits(level[CANDIDATES, j] & neighbors[pivot, j])
            if count < branches:
                branches = count
                for j in range(words):
                    level[BRANCHES, j] = level[CANDIDATES, j] & neighbors[pivot, j]
                level[BRANCHES, i] |= itself
    return branches


@compiled
def _advance(
    neighbors: Bits,
    prices: Ints,
    order: Ints,
    levels: Bits,
    missing: Ints,
    chosen: Ints,
    residual: Ints,
    clique: Ints,
    found: Bits,
    depth: int,
    entering: bool,
) -> tuple[int, bool, int]:
    """Search on for a while. The set is `chosen[:depth]`, and it lacks the price `missing[depth]`."""
    n, words = neighbors.shape
    count = work = 0
    while depth >= 0 and count < len(found) and work < WORK_BETWEEN_PAUSES:
        level = levels[depth]
        if entering:
            entering = False
            work += n * words
            if missing[depth] > 0:
                branches = _branch_by_cover(neighbors, prices, level, missing[depth] - 1, residual, clique)
            else:
                branches, maximal = n + 1, True
                for i in range(words):
                    level[BRANCHES, i] = 0
                    maximal &= (level[CANDIDATES, i] | level[EXCLUDED, i]) == 0
                if maximal:
                    for member in range(depth):
                        found[count, order[chosen[member]] >> 6] |= bit(order[chosen[member]])
                    count += 1
            _branch_by_pivot(neighbors, level, branches)
        i = words - 1
        while i >= 0 and level[BRANCHES, i] == 0:
            i -= 1
        if i < 0:
            depth -= 1
            continue
        v = 64 * i + 63 - leading_zeros(level[BRANCHES, i])
        level[BRANCHES, i] &= ~bit(v)
        level[CANDIDATES, i] &= ~bit(v)
        for j in range(words):
            levels[depth + 1, CANDIDATES, j] = level[CANDIDATES, j] & ~neighbors[v, j]
            levels[depth + 1, EXCLUDED, j] = level[EXCLUDED, j] & ~neighbors[v, j]
        level[EXCLUDED, i] |= bit(v)
        chosen[depth] = v
        missing[depth + 1] = missing[depth] - prices[v]
        depth += 1
        entering = True
    return depth, entering, count
