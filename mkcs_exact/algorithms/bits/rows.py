"""Bitsets of any length, as rows of 64-bit words."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from mkcs_exact.algorithms.bits.words import but_first, count_ones, lowest_one
from mkcs_exact.model.graph import Ints, Mask
from mkcs_exact.support.jit import inlined, kernel, subroutine

# Signed, because Numba turns a mix of signed and unsigned words into floats.
Rows = NDArray[np.int64]


def pack(masks: Mask) -> Rows:
    padded = np.zeros((*masks.shape[:-1], -(-masks.shape[-1] // 64) * 64), dtype=bool)
    padded[..., : masks.shape[-1]] = masks
    return np.packbits(padded, axis=-1, bitorder="little").view("<i8")


def unpack(rows: Rows, n: int) -> Mask:
    octets = np.ascontiguousarray(rows, dtype="<i8").view(np.uint8)
    return np.unpackbits(octets, axis=-1, count=n, bitorder="little").view(bool)


@inlined
def flip(row: Rows, vertex: int) -> None:
    row[vertex >> 6] ^= 1 << (vertex & 63)


@subroutine
def copy_row(source: Rows, target: Rows) -> None:
    for at in range(len(source)):
        target[at] = source[at]


@subroutine
def count_common(one: Rows, other: Rows) -> int:
    count = 0
    for at in range(len(one)):
        count += count_ones(one[at] & other[at])
    return count


@subroutine
def list_common(one: Rows, other: Rows, members: Ints) -> int:
    """Write the intersection to `members`, and return its size."""
    count = 0
    for at in range(len(one)):
        word = one[at] & other[at]
        while word:
            members[count] = 64 * at + lowest_one(word)
            count += 1
            word = but_first(word)
    return count


@subroutine
def price_of(row: Rows, prices: Ints) -> int:
    total = 0
    for at in range(len(row)):
        word = row[at]
        while word:
            total += prices[64 * at + lowest_one(word)]
            word = but_first(word)
    return total


@kernel
def prices_of(rows: Rows, prices: Ints) -> Ints:
    totals = np.empty(len(rows), np.int64)
    for index in range(len(rows)):
        totals[index] = price_of(rows[index], prices)
    return totals
