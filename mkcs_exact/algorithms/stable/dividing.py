"""Cut a paused stable-set search into many entries of like size, to share it out or to estimate its work."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from mkcs_exact.algorithms.bits.rows import Rows, copy_row, count_common, flip, list_common
from mkcs_exact.algorithms.stable.search import StableSearch
from mkcs_exact.algorithms.stable.subproblems import BRANCHING, CANDIDATES, CHOSEN
from mkcs_exact.model.graph import Ints
from mkcs_exact.support.jit import kernel

_ENTRIES_PER_PART = 12
_SAMPLED_ENTRIES = 48
_SAMPLE_WORK = 5000
# So many finished entries of a sample speak for the rest.
_ENOUGH = 4
# Among more candidates, adding up the prices of each one's neighbors takes too long, so they are counted.
_MOST_WEIGHED = 512


@kernel
def _split_largest(graph: Rows, prices: Ints, stack: Rows, top: int) -> int:
    """Fill the stack by branching, each time in the entry with the most candidates. Return its height."""
    members, neighbors = np.empty(len(graph), np.int64), np.empty(len(graph), np.int64)
    are_equal = True
    for price in prices:
        are_equal &= price == prices[0]
    sizes = np.zeros(len(stack), np.int64)
    for index in range(top):
        sizes[index] = count_common(stack[index, CANDIDATES], stack[index, CANDIDATES])
    while top < len(stack):
        largest = 0
        for index in range(top):
            if sizes[index] > sizes[largest]:
                largest = index
        if sizes[largest] == 0:
            break
        entry, child = stack[largest], stack[top]
        vertex, most = 0, -1.0
        for index in range(list_common(entry[CANDIDATES], entry[CANDIDATES], members)):
            if are_equal or sizes[largest] > _MOST_WEIGHED:
                around = float(count_common(graph[members[index]], entry[CANDIDATES]))
            else:
                around = 0.0
                for at in range(list_common(graph[members[index]], entry[CANDIDATES], neighbors)):
                    around += prices[neighbors[at]]
            if around * around * prices[members[index]] > most:
                vertex, most = members[index], around * around * prices[members[index]]
        flip(entry[CANDIDATES], vertex)
        copy_row(entry[CHOSEN], child[CHOSEN])
        flip(child[CHOSEN], vertex)
        for at in range(graph.shape[1]):
            child[CANDIDATES, at] = entry[CANDIDATES, at] & ~graph[vertex, at]
            entry[BRANCHING, at] = child[BRANCHING, at] = 0
        sizes[largest] -= 1
        sizes[top] = count_common(child[CANDIDATES], child[CANDIDATES])
        top += 1
    return top


def _refined(search: StableSearch, stack: Rows, more: int) -> Rows:
    """Up to `more` further entries for the same search."""
    room = np.concatenate([stack, np.empty((more, *stack.shape[1:]), dtype=np.int64)])
    return room[: _split_largest(search.graph, search.prices, room, len(stack))]


def divide(search: StableSearch, count: int) -> list[Rows]:
    """Up to `count` stacks that together do what is left of the search."""
    stack = _refined(search, search.stack, max(0, _ENTRIES_PER_PART * count - len(search.stack)))
    count = min(count, len(stack))
    return [stack[first::count].copy() for first in range(count)]


def estimate_work(search: StableSearch, random: np.random.Generator) -> tuple[float, int]:
    """A guess at the work that the search has left, and the work of guessing.

    It searches entries in random order. If too few of them finish, the one that does not is sampled in turn.
    """
    stack, weight, estimate, spent = search.stack, 1.0, 0.0, 0
    while len(stack):
        entries = random.permutation(_refined(search, stack, _SAMPLED_ENTRIES))
        tried = work = 0
        stack = stack[:0]
        while tried < len(entries) and work < _SAMPLE_WORK:
            sample = replace(search, stack=entries[tried : tried + 1])
            while not sample.finished and work < _SAMPLE_WORK:
                work += sample.advance(_SAMPLE_WORK - work)[1]
            stack, tried = sample.stack, tried + 1
        weight *= len(entries) / tried
        estimate += weight * work
        spent += work + 10 * len(entries)
        if tried > _ENOUGH:
            break
    return estimate, spent
