"""List the maximal stable sets whose price reaches a threshold, in a search that can pause."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from mkcs_exact.algorithms.bits.rows import Rows, copy_row, count_common, flip, list_common, pack, price_of
from mkcs_exact.algorithms.bits.words import empty
from mkcs_exact.algorithms.stable.subproblems import (
    BRANCHING,
    CANDIDATES,
    CHOSEN,
    MOST_PUSHES,
    bound_wide,
    search_narrow,
    sort_candidates,
)
from mkcs_exact.model.graph import Ints, Mask
from mkcs_exact.support.jit import kernel, subroutine

# The kernel counts in finer steps than the search's unit of work, the microsecond.
_STEPS_PER_WORK = 125
_BATCH = 2048
# From this edge density on, a subproblem gets plain covers and may have 512 vertices.
_DENSE_FROM = 0.28
# The nodes that a subproblem gets before it is sorted anew, by the width of its bitsets.
_NARROW_NODES, _WIDER_NODES = 200, 100


@subroutine
def _take_next(graph: Rows, stack: Rows, top: int, entry: Rows, members: Ints) -> int:
    """Move the top entry, or its next child, to `entry`. Return the new top."""
    parent = stack[top - 1]
    options = list_common(parent[BRANCHING], parent[BRANCHING], members)
    copy_row(parent[CHOSEN], entry[CHOSEN])
    copy_row(parent[CANDIDATES], entry[CANDIDATES])
    if options:
        vertex, most = 0, -1
        for index in range(options):
            degree = count_common(graph[members[index]], parent[CANDIDATES])
            if degree > most:
                vertex, most = members[index], degree
        flip(parent[BRANCHING], vertex)
        flip(parent[CANDIDATES], vertex)
        flip(entry[CHOSEN], vertex)
        for at in range(entry.shape[1]):
            entry[CANDIDATES, at] = parent[CANDIDATES, at] & ~graph[vertex, at]
    return top if options > 1 else top - 1


@subroutine
def _find_pivot(graph: Rows, universe: Rows, entry: Rows, members: Ints) -> bool:
    """Choose the isolated candidates, and set the branching row to a set that every maximal set meets.

    Return False if a vertex that was passed over would extend every set of the entry.
    """
    candidates, free = entry[CANDIDATES], entry[BRANCHING]
    for index in range(list_common(candidates, candidates, members)):
        if count_common(graph[members[index]], candidates) == 0:
            flip(candidates, members[index])
            flip(entry[CHOSEN], members[index])
    for at in range(len(free)):
        free[at] = universe[at] & ~entry[CHOSEN, at]
    for index in range(list_common(entry[CHOSEN], entry[CHOSEN], members)):
        for at in range(len(free)):
            free[at] &= ~graph[members[index], at]
    for at in range(len(free)):
        free[at] |= candidates[at]
    pivot, least = -1, len(graph) + 1
    for index in range(list_common(free, free, members)):
        vertex = members[index]
        ways = count_common(graph[vertex], candidates) + (candidates[vertex >> 6] >> (vertex & 63) & 1)
        if ways < least:
            pivot, least = vertex, ways
    if pivot >= 0:
        copy_row(graph[pivot], free)
        flip(free, pivot)
        for at in range(len(free)):
            free[at] &= candidates[at]
    return least > 0


@kernel
def _run(
    graph: Rows,
    prices: Ints,
    universe: Rows,
    threshold: int,
    stack: Rows,
    top: int,
    found: Rows,
    budget: int,
    dense_from: float,
) -> tuple[int, int, int]:
    n, words = graph.shape
    entry = np.empty((3, words), np.int64)
    order, place, scratch = np.empty(n, np.int64), np.empty(n, np.int64), np.empty((4, n), np.int64)
    keys = np.empty(n, np.int32)
    wide_graph = np.empty((n, words), np.int64)
    hits = steps = 0
    while top > 0 and steps < budget and hits < len(found) and top + MOST_PUSHES < len(stack):
        top = _take_next(graph, stack, top, entry, order)
        steps += 32 * words
        if not _find_pivot(graph, universe, entry, order):
            continue
        needed = threshold - price_of(entry[CHOSEN], prices)
        count = count_common(entry[CANDIDATES], entry[CANDIDATES])
        if needed > price_of(entry[CANDIDATES], prices):
            continue
        if count == 0:
            copy_row(entry[CHOSEN], found[hits])
            hits += 1
            continue
        if needed > 0:
            arcs = sort_candidates(graph, prices, entry[CANDIDATES], order, place, scratch, keys)
            sorting, is_dense = 16 * count + arcs, arcs >= dense_from * count * count
            steps += sorting
            if count <= (512 if is_dense else 256):
                common = (graph, prices, entry, order, place, scratch[0], count, needed, is_dense)
                wider_nodes = max(_WIDER_NODES, sorting // 2 - 4000)
                if count <= 128:
                    top, cost = search_narrow(empty(128), *common, _NARROW_NODES + sorting // 8, stack, top)
                elif count <= 256:
                    top, cost = search_narrow(empty(256), *common, wider_nodes, stack, top)
                    cost += cost // 2
                else:
                    top, cost = search_narrow(empty(512), *common, wider_nodes, stack, top)
                    cost *= 2
                steps += cost
                continue
            for at in range(words):
                entry[BRANCHING, at] = 0
            steps += bound_wide(graph, prices, entry, order, place, scratch, count, needed - 1, wide_graph)
        if count_common(entry[BRANCHING], entry[BRANCHING]):
            for row in range(3):
                copy_row(entry[row], stack[top, row])
            top += 1
    return top, hits, steps


@dataclass
class StableSearch:
    """The maximal stable sets within `universe` that cost `threshold` or more.

    The threshold may be raised between calls. `stack` is all that is left to do; its entries are
    independent, so it can be saved or divided. With an empty `universe`, what an entry has chosen may be
    any vertices, and some sets that are not maximal are reported too.
    """

    graph: Rows
    prices: Ints
    universe: Rows
    threshold: int
    stack: Rows

    @classmethod
    def start(cls, graph: Rows, prices: Ints, universe: Mask, threshold: int) -> StableSearch:
        stack = np.zeros((1, 3, graph.shape[1]), dtype=np.int64)
        stack[0, CANDIDATES] = pack(universe)
        return cls(graph, prices, stack[0, CANDIDATES].copy(), threshold, stack)

    @property
    def finished(self) -> bool:
        return len(self.stack) == 0

    def advance(self, work: int, most: int = _BATCH) -> tuple[Rows, int]:
        """Go on for about `work`, or until `most` sets are found. Return them and the work done."""
        top, _, words = self.stack.shape
        stack = np.empty((top + 2 * MOST_PUSHES, 3, words), dtype=np.int64)
        stack[:top] = self.stack
        found = np.empty((most, words), dtype=np.int64)
        budget = max(1, int(work)) * _STEPS_PER_WORK
        top, hits, steps = _run(
            self.graph, self.prices, self.universe, self.threshold, stack, top, found, budget, _DENSE_FROM
        )
        self.stack = stack[:top].copy()
        return found[:hits].copy(), 10 + steps // _STEPS_PER_WORK
