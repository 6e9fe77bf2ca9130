"""Stabilized prices: the stable-set bound with a soft maximum in place of the heaviest known set.

A vertex of the LP's dual makes hundreds of sets tie. These prices are central instead: they settle in
fewer rounds, and leave fewer sets near the threshold for the exact search.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from mkcs_exact.bits.rows import Rows, count_common, list_common
from mkcs_exact.graph import Floats, Ints
from mkcs_exact.jit import float_kernel

# Sets further than this many temperatures below the heaviest do not count.
_HORIZON = 10.0


@float_kernel
def float_prices_of(rows: Rows, prices: Floats) -> Floats:
    members = np.empty(len(prices), np.int64)
    totals = np.zeros(len(rows))
    for row in range(len(rows)):
        for index in range(list_common(rows[row], rows[row], members)):
            totals[row] += prices[members[index]]
    return totals


@float_kernel
def descend(
    rows: Rows, ends: Ints, multiplicities: Floats, limits: Floats, prices: Floats, heat: float, steps: int
) -> tuple[NDArray[np.float64], int]:
    """Improve `prices` in place by accelerated projected gradient steps.

    Block b has the rows up to `ends[b]`. Return how often the soft maximum uses each vertex, and the
    number of members that were summed.
    """
    n = len(prices)
    start = np.zeros(len(rows) + 1, np.int64)
    for row in range(len(rows)):
        start[row + 1] = start[row] + count_common(rows[row], rows[row])
    members = np.empty(start[-1], np.int64)
    for row in range(len(rows)):
        list_common(rows[row], rows[row], members[start[row] :])
    totals, use, best_use = np.empty(len(rows)), np.empty(n), np.empty(n)
    trial, anchor = prices.copy(), prices.copy()
    best = 1e300
    rate = 0.1 * heat / multiplicities[-1]
    streak = 0
    for _ in range(steps):
        value = 0.0
        for vertex in range(n):
            value += limits[vertex] - trial[vertex]
            use[vertex] = 0.0
        for block in range(len(ends)):
            block_rows = range(ends[block - 1] if block else 0, ends[block])
            heaviest = mass = 0.0
            for row in block_rows:
                total = 0.0
                for at in range(start[row], start[row + 1]):
                    total += trial[np.uint64(members[np.uint64(at)])]
                totals[row] = total
                heaviest = max(heaviest, total)
            for row in block_rows:
                depth = (heaviest - totals[row]) / heat
                totals[row] = np.exp(-depth) if depth < _HORIZON else 0.0
                mass += totals[row]
            value += multiplicities[block] * (heaviest + heat * np.log(mass))
            for row in block_rows:
                if totals[row] > 0:
                    share = multiplicities[block] * totals[row] / mass
                    for at in range(start[row], start[row + 1]):
                        use[np.uint64(members[np.uint64(at)])] += share
        if value <= best:
            best = value
            streak += 1
            rate *= 1.1
            for vertex in range(n):
                prices[vertex], best_use[vertex] = trial[vertex], use[vertex]
        else:
            streak = 0
            rate *= 0.5
        momentum = streak / (streak + 3)
        for vertex in range(n):
            moved = min(max(prices[vertex] + rate * (1 - best_use[vertex]), 0.0), limits[vertex])
            trial[vertex] = min(max(moved + momentum * (moved - anchor[vertex]), 0.0), limits[vertex])
            anchor[vertex] = moved
    return best_use, steps * (len(members) + 8 * len(rows) + 2 * n)
