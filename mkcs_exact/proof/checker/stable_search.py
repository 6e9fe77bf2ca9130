"""Lists the maximal stable sets whose price reaches a threshold: Bron–Kerbosch with a clique cover."""

from __future__ import annotations

import copy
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
    trailing_zeros,
    word_count,
)
from mkcs_exact.proof.checker.crew import finds_of
from mkcs_exact.proof.checker.stable_cover import (
    BRANCHES,
    CANDIDATES,
    CHOSEN,
    DEGREE,
    EXCLUDED,
    MISSING,
    branch_by_cover,
    inlined,
)
from mkcs_exact.proof.checker.steps import require

MAX_VERTICES = 2**15
# Most hard searches have at most 256 vertices. They get a kernel that knows the width of their bitsets.
NARROW_WORDS = 4
# A node takes some ten times as long as a pass over its graph's bitsets.
WORK_PER_SLICE = WORK_BETWEEN_PAUSES // 10


def heavy_sets(graph: Graph, vertices: Ints, prices: Ints, threshold: int, batch: int) -> Iterator[Bits]:
    """The maximal stable sets on `vertices` that cost `threshold` or more, up to `batch` rows at a time.

    Prices are not negative, and their sum is below 2^62.
    """
    if threshold <= int(prices[vertices].sum()):
        yield from filter(len, finds_of(_Search(graph, vertices, prices[vertices], threshold, batch)))


class _Search:
    """What is left to do: the BRANCHES of each level above `depth`, and the level at `depth`."""

    def __init__(self, graph: Graph, vertices: Ints, prices: Ints, threshold: int, batch: int) -> None:
        n = len(vertices)
        require(n <= MAX_VERTICES, f"class branching is limited to {MAX_VERTICES:,} undecided vertices")
        self.vertices, self.prices, self.found_shape = vertices, prices, (batch, word_count(graph.n))
        self.neighbors = np.zeros((n, max(NARROW_WORDS, -(-n // 64))), dtype=np.uint64)
        self._begin_at(0, True)
        place = np.full(graph.n, -1, dtype=np.int64)
        place[vertices] = np.arange(n)
        _prepare(graph.start, graph.adjacent, vertices, place, self.neighbors, self.levels)
        self.table[MISSING, 0] = max(threshold, 0)

    def _begin_at(self, depth: int, entering: bool) -> None:
        n, words = self.neighbors.shape
        self.depth, self.entering, self.is_over = depth, entering, False
        self.levels = np.zeros((n + 1, 3, words), dtype=np.uint64)
        self.scratch = np.zeros((3, n + 2, words), dtype=np.uint64)
        self.table = np.zeros((10, n + 1), dtype=np.int64)

    def advance(self) -> Bits:
        found = np.zeros(self.found_shape, dtype=np.uint64)
        kernel = _advance_narrow if self.neighbors.shape[1] == NARROW_WORDS else _advance_wide
        arrays = self.neighbors, self.prices, self.vertices, self.levels, self.table, self.scratch, found
        self.depth, self.entering, count = kernel(arrays, self.depth, self.entering)
        self.is_over = self.depth < 0
        return found[:count].copy()

    def split(self) -> _Search | None:
        """Give away the branches of the highest level that has any."""
        for depth in np.flatnonzero(self.levels[: self.depth, BRANCHES].any(axis=1))[:1].tolist():
            other = copy.copy(self)
            other._begin_at(depth, False)
            other.levels[depth], other.table[:] = self.levels[depth], self.table
            self.levels[depth, BRANCHES] = 0
            return other
        return None


@compiled
def _prepare(start: Ints, adjacent: Any, vertices: Ints, place: Ints, neighbors: Bits, levels: Bits) -> None:
    for v in range(len(vertices)):
        levels[0, CANDIDATES, v >> 6] |= bit(v)
        for arc in range(start[vertices[v]], start[vertices[v] + 1]):
            u = place[adjacent[arc]]
            if u >= 0:
                neighbors[v, u >> 6] |= bit(u)


@inlined
def _degree(words: int, neighbors: Bits, level: Bits, v: int) -> int:
    count = 0
    for i in range(words):
        count += count_bits(level[CANDIDATES, i] & neighbors[v, i])
    return count


@inlined
def _branch_by_pivot(words: int, neighbors: Bits, level: Bits, table: Ints) -> int:
    """A maximal set holds any pivot or one of its neighbors, so branch on those. Notes the degrees too.

    Returns the number of branches, or -1 if no vertex is left to extend the set: then it is maximal.
    """
    pivot, branches = -1, -1
    for i in range(words):
        level[BRANCHES, i] = 0
        rest = level[CANDIDATES, i] | level[EXCLUDED, i]
        while rest:
            v = 64 * i + trailing_zeros(rest)
            rest &= rest - ONE
            table[DEGREE, v] = _degree(words, neighbors, level, v)
            count = table[DEGREE, v] + count_bits(level[CANDIDATES, i] & bit(v))
            if pivot < 0 or count < branches:
                pivot, branches = v, count
    if pivot >= 0:
        for i in range(words):
            level[BRANCHES, i] = level[CANDIDATES, i] & neighbors[pivot, i]
        level[BRANCHES, pivot >> 6] |= level[CANDIDATES, pivot >> 6] & bit(pivot)
    return branches


@inlined
def _next_branch(words: int, neighbors: Bits, level: Bits) -> int:
    """The branch that rules out the most candidates, or -1."""
    best, highest = -1, -1
    for i in range(words):
        rest = level[BRANCHES, i]
        while rest:
            v = 64 * i + trailing_zeros(rest)
            rest &= rest - ONE
            degree = _degree(words, neighbors, level, v)
            if degree >= highest:
                best, highest = v, degree
    return best


@compiled
def _advance_narrow(arrays: Any, depth: int, entering: bool) -> tuple[int, bool, int]:
    return _advance(np.int64(NARROW_WORDS), arrays, depth, entering)


@compiled
def _advance_wide(arrays: Any, depth: int, entering: bool) -> tuple[int, bool, int]:
    return _advance(arrays[0].shape[1], arrays, depth, entering)


@inlined
def _advance(words: int, arrays: Any, depth: int, entering: bool) -> tuple[int, bool, int]:
    """Search on for a while. Returns where to resume, and the number of sets written to `found`."""
    neighbors, prices, vertices, levels, table, scratch, found = arrays
    count = work = 0
    while depth >= 0 and count < len(found) and work < WORK_PER_SLICE:
        level, missing = levels[depth], table[MISSING, depth]
        work += (len(neighbors) + 64) * words
        if entering:
            branches = _branch_by_pivot(words, neighbors, level, table)
            if branches > 1 and missing > 0:
                branch_by_cover(words, neighbors, prices, level, table, scratch, missing - 1)
            elif branches < 0 and missing <= 0:
                for member in range(depth):
                    vertex = vertices[table[CHOSEN, member]]
                    found[count, vertex >> 6] |= bit(vertex)
                count += 1
        v = _next_branch(words, neighbors, level)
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
