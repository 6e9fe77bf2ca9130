"""All maximal stable sets down to a floor price. Most listed classes have no partners among them.

Once a node's heaviest class is chosen, the next must reach a threshold at the same prices. If that is not
below the floor, the next class is what the chosen ones leave of a set in the catalog.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mkcs_exact.algorithms.bits.rows import Rows, copy_row, flip, list_common, prices_of
from mkcs_exact.algorithms.bits.words import but_first, lowest_one
from mkcs_exact.model.graph import Ints
from mkcs_exact.support.jit import inlined, kernel, subroutine

# The verdicts on a set. It stays open if the catalog is too shallow for it, or if it takes too long.
SETTLED, SHALLOW, COSTLY = range(3)


class Catalog(NamedTuple):
    """`sets` are heaviest first. Row v of `holders` flags those that hold the vertex v."""

    sets: Rows
    totals: Ints
    holders: Rows
    prices: Ints
    floor: int


class Demand(NamedTuple):
    """`fresh` classes within `universe` must have the price `need` and the weight `missing` in all.

    A vertex that stays uncolored adds its margin to the price that they need.
    """

    universe: Rows
    fresh: int
    need: int
    missing: int
    margins: Ints
    weights: Ints


class Limits(NamedTuple):
    """A set stays open if it takes more leaves or steps than this. A step is about a nanosecond."""

    leaves: int
    steps: int


@kernel
def _holders(sets: Rows, n: int) -> Rows:
    holders, members = np.zeros((n, len(sets) // 64 + 1), np.int64), np.empty(n, np.int64)
    for row in range(len(sets)):
        for index in range(list_common(sets[row], sets[row], members)):
            flip(holders[members[index]], row)
    return holders


def make_catalog(sets: Rows, prices: Ints, floor: int) -> Catalog:
    return Catalog(sets, prices_of(sets, prices), _holders(sets, len(prices)), prices, floor)


@subroutine
def _sum_common(one: Rows, other: Rows, values: Ints) -> int:
    total = 0
    for at in range(len(one)):
        word = one[at] & other[at]
        while word:
            total += values[64 * at + lowest_one(word)]
            word = but_first(word)
    return total


@subroutine
def _count_reaching(totals: Ints, price: int) -> int:
    if len(totals) == 0 or totals[0] < price:
        return 0
    low, high = 0, len(totals)
    while low < high:
        middle = (low + high) >> 1
        if totals[middle] >= price:
            low = middle + 1
        else:
            high = middle
    return low


@inlined
def _flag_partners(catalog: Catalog, used: Ints, count: int, threshold: int, flags: Rows) -> tuple[int, int]:
    """Flag the sets that reach `threshold` without any one of `used`. Return their words and the work."""
    end = _count_reaching(catalog.totals, threshold)
    words = end // 64 + 1
    for at in range(words):
        flags[at] = -1
    flags[words - 1] = (1 << (end & 63)) - 1
    for index in range(count):
        spared = _count_reaching(catalog.totals, threshold + catalog.prices[used[index]])
        holders, first = catalog.holders[used[index]], spared >> 6
        flags[first] &= ~holders[first] | (1 << (spared & 63)) - 1
        for at in range(first + 1, words):
            flags[np.uint64(at)] &= ~holders[np.uint64(at)]
    return words, (count + 4) * (7 + words // 4)


@subroutine
def _fix_by_slack(graph: Rows, margins: Ints, rest: Rows, slack: int, usable: Rows, members: Ints) -> bool:
    """The last class holds each vertex whose margin exceeds `slack`. False if that rules out too much."""
    copy_row(rest, usable)
    count = list_common(rest, rest, members)
    for index in range(count):
        if margins[members[index]] > slack:
            for at in range(len(rest)):
                usable[at] &= ~graph[members[index], at]
    for index in range(count):
        vertex = members[index]
        if not usable[vertex >> 6] >> (vertex & 63) & 1:
            slack -= margins[vertex]
            if slack < 0:
                return False
    return True


@kernel
def find_partners(
    graph: Rows, catalog: Catalog, demand: Demand, sets: Rows, limits: Limits, budget: int, leaves: Rows
) -> tuple[Ints, Ints, int]:
    """Try each of `sets` as the heaviest class, until `budget` steps are done or `leaves` is nearly full.

    A leaf has a row for each class but the last, and one for the candidates of the last. Return for each
    set that was tried its verdict, the set of each leaf, and the steps.
    """
    n, words = graph.shape
    fresh, prices = demand.fresh, catalog.prices
    verdicts, owners = np.zeros(len(sets), np.int64), np.empty(len(leaves), np.int64)
    members, used = np.empty(n, np.int64), np.empty(words, np.int64)
    # Level d chooses class d from `rests[d]`, at a price from `thresholds[d]` to `paid[d - 1]`.
    classes, rests = np.empty((fresh, words), np.int64), np.empty((fresh, words), np.int64)
    flags = np.empty((fresh, catalog.holders.shape[1]), np.int64)
    table = np.empty((6, fresh), np.int64)
    needs, missing, thresholds, paid = table[0], table[1], table[2], table[3]
    cursors, ends = table[4], table[5]
    copy_row(demand.universe, rests[0])
    needs[0], missing[0] = demand.need, demand.missing
    tried = made = steps = 0
    while tried < len(sets) and steps < budget and made + limits.leaves < len(leaves):
        copy_row(sets[tried], classes[0])
        first_leaf, deadline = made, steps + limits.steps
        level, descends = 0, True
        while (descends or level > 0) and verdicts[tried] == SETTLED:
            is_leaf = False
            if descends:
                descends = False
                paid[level] = cap = _sum_common(classes[level], rests[level], prices)
                gain = _sum_common(classes[level], rests[level], demand.weights)
                level += 1
                needs[level], missing[level] = needs[level - 1] - cap, missing[level - 1] - gain
                for at in range(words):
                    rests[level, at] = rests[level - 1, at] & ~classes[level - 1, at]
                    used[at] = demand.universe[at] & ~rests[level, at]
                thresholds[level] = threshold = max(0, -(-needs[level] // (fresh - level)))
                cursors[level] = ends[level] = 0
                steps += 100 + n
                is_last, slack = level == fresh - 1, cap - needs[level]
                if threshold > cap or (
                    is_last
                    and not _fix_by_slack(graph, demand.margins, rests[level], slack, classes[level], members)
                ):
                    continue
                if threshold >= catalog.floor:
                    count = list_common(used, used, members)
                    ends[level], cost = _flag_partners(catalog, members, count, threshold, flags[level])
                    steps += cost
                elif is_last:
                    is_leaf = True
                else:
                    verdicts[tried] = SHALLOW
            elif cursors[level] == ends[level]:
                level -= 1
            elif flags[level, cursors[level]] == 0:
                cursors[level] += 1
            else:
                word = flags[level, cursors[level]]
                flags[level, cursors[level]] = but_first(word)
                partner = catalog.sets[64 * cursors[level] + lowest_one(word)]
                steps += 60
                if not thresholds[level] <= _sum_common(partner, rests[level], prices) <= paid[level - 1]:
                    continue
                if level == fresh - 1:
                    is_leaf = _sum_common(partner, rests[level], demand.weights) >= missing[level]
                else:
                    for at in range(words):
                        classes[level, at] = partner[at] & rests[level, at]
                    descends = True
            if is_leaf:
                for row in range(fresh):
                    copy_row(classes[row], leaves[made, row])
                owners[made] = tried
                made += 1
                level -= 1
            if made - first_leaf > limits.leaves:
                verdicts[tried] = SHALLOW
            elif steps > deadline:
                verdicts[tried] = COSTLY
        if verdicts[tried] != SETTLED:
            made = first_leaf
        tried += 1
    return verdicts[:tried], owners[:made], steps
