"""Families of vertex sets, one bitset a row: their prices, their orbits, and which are yet to be covered."""

from __future__ import annotations

import numpy as np

from mkcs_exact.model.graph import Ints, Mask
from mkcs_exact.proof.checker.compiled import ONE, Bits, bit, compiled, subroutine, trailing_zeros, word_count


def as_numbers(sets: Bits) -> list[int]:
    """Σ 2^v for each set."""
    data, size = sets.astype("<u8").tobytes(), 8 * sets.shape[1]
    return [int.from_bytes(data[at : at + size], "little") for at in range(0, len(data), size)]


def up_to_key(sets: Bits, prices: Ints, price: int, number: int) -> Bits:
    """The sets whose key is at most (`price`, `number`)."""
    totals = np.zeros(len(sets), dtype=np.int64)
    add_prices(sets, prices, totals)
    kept = totals < price
    tied = np.flatnonzero(totals == price)
    kept[tied] = [other <= number for other in as_numbers(sets[tied])]
    return sets[kept]


def greatest_of_orbits(sets: Bits, permutations: list[Ints]) -> Bits:
    """The set with the greatest number in each orbit. The permutations must map the family to itself."""
    rows = {number: row for row, number in enumerate(as_numbers(sets))}
    moves = []
    for permutation in permutations:
        images = np.zeros_like(sets)
        _permute(sets, permutation, images)
        moves.append([rows[number] for number in as_numbers(images)])
    seen, greatest = [False] * len(sets), []
    for number in sorted(rows, reverse=True):
        if not seen[rows[number]]:
            greatest.append(rows[number])
            seen[rows[number]] = True
            orbit = [rows[number]]
            for row in orbit:
                for move in moves:
                    if not seen[move[row]]:
                        seen[move[row]] = True
                        orbit.append(move[row])
    return sets[greatest]


class Uncovered:
    """The sets that no cut has covered. An index by vertex lets a cut pass over 64 sets at a time."""

    def __init__(self, sets: Bits) -> None:
        self._sets = sets
        self._flags = np.ones(len(sets), dtype=bool)
        self._holders: Bits | None = None

    def cover(self, common: Ints, prices: Ints, limit: int) -> None:
        """Strike out each set that holds all of `common` and costs less than `limit`."""
        if self._holders is None:
            # The last row flags the uncovered sets.
            self._holders = np.zeros((len(prices) + 1, word_count(len(self._sets))), dtype=np.uint64)
            _index(self._sets, self._holders)
        _strike(self._sets, self._flags, self._holders, common, prices, min(max(limit, 0), 2**62))

    def numbers(self) -> list[int]:
        return as_numbers(self._sets[self._flags])


@subroutine
def _price(sets: Bits, row: int, prices: Ints) -> int:
    total = 0
    for i in range(sets.shape[1]):
        rest = sets[row, i]
        while rest:
            total += prices[64 * i + trailing_zeros(rest)]
            rest &= rest - ONE
    return total


@compiled
def add_prices(sets: Bits, prices: Ints, totals: Ints) -> None:
    for row in range(len(sets)):
        totals[row] = _price(sets, row, prices)


@compiled
def _permute(sets: Bits, permutation: Ints, images: Bits) -> None:
    for row in range(len(sets)):
        for v in range(len(permutation)):
            if sets[row, v >> 6] & bit(v):
                images[row, permutation[v] >> 6] |= bit(permutation[v])


@compiled
def _index(sets: Bits, holders: Bits) -> None:
    n = len(holders) - 1
    for row in range(len(sets)):
        holders[n, row >> 6] |= bit(row)
        for v in range(n):
            if sets[row, v >> 6] & bit(v):
                holders[v, row >> 6] |= bit(row)


@compiled
def _strike(sets: Bits, flags: Mask, holders: Bits, common: Ints, prices: Ints, limit: int) -> None:
    n, words = len(holders) - 1, holders.shape[1]
    matches = holders[n].copy()
    for v in common:
        for i in range(words):
            matches[i] &= holders[v, i]
    for i in range(words):
        rest = matches[i]
        while rest:
            row = 64 * i + trailing_zeros(rest)
            rest &= rest - ONE
            if _price(sets, row, prices) < limit:
                holders[n, i] &= ~bit(row)
                flags[row] = False
