"""A tabu search for heavy stable sets. It supplies columns; no bound rests on it."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from mkcs_exact.algorithms.bits.rows import Rows, copy_row, count_common, flip, list_common
from mkcs_exact.algorithms.bits.words import but_first, lowest_one
from mkcs_exact.model.graph import Floats, Mask
from mkcs_exact.support.jit import inlined, kernel

Keys = NDArray[np.int32]

# A vertex's key has its gain above its index, so one vectorized max picks the move.
_INDEX_BITS = 13
MOST_VERTICES = 1 << _INDEX_BITS
_LEVELS = 1 << 12
_NEVER = 1 << 30


def moves_for(work: int, n: int) -> int:
    """How many moves take about `work` µs."""
    return work * 2500 // (200 + n)


@inlined
def scrambled(state: int) -> int:
    """The next state of a linear congruential generator. Its high bits are the random ones."""
    return state * 6364136223846793005 + 1442695040888963407


@inlined
def _shift_neighbors(gains: Keys, adjacent: Mask, amount: np.int32) -> None:
    for vertex in range(len(gains)):
        gains[vertex] += amount if adjacent[vertex] else np.int32(0)


@inlined
def _best_key(gains: Keys, free_from: Keys, move: np.int32, salt: np.int32) -> int:
    best = np.int32(-_NEVER)
    for vertex in range(len(gains)):
        gain = max(gains[vertex], np.int32(-8 * _LEVELS))
        key = np.int32(gain << np.int32(_INDEX_BITS) | (np.int32(vertex) ^ salt))
        best = max(best, key if free_from[vertex] <= move else np.int32(-_NEVER))
    return int(best)


@kernel
def heavy_sets(
    matrix: Mask, graph: Rows, universe: Mask, prices: Floats, starts: Rows, moves: int, most: int, seed: int
) -> Rows:
    """Walk `moves` moves from each start, and return the `most` heaviest local optima.

    It is fastest if `matrix` has a column for each bit of a row of `graph`.
    """
    n, words = graph.shape
    levels = np.empty(n, np.int32)
    top = 1e-300
    for vertex in range(n):
        top = max(top, prices[vertex] * universe[vertex])
    for vertex in range(n):
        levels[vertex] = 1 + int(prices[vertex] * universe[vertex] / top * _LEVELS)
    found = np.zeros((most, words), np.int64)
    found_weights = np.zeros(most, np.int64)
    lightest = 0
    gains, free_from = np.zeros(matrix.shape[1], np.int32), np.empty(matrix.shape[1], np.int32)
    for vertex in range(n, len(free_from)):
        free_from[vertex] = _NEVER
    current, members = np.empty(words, np.int64), np.empty(n, np.int64)
    for start in starts:
        copy_row(start, current)
        weight = 0
        for vertex in range(n):
            gains[vertex] = levels[vertex]
            free_from[vertex] = 0 if universe[vertex] else _NEVER
        for index in range(list_common(current, current, members)):
            _shift_neighbors(gains, matrix[members[index]], np.int32(-levels[members[index]]))
            free_from[members[index]] = _NEVER
            weight += levels[members[index]]
        seed = scrambled(seed)
        tenure = 2 + (seed >> 32 & 0xFFFF) % 12
        for move in range(moves):
            seed = scrambled(seed)
            salt = seed >> 48 & (MOST_VERTICES - 1)
            key = _best_key(gains, free_from, np.int32(move), np.int32(salt))
            if key >> _INDEX_BITS <= 0 and weight > found_weights[lightest]:
                known = False
                for index in range(most):
                    if found_weights[index] == weight:
                        known |= count_common(found[index], current) == count_common(current, current)
                if not known:
                    copy_row(current, found[lightest])
                    found_weights[lightest] = weight
                    for index in range(most):
                        if found_weights[index] < found_weights[lightest]:
                            lightest = index
            if key == -_NEVER:
                continue
            vertex = (key & (MOST_VERTICES - 1)) ^ salt
            for at in range(words):
                clashes = graph[vertex, at] & current[at]
                current[at] ^= clashes
                while clashes:
                    evicted, clashes = 64 * at + lowest_one(clashes), but_first(clashes)
                    _shift_neighbors(gains, matrix[evicted], levels[evicted])
                    free_from[evicted] = move + tenure + ((seed >> 32 & 0xFFFF) * (tenure + 1) >> 16)
                    weight -= levels[evicted]
            flip(current, vertex)
            _shift_neighbors(gains, matrix[vertex], np.int32(-levels[vertex]))
            free_from[vertex] = _NEVER
            weight += levels[vertex]
    return found
