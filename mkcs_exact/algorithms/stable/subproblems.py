"""Search one subproblem for a while, and push what is left of it back on the stack.

An entry of the stack has three rows: the chosen vertices, the candidates, and the candidates that are
still to be branched on. With none of those, the entry has not been bounded yet.
"""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import NDArray

from mkcs_exact.algorithms.bits.rows import Rows, copy_row, flip, list_common
from mkcs_exact.algorithms.bits.words import (
    any_in,
    but_first,
    count_ones,
    highest_one,
    local_array,
    lowest_one,
    single,
    width_of,
)
from mkcs_exact.algorithms.stable.cover import (
    FIRST_FIT,
    LOOK_AHEAD,
    PARTITION,
    WIDEST_LOOK,
    BitSet,
    Pointer,
    branching_set,
)
from mkcs_exact.model.graph import Ints
from mkcs_exact.support.jit import inlined, subroutine

CHOSEN, CANDIDATES, BRANCHING = range(3)
# A call pushes at most this many entries.
MOST_PUSHES = 600
_MOST_HITS = 64
# A charge below this part of the mean price pays too little to be worth propagating.
_CRUMBS = 16
_FACTOR_BITS = 5


@subroutine
def sort_candidates(
    graph: Rows,
    prices: Ints,
    candidates: Rows,
    order: Ints,
    place: Ints,
    scratch: Ints,
    keys: NDArray[np.int32],
) -> int:
    """Fill `order` from the back with the vertex that is best to branch on. Return the number of arcs.

    That is the one with the greatest price of its remaining neighbors, times the root of its own price.
    """
    vertices, neighbors, rough, factors = scratch[0], scratch[1], scratch[2], scratch[3]
    count = list_common(candidates, candidates, vertices)
    total = dearest = 1
    for index in range(count):
        place[vertices[index]] = index
        total += prices[vertices[index]]
        dearest = max(dearest, prices[vertices[index]])
    # A key holds that product, rounded, above the vertex's index, so one vectorized max finds both.
    index_bits = highest_one(count) + 1
    shift = max(0, highest_one(total) + index_bits + _FACTOR_BITS - 29)
    for index in range(count):
        price = prices[vertices[index]]
        rough[vertices[index]] = price >> shift << index_bits
        factors[index] = 1 + int(((1 << _FACTOR_BITS) - 1) * math.sqrt(price / dearest))
    arcs = 0
    for index in range(count):
        around = 0
        degree = list_common(graph[vertices[index]], candidates, neighbors)
        for at in range(degree):
            around += rough[neighbors[at]]
        keys[index] = around * factors[index] + index
        arcs += degree
    for position in range(count - 1, -1, -1):
        best = np.int32(0)
        for index in range(count):
            best = max(best, keys[index])
        vertex = vertices[best & ((1 << index_bits) - 1)]
        order[position] = vertex
        keys[place[vertex]] = -1
        for at in range(list_common(graph[vertex], candidates, neighbors)):
            index = place[neighbors[at]]
            keys[index] -= rough[vertex] * factors[index]
    for position in range(count):
        place[order[position]] = position
    return arcs


@subroutine
def _push(
    stack: Rows, top: int, base: Rows, order: Ints, chosen: BitSet, candidates: BitSet, branching: BitSet
) -> None:
    entry = stack[top]
    for at in range(len(base)):
        entry[CHOSEN, at] = base[at]
        entry[CANDIDATES, at] = entry[BRANCHING, at] = 0
    for row, members in ((CHOSEN, chosen), (CANDIDATES, candidates), (BRANCHING, branching)):
        while any_in(members):
            flip(entry[row], order[lowest_one(members)])
            members = but_first(members)


@inlined
def _best_branch(adjacent: Pointer, prices: Pointer, branching: BitSet, candidates: BitSet) -> int:
    """By the measure of the sort, with the candidates that are left."""
    best, most = 0, -1.0
    while any_in(branching):
        vertex = lowest_one(branching)
        merit = float(count_ones(adjacent[vertex] & candidates)) ** 2 * prices[vertex]
        if merit >= most:
            best, most = vertex, merit
        branching = but_first(branching)
    return best


@subroutine
def search_narrow(
    nothing: BitSet,
    graph: Rows,
    all_prices: Ints,
    entry: Rows,
    order: Ints,
    place: Ints,
    neighbors: Ints,
    count: int,
    needed: int,
    is_dense: bool,
    nodes: int,
    stack: Rows,
    top: int,
) -> tuple[int, int]:
    """Branch and bound on candidates that fit the type of `nothing`. Return the new top and the work.

    Each partial set that gains `needed` goes on the stack. After `nodes` nodes the open ones do too, so
    that a large subtree is sorted anew and moves to a narrower type.
    """
    adjacent = local_array(nothing, nothing, 1)
    bit = local_array(nothing, nothing, 1)
    prices = local_array(nothing, 0, 1)
    everything = nothing
    total, cover = 0, PARTITION if is_dense else LOOK_AHEAD
    for vertex in range(count):
        bit[vertex] = single(nothing, vertex)
        everything |= bit[vertex]
        prices[vertex] = all_prices[order[vertex]]
        total += prices[vertex]
        if is_dense and prices[vertex] != prices[0]:
            cover = FIRST_FIT
    crumb = total // count // _CRUMBS
    for vertex in range(count):
        row = nothing
        for at in range(list_common(graph[order[vertex]], entry[CANDIDATES], neighbors)):
            row |= bit[place[neighbors[at]]]
        adjacent[vertex] = row

    chosen = local_array(nothing, nothing, 1)
    candidates = local_array(nothing, nothing, 1)
    branching = local_array(nothing, nothing, 1)
    missing = local_array(nothing, 0, 1)
    chosen[0], candidates[0], missing[0] = nothing, everything, needed
    depth = hits = work = 0
    bounded = False
    while depth >= 0:
        if not bounded:
            branching[depth], cost = branching_set(
                adjacent, bit, prices, count, candidates[depth], missing[depth] - 1, crumb, cover
            )
            work += cost
            nodes -= 1
            bounded = True
        if not any_in(branching[depth]):
            depth -= 1
            continue
        if nodes < 0 or hits == _MOST_HITS:
            break
        if cover == PARTITION:
            vertex = highest_one(branching[depth])
        else:
            vertex = _best_branch(adjacent, prices, branching[depth], candidates[depth])
        branching[depth] -= bit[vertex]
        candidates[depth] -= bit[vertex]
        chosen[depth + 1] = chosen[depth] | bit[vertex]
        candidates[depth + 1] = candidates[depth] - adjacent[vertex]
        missing[depth + 1] = missing[depth] - prices[vertex]
        if missing[depth + 1] > 0:
            depth += 1
            bounded = False
        else:
            _push(stack, top, entry[CHOSEN], order, chosen[depth + 1], candidates[depth + 1], nothing)
            top += 1
            hits += 1
    for level in range(depth + 1):
        if any_in(branching[level]):
            # The widest type does not get its subproblem back: the children are large enough to be sorted.
            kept = branching[level] if level == 0 and width_of(nothing) > WIDEST_LOOK else nothing
            _push(stack, top, entry[CHOSEN], order, chosen[level], candidates[level], kept)
            top += 1
    return top, work


@subroutine
def bound_wide(
    graph: Rows,
    prices: Ints,
    entry: Rows,
    order: Ints,
    place: Ints,
    scratch: Ints,
    count: int,
    allowance: int,
    adjacent: Rows,
) -> int:
    """Fill the entry's branching row from a plain clique cover, for any number of candidates."""
    members, unpaid = scratch[0], scratch[1]
    words = (count + 63) // 64
    uncovered, options = scratch[2, :words], scratch[3, :words]
    for at in range(words):
        uncovered[at] = 0
    for vertex in range(count):
        flip(uncovered, vertex)
        unpaid[vertex] = prices[order[vertex]]
        for at in range(words):
            adjacent[vertex, at] = 0
        for at in range(list_common(graph[order[vertex]], entry[CANDIDATES], members)):
            flip(adjacent[vertex], place[members[at]])
    work = 0
    while allowance > 0:
        copy_row(uncovered, options)
        charge = allowance
        length = 0
        for at in range(words):
            while options[at]:
                vertex = 64 * at + lowest_one(options[at])
                members[length] = vertex
                length += 1
                charge = min(charge, unpaid[vertex])
                for later in range(at, words):
                    options[later] &= adjacent[vertex, later]
        for index in range(length):
            unpaid[members[index]] -= charge
            if unpaid[members[index]] == 0:
                flip(uncovered, members[index])
        allowance -= charge
        work += 4 * length
    for index in range(list_common(uncovered, uncovered, members)):
        flip(entry[BRANCHING], order[members[index]])
    return work
