"""Stabilized prices: the stable-set bound with a soft maximum in place of the heaviest known set.

A vertex of the LP's dual makes hundreds of sets tie. These prices are central instead: they settle in
fewer rounds, and leave fewer sets near the threshold for the exact search.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from mkcs_exact.algorithms.bits.rows import Rows, count_common, list_common
from mkcs_exact.model.graph import Floats, Ints
from mkcs_exact.support.jit import float_kernel, inlined

Members = NDArray[np.uint16]

# A set with this weight in the soft maximum, where the heaviest has 1, adds nothing to its gradient.
_NEGLIGIBLE = 1e-4


@inlined
def _soft_maximum(
    members: Members,
    start: Ints,
    first: int,
    end: int,
    trial: Floats,
    heat: float,
    times: int,
    totals: Floats,
    use: Floats,
) -> float:
    """`times` the soft maximum of the rows from `first` to `end`. Add its gradient to `use`."""
    heaviest = mass = 0.0
    for row in range(first, end):
        total = 0.0
        # Four at a time, so that the loop's end is easier to predict.
        for at in range(start[row], start[row + 1]):
            four = members[np.uint64(at)]
            total += (trial[four[0]] + trial[four[1]]) + (trial[four[2]] + trial[four[3]])
        totals[row] = total
        heaviest = max(heaviest, total)
    for row in range(first, end):
        # (1 − x / 32)^32 is close to exp(−x), and needs no call.
        weight = max(0.0, 1 - (heaviest - totals[row]) / (32 * heat))
        for _ in range(5):
            weight *= weight
        totals[row] = weight
        mass += weight
    for row in range(first, end):
        if totals[row] > _NEGLIGIBLE:
            share = times * totals[row] / mass
            for at in range(start[row], start[row + 1]):
                for lane in range(4):
                    use[members[np.uint64(at), lane]] += share
    return float(times * (heaviest + heat * np.log(mass)))


@float_kernel
def descend(
    choices: Rows, columns: Rows, colors: int, limits: Floats, prices: Floats, heat: float, steps: int
) -> tuple[float, float]:
    """Improve `prices` in place by accelerated projected gradient steps.

    Return the value of the LP's solution that the soft maxima give, and the work.
    """
    n, count = len(prices), len(choices) + len(columns)
    start = np.zeros(count + 1, np.int64)
    for row in range(count):
        bits = choices[row] if row < len(choices) else columns[row - len(choices)]
        start[row + 1] = start[row] + (count_common(bits, bits) + 3) // 4
    # The vertex n has no price, and fills the last four of a row.
    members, listed = np.empty((start[-1], 4), np.uint16), np.empty(n, np.int64)
    for row in range(count):
        bits = choices[row] if row < len(choices) else columns[row - len(choices)]
        size = list_common(bits, bits, listed)
        for at in range(4 * (start[row + 1] - start[row])):
            members[start[row] + (at >> 2), at & 3] = listed[at] if at < size else n
    totals, use, best_use = np.empty(count), np.zeros(n + 1), np.zeros(n)
    trial, anchor = np.zeros(n + 1), np.empty(n)
    for vertex in range(n):
        trial[vertex] = anchor[vertex] = prices[vertex]
    best = 1e300
    rate = 0.1 * heat / colors
    streak = 0
    for _ in range(steps):
        value = 0.0
        for vertex in range(n):
            value += limits[vertex] - trial[vertex]
            use[vertex] = 0.0
        if len(choices):
            value += _soft_maximum(
                members, start, np.int64(0), len(choices), trial, heat, np.int64(1), totals, use
            )
        value += _soft_maximum(members, start, len(choices), count, trial, heat, colors, totals, use)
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
    fractional = 0.0
    for vertex in range(n):
        fractional += limits[vertex] * min(best_use[vertex], 1.0)
    return fractional, 5 + steps * (4 * len(members) + 2 * count + n) / 2000
