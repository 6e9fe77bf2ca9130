"""Lists the maximal stable sets whose price reaches a threshold: Bron–Kerbosch with a clique cover."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from mkcs_exact.model.graph import Graph, Ints
from mkcs_exact.proof.checker.compiled import (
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
from mkcs_exact.proof.checker.stable_cover import (
    BRANCHES,
    CANDIDATES,
    CHOSEN,
    DEGREE,
    EXCLUDED,
    MISSING,
    branch_by_cover,
)
from mkcs_exact.proof.checker.steps import require

MAX_VERTICES = 2**15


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
    levels = np.zeros((n + 1, 3, word_count(n)), dtype=np.uint64)
    _prepare(graph.start, graph.adjacent, vertices, place, neighbors, levels)
    scratch = np.zeros((3, n + 2, word_count(n)), dtype=np.uint64)
    table = np.zeros((10, n + 1), dtype=np.int64)
    table[MISSING, 0] = max(threshold, 0)
    depth, entering = 0, True
    while depth >= 0:
        found = np.zeros((batch, word_count(graph.n)), dtype=np.uint64)
        depth, entering, count = _advance(
            neighbors, own_prices, vertices, levels, table, scratch, found, depth, entering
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
    scratch: Bits,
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
                branch_by_cover(neighbors, prices, level, table, scratch, missing - 1)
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
