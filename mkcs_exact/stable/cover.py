"""The bound at each node of the stable-set search: a clique cover, sharpened by unit propagation."""

from __future__ import annotations

from typing import Any

from mkcs_exact.bits.words import (
    BLOCK,
    any_in,
    but_first,
    count_ones,
    local_array,
    lowest_one,
    nearly_dead,
    only_first,
    store_by_word,
)
from mkcs_exact.jit import subroutine

BitSet = Any
Pointer = Any

# After this many vertices that propagation cannot pay for, the later ones are not tried.
_MOST_FAILURES = 5
_MOST_LOOKS = 4


@subroutine
def _next_member(adjacent: Pointer, options: BitSet, uncovered: BitSet) -> int:
    """The option that lets the clique grow, and is least useful to other cliques. It halves the tree."""
    best = 0
    rest = options
    for _ in range(_MOST_LOOKS):
        vertex = lowest_one(rest)
        growth = min(count_ones(adjacent[vertex] & options), 2)
        best = max(best, growth << 20 | (511 - count_ones(adjacent[vertex] & uncovered)) << 10 | 511 - vertex)
        rest = but_first(rest)
        if not any_in(rest):
            break
    return 511 - (best & 511)


@subroutine
def _propagate(
    adjacent: Pointer,
    cliques: Pointer,
    table: Pointer,
    usable: Pointer,
    blocks: int,
    alive: BitSet,
    conflict: Pointer,
) -> int:
    """Find cliques that no stable set within `alive` meets all of. Return how many, or 0."""
    pending = local_array(alive, 0, 1)
    forced = local_array(alive, 0, 1)
    killed = local_array(alive, alive, 1)
    for block in range(blocks):
        pending[block] = usable[block]
    steps = 0
    block = idle = 0
    while idle < blocks:
        units = nearly_dead(table, block, alive, 1) & pending[block]
        pending[block] ^= units
        idle = 0 if units else idle + 1
        while units:
            clique = BLOCK * block + lowest_one(units)
            units = but_first(units)
            survivor = cliques[clique] & alive
            if not any_in(survivor):
                blamed = cliques[clique]
                conflict[0] = clique
                count = 1
                for step in range(steps - 1, -1, -1):
                    involved = any_in(killed[step] & blamed)
                    conflict[count] = forced[step]
                    count += involved
                    blamed |= cliques[forced[step] if involved else clique]
                return count
            killed[steps] = alive & adjacent[lowest_one(survivor)]
            alive -= killed[steps]
            forced[steps] = clique
            steps += 1
        block = block + 1 if block + 1 < blocks else 0
    return 0


@subroutine
def branching_set(
    adjacent: Pointer, bit: Pointer, prices: Pointer, count: int, candidates: BitSet, allowance: int
) -> Any:
    """Candidates without which no stable set costs more than `allowance`, and the work that it took."""
    nothing = candidates - candidates
    unpaid = local_array(candidates, 0, 1)
    cliques = local_array(candidates, candidates, 1)
    table = local_array(candidates, 0, 4)
    charges = local_array(candidates, 0, 1)
    usable = local_array(candidates, 0, 1)
    members = local_array(candidates, 0, 1)
    for vertex in range(count):
        unpaid[vertex] = prices[vertex]

    # Each clique pays the same charge toward the price of all its members.
    uncovered = candidates
    made = 0
    while allowance > 0 and any_in(uncovered):
        members[0] = seed = lowest_one(uncovered)
        clique = bit[seed]
        options = uncovered & adjacent[seed]
        charge = min(allowance, unpaid[seed])
        length = 1
        while any_in(options):
            vertex = _next_member(adjacent, options, uncovered)
            clique |= bit[vertex]
            members[length] = vertex
            length += 1
            charge = min(charge, unpaid[vertex])
            options &= adjacent[vertex]
        for index in range(length):
            unpaid[members[index]] -= charge
            uncovered -= nothing if unpaid[members[index]] else bit[members[index]]
        allowance -= charge
        cliques[made] = clique
        charges[made] = charge
        store_by_word(table, made, clique)
        made += 1
    work = 2 * made + 8
    if not any_in(uncovered):
        return nothing, work

    # A vertex that rules out meeting all of some cliques can be paid for from their charges.
    blocks = (made + BLOCK - 1) // BLOCK
    for block in range(blocks):
        usable[block] = (1 << min(BLOCK, made - BLOCK * block)) - 1
    conflict = members
    spent = local_array(candidates, 0, 1)
    kept = local_array(candidates, 0, 1)
    branching = nothing
    failures = 0
    while any_in(uncovered):
        vertex = lowest_one(uncovered)
        for clique in range(made):
            spent[clique] = charges[clique]
        for block in range(blocks):
            kept[block] = usable[block]
        alive = candidates - branching - adjacent[vertex]
        owed = unpaid[vertex]
        while owed > 0:
            length = _propagate(adjacent, cliques, table, usable, blocks, alive, conflict)
            work += 4 + length
            if length == 0:
                break
            charge = owed
            for index in range(length):
                charge = min(charge, charges[conflict[index]])
            for index in range(length):
                clique = conflict[index]
                charges[clique] -= charge
                usable[clique // BLOCK] ^= (charges[clique] == 0) << (clique % BLOCK)
            owed -= charge
        if owed > 0:
            failures += 1
            if failures == _MOST_FAILURES:
                return branching | uncovered, work
            branching |= only_first(uncovered)
            for clique in range(made):
                charges[clique] = spent[clique]
            for block in range(blocks):
                usable[block] = kept[block]
        uncovered = but_first(uncovered)
    return branching, work
