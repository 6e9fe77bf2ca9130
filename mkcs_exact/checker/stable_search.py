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
    subroutine,
    trailing_zeros,
    word_count,
)
from mkcs_exact.checker.steps import require
from mkcs_exact.graph import Graph, Ints

MAX_VERTICES = 2**15
# The bitsets of one level: the vertices that may join the set, those that could but have had their turn,
# those that are still to be branched on, and those that may join the clique that the cover is growing.
CANDIDATES, EXCLUDED, BRANCHES, JOINABLE = range(4)
# The rows of the table. For each depth: the vertex chosen, and the price that the set still lacks. For
# each vertex: its neighbors among the candidates, and its uncovered price. Then the cover's own lists.
CHOSEN, MISSING, DEGREE, UNCOVERED, SEEDS, CLIQUE, TALLY = range(7)


def heavy_sets(graph: Graph, vertices: Ints, prices: Ints, threshold: int, batch: int) -> Iterator[Bits]:
    """The maximal stable sets on `vertices` that cost `threshold` or more, up to `batch` rows at a time.

    Prices are not negative, and their sum is below 2^62.
    """
    n, own_prices = len(vertices), prices[vertices]
    if threshold > int(own_prices.sum()):
        return
    require(n <= MAX_VERTICES, f"class branching is limited to {MAX_VERTICES:,} undecided vertices")
    place = np.full(graph.n, -1, dtype=np.int64)
    place[vertices] = np.arange(n)
    neighbors = np.zeros((n, word_count(n)), dtype=np.uint64)
    levels = np.zeros((n + 1, 4, word_count(n)), dtype=np.uint64)
    _prepare(graph.start, graph.adjacent, vertices, place, neighbors, levels)
    table = np.zeros((7, n + 1), dtype=np.int64)
    table[MISSING, 0] = max(threshold, 0)
    depth, entering = 0, True
    while depth >= 0:
        found = np.zeros((batch, word_count(graph.n)), dtype=np.uint64)
        depth, entering, count = _advance(
            neighbors, own_prices, vertices, levels, table, found, depth, entering
        )
        if count:
            yield found[:count].copy()


@compiled
def _prepare(start: Ints, adjacent: Any, vertices: Ints, place: Ints, neighbors: Bits, levels: Bits) -> None:
    for v in range(len(vertices)):
        levels[0, CANDIDATES, v >> 6] |= bit(v)
        for arc in range(start[vertices[v]], start[vertices[v] + 1]):
            u = place[adjacent[arc]]
            if u >= 0:
                neighbors[v, u >> 6] |= bit(u)


@subroutine
def _degree(neighbors: Bits, level: Bits, v: int) -> int:
    count = 0
    for i in range(neighbors.shape[1]):
        count += count_bits(level[CANDIDATES, i] & neighbors[v, i])
    return count


@subroutine
def _branch_by_pivot(neighbors: Bits, level: Bits, table: Ints) -> int:
    """A maximal set holds any pivot or one of its neighbors, so branch on those. Notes the degrees too.

    Returns the number of branches, or -1 if no vertex is left to extend the set: then it is maximal.
    """
    words, pivot, branches = neighbors.shape[1], -1, -1
    for i in range(words):
        level[BRANCHES, i] = 0
        rest = level[CANDIDATES, i] | level[EXCLUDED, i]
        while rest:
            v = 64 * i + trailing_zeros(rest)
            rest &= rest - ONE
            table[DEGREE, v] = _degree(neighbors, level, v)
            count = table[DEGREE, v] + count_bits(level[CANDIDATES, i] & bit(v))
            if pivot < 0 or count < branches:
                pivot, branches = v, count
    if pivot >= 0:
        for i in range(words):
            level[BRANCHES, i] = level[CANDIDATES, i] & neighbors[pivot, i]
        level[BRANCHES, pivot >> 6] |= level[CANDIDATES, pivot >> 6] & bit(pivot)
    return branches


@subroutine
def _sort_seeds(prices: Ints, level: Bits, table: Ints) -> int:
    """Make a branch of each candidate with a price, and list them by ascending degree. Returns how many."""
    count = highest = 0
    for i in range(level.shape[1]):
        level[BRANCHES, i] = 0
        rest = level[CANDIDATES, i]
        while rest:
            v = 64 * i + trailing_zeros(rest)
            rest &= rest - ONE
            if prices[v]:
                level[BRANCHES, i] |= bit(v)
                table[UNCOVERED, v], table[CLIQUE, count] = prices[v], v
                highest = max(highest, table[DEGREE, v])
                count += 1
    for degree in range(highest + 2):
        table[TALLY, degree] = 0
    for index in range(count):
        table[TALLY, table[DEGREE, table[CLIQUE, index]] + 1] += 1
    for degree in range(highest):
        table[TALLY, degree + 1] += table[TALLY, degree]
    for index in range(count):
        degree = table[DEGREE, table[CLIQUE, index]]
        table[SEEDS, table[TALLY, degree]] = table[CLIQUE, index]
        table[TALLY, degree] += 1
    return count


@subroutine
def _branch_by_cover(neighbors: Bits, prices: Ints, level: Bits, table: Ints, budget: int) -> None:
    """Cover prices by cliques that cost `budget` at most in all, and branch on what is left uncovered.

    A stable set meets each clique once at most, so one of covered vertices costs no more than `budget`.
    """
    words = neighbors.shape[1]
    for index in range(_sort_seeds(prices, level, table)):
        while budget and table[UNCOVERED, table[SEEDS, index]]:
            v, size, cost = table[SEEDS, index], 0, budget
            for i in range(words):
                level[JOINABLE, i] = level[BRANCHES, i]
            while v >= 0:
                table[CLIQUE, size] = v
                size += 1
                cost = min(cost, table[UNCOVERED, v])
                last, v, lowest = v, -1, len(prices)
                for i in range(words):
                    rest = level[JOINABLE, i] = level[JOINABLE, i] & neighbors[last, i]
                    while rest:
                        u = 64 * i + trailing_zeros(rest)
                        rest &= rest - ONE
                        if table[DEGREE, u] < lowest:
                            v, lowest = u, table[DEGREE, u]
            budget -= cost
            for member in range(size):
                v = table[CLIQUE, member]
                table[UNCOVERED, v] -= cost
                if table[UNCOVERED, v] == 0:
                    level[BRANCHES, v >> 6] &= ~bit(v)


@subroutine
def _next_branch(neighbors: Bits, level: Bits) -> int:
    """The branch that rules out the most candidates, or -1."""
    best, highest = -1, -1
    for i in range(neighbors.shape[1]):
        rest = level[BRANCHES, i]
        while rest:
            v = 64 * i + trailing_zeros(rest)
            rest &= rest - ONE
            degree = _degree(neighbors, level, v)
            if degree >= highest:
                best, highest = v, degree
    return best


@compiled
def _advance(
    neighbors: Bits,
    prices: Ints,
    vertices: Ints,
    levels: Bits,
    table: Ints,
    found: Bits,
    depth: int,
    entering: bool,
) -> tuple[int, bool, int]:
    """Search on for a while. Returns where to resume, and the number of sets written to `found`."""
    n, words = neighbors.shape
    count = work = 0
    while depth >= 0 and count < len(found) and work < WORK_BETWEEN_PAUSES:
        level, missing = levels[depth], table[MISSING, depth]
        work += n * words
        if entering:
            branches = _branch_by_pivot(neighbors, level, table)
            if branches > 1 and missing > 0:
                _branch_by_cover(neighbors, prices, level, table, missing - 1)
            elif branches < 0 and missing <= 0:
                for member in range(depth):
                    vertex = vertices[table[CHOSEN, member]]
                    found[count, vertex >> 6] |= bit(vertex)
                count += 1
        v = _next_branch(neighbors, level)
        entering = v >= 0
        if not entering:
            depth -= 1
            continue
        level[BRANCHES, v >> 6] &= ~bit(v)
        level[CANDIDATES, v >> 6] &= ~bit(v)
        for i in range(words):
            levels[depth + 1, CANDIDATES, i] = level[CANDIDATES, i] & ~neighbors[v, i]
            levels[depth + 1, EXCLUDED, i] = level[EXCLUDED, i] & ~neighbors[v, i]
        level[EXCLUDED, v >> 6] |= bit(v)
        table[CHOSEN, depth], table[MISSING, depth + 1] = v, missing - prices[v]
        depth += 1
    return depth, entering, count
