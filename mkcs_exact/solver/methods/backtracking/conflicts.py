"""A lower bound on the weight that must stay uncolored, from conflicts that propagation finds.

A conflict is a set of vertices that cannot all be colored. Each one is charged the least weight that
its members have left, so the charges add up, as in the MaxSAT solvers of Li, Manyà and Planes.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mkcs_exact.algorithms.bits.rows import flip
from mkcs_exact.algorithms.bits.words import lowest_one
from mkcs_exact.model.graph import Floats, Ints
from mkcs_exact.solver.methods.backtracking.domains import (
    STEPS,
    TRAIL_LENGTH,
    Domains,
    may_take,
    restore,
    strike,
)
from mkcs_exact.support.jit import inlined

_NONE = -1
# Earlier conflicts fade at this rate.
_FADING = 0.001
_MAX_STEPS = 3_000_000


class Packing(NamedTuple):
    unspent: Ints  # The weight of each vertex that no conflict has used.
    active: Ints  # The bitset of the vertices with some left.
    members: Ints  # Of the conflict at hand.
    role: Ints  # The last explanation that reached each vertex, or 0 outside the conflict.
    pending: Ints  # Whether a vertex is still worth probing.
    forced: Ints  # The vertices with one color.
    listed: Ints  # All the vertices.
    activity: Floats  # How much each vertex was in conflicts; last, what the next conflict adds.


@inlined
def urgency(activity: Floats, vertex: int) -> float:
    """The vertex's share of the recent conflicts, and a little more."""
    return _FADING * activity[vertex] / activity[len(activity) - 1] + 0.01


@inlined
def _first_color(domains: Domains, vertex: int, color: int) -> int:
    while not may_take(domains, vertex, color):
        color += 1
    return color


@inlined
def _propagate(domains: Domains, packing: Packing, vertex: int, color: int) -> int:
    """Color `vertex`, then all that this forces, breadth first. Return a vertex left with no color."""
    checked = expanded = domains.counters[TRAIL_LENGTH]
    while True:
        strike(domains, packing.active, vertex, color)
        length = domains.counters[TRAIL_LENGTH]
        for entry in range(checked, length):
            if domains.size[domains.trail[entry, 0]] == 0:
                return domains.trail[entry, 0]
        checked = length
        while expanded < length and domains.size[domains.trail[expanded, 0]] != 1:
            expanded += 1
        if expanded == length:
            return _NONE
        vertex = domains.trail[expanded, 0]
        color = _first_color(domains, vertex, np.int64(0))
        expanded += 1


@inlined
def _explain(domains: Domains, packing: Packing, emptied: int, base: int, count: int, role: int) -> int:
    """Add to the `count` members all that emptied a vertex since the trail had the length `base`."""
    if packing.role[emptied] == 0:
        packing.members[count] = emptied
        count += 1
    packing.role[emptied] = role
    for entry in range(domains.counters[TRAIL_LENGTH] - 1, base - 1, -1):
        vertex = domains.trail[entry, 0]
        if packing.role[vertex] == role:
            cause = domains.struck_by[vertex, domains.trail[entry, 1]]
            if packing.role[cause] == 0:
                packing.members[count] = cause
                count += 1
            packing.role[cause] = role
    domains.counters[STEPS] += domains.counters[TRAIL_LENGTH] - base
    return count


@inlined
def _charge(packing: Packing, count: int) -> int:
    """Take the least unspent weight from all members of the conflict, and return it."""
    activity, last = packing.activity, len(packing.activity) - 1
    least = packing.unspent[packing.members[0]]
    for member in range(count):
        least = min(least, packing.unspent[packing.members[member]])
    for member in range(count):
        vertex = packing.members[member]
        packing.role[vertex] = 0
        activity[vertex] += activity[last]
        packing.unspent[vertex] -= least
        if packing.unspent[vertex] == 0:
            flip(packing.active, vertex)
    activity[last] *= 1 + _FADING
    if activity[last] > 1e50:
        for vertex in range(last + 1):
            activity[vertex] *= 1e-50
    return least


@inlined
def _probe(domains: Domains, packing: Packing, vertex: int, base: int) -> int:
    """The size of a conflict in which both colors of `vertex` fail, or 0."""
    mark = domains.counters[TRAIL_LENGTH]
    count, color = np.int64(0), -1
    for role in range(1, 3):
        color = _first_color(domains, vertex, color + 1)
        emptied = _propagate(domains, packing, vertex, color)
        if emptied == _NONE:
            # What this coloring forced is unlikely to fail by itself.
            for entry in range(mark, domains.counters[TRAIL_LENGTH]):
                if domains.size[domains.trail[entry, 0]] == 1:
                    packing.pending[domains.trail[entry, 0]] = 0
            restore(domains, mark)
            for member in range(count):
                packing.role[packing.members[member]] = 0
            return 0
        count = _explain(domains, packing, emptied, base, count, role)
        restore(domains, mark)
    return int(count)


@inlined
def unavoidable_loss(domains: Domains, packing: Packing, live: Ints, costs: Ints, allowance: int) -> int:
    """A lower bound on the cost of the `live` vertices that stay uncolored. Each must have a color left.

    It stops as soon as it exceeds `allowance`.
    """
    if allowance < 0:
        return 0
    forced_count = live_count = 0
    for word in range(len(live)):
        packing.active[word] = rest = live[word]
        while rest:
            bit = lowest_one(rest)
            rest ^= 1 << bit
            vertex = 64 * word + bit
            packing.unspent[vertex] = costs[vertex]
            packing.pending[vertex] = 1
            packing.listed[live_count] = vertex
            live_count += 1
            packing.forced[forced_count] = vertex
            forced_count += domains.size[vertex] == 1
    domains.counters[STEPS] += live_count
    base = domains.counters[TRAIL_LENGTH]
    step_limit = domains.counters[STEPS] + _MAX_STEPS
    loss = probed = turn = 0
    while loss <= allowance and domains.counters[STEPS] < step_limit:
        count = np.int64(0)
        for _ in range(forced_count):
            # The round goes on where the last conflict was found.
            vertex = packing.forced[turn]
            turn = turn + 1 if turn + 1 < forced_count else 0
            if packing.unspent[vertex] > 0:
                emptied = _propagate(domains, packing, vertex, _first_color(domains, vertex, np.int64(0)))
                if emptied != _NONE:
                    count = _explain(domains, packing, emptied, base, np.int64(0), np.int64(1))
                    break
        while count == 0 and probed < live_count and domains.counters[STEPS] < step_limit:
            vertex = packing.listed[probed]
            probed += 1
            if domains.size[vertex] == 2 and packing.unspent[vertex] > 0 and packing.pending[vertex]:
                count = _probe(domains, packing, vertex, base)
        restore(domains, base)
        if count == 0:
            break
        loss += _charge(packing, count)
    return loss
