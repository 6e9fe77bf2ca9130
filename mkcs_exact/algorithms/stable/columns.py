"""Kernels for lists of stable sets at fractional prices."""

from __future__ import annotations

import numpy as np

from mkcs_exact.algorithms.bits.rows import Rows, copy_row
from mkcs_exact.algorithms.bits.words import but_first, highest_one, lowest_one
from mkcs_exact.model.graph import Floats, Ints
from mkcs_exact.support.jit import inlined, kernel

# A key has a set's price in this many bits, then some of its hash, then its row.
_PRICE_BITS = 24
_OTHER_BITS = 62 - _PRICE_BITS


@inlined
def _hash(rows: Rows, row: int) -> int:
    mixed = 0
    for at in range(rows.shape[1]):
        mixed = (mixed ^ rows[row, at] ^ rows[row, at] >> 31) * 0x2545F4914F6CDD1D
        mixed ^= mixed >> 29
    return mixed & ((1 << 62) - 1)


@inlined
def _sink(heap: Ints, size: int, place: int, key: int) -> None:
    while 2 * place + 1 < size:
        child = 2 * place + 1
        child += heap[child] < heap[min(child + 1, size - 1)]
        if heap[child] <= key:
            break
        heap[place], place = heap[child], child
    heap[place] = key


@kernel
def heaviest_of(old: Rows, new: Rows, prices: Floats, most: int) -> tuple[Rows, float]:
    """Up to `most` distinct sets of both lists, heaviest first, and the greatest price."""
    size = len(old) + len(new)
    rows, totals = np.empty((size, old.shape[1]), np.int64), np.empty(size)
    heaviest = 0.0
    for row in range(size):
        total = 0.0
        for at in range(old.shape[1]):
            rows[row, at] = word = old[row, at] if row < len(old) else new[row - len(old), at]
            while word:
                total += prices[np.uint64(64 * at + lowest_one(word))]
                word = but_first(word)
        totals[row] = total
        heaviest = max(heaviest, total)
    heap, row_bits = np.empty(size, np.int64), highest_one(size | 1) + 1
    factor = (1 << _PRICE_BITS) / (heaviest + 1e-30)
    for row in range(size - 1, -1, -1):
        rest = _hash(rows, row) >> _PRICE_BITS >> row_bits << row_bits | row
        _sink(heap, size, row, int(totals[row] * factor) << _OTHER_BITS | rest)
    kept, count, last = np.empty((min(most, size), old.shape[1]), np.int64), 0, -1
    while size and count < most:
        if heap[0] >> row_bits != last:
            last = heap[0] >> row_bits
            copy_row(rows[heap[0] & ((1 << row_bits) - 1)], kept[count])
            count += 1
        size -= 1
        _sink(heap, size, 0, heap[size])
    return kept[:count], heaviest


@kernel
def first_distinct(rows: Rows, most: int) -> Rows:
    """Repeats are found by hash: to lose a column by chance does no harm."""
    seen = np.zeros(8 << highest_one(most), np.int64)
    kept, count = np.empty((most, rows.shape[1]), np.int64), 0
    for row in range(len(rows)):
        mark = _hash(rows, row) | 1
        slot = mark >> 30 & len(seen) - 1
        while seen[slot] and seen[slot] != mark:
            slot = slot + 1 & len(seen) - 1
        if not seen[slot] and count < most:
            seen[slot] = mark
            copy_row(rows[row], kept[count])
            count += 1
    return kept[:count]
