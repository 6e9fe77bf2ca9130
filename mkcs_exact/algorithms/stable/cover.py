"""The bound at each node of the stable-set search: a clique cover, sharpened by unit propagation."""

from __future__ import annotations

from typing import Any

from mkcs_exact.algorithms.bits.words import (
    BLOCK,
    any_in,
    but_first,
    but_first_clique,
    count_ones,
    local_array,
    lowest_one,
    nearly_dead,
    only_first,
    store_by_word,
    width_of,
)
from mkcs_exact.support.jit import inlined, subroutine

BitSet = Any
Pointer = Any

# How a cover grows its cliques. In a dense graph they are large, and the first vertex that fits is about as
# good as any. If the prices are also equal, no vertex lies in two cliques.
LOOK_AHEAD, FIRST_FIT, PARTITION = range(3)
# Only dense graphs get wider bitsets, so the look ahead is not compiled for them.
WIDEST_LOOK = 256
# After this many vertices that propagation cannot pay for, the later ones are not tried.
_MOST_FAILURES = 5
_MOST_LOOKS = 4


@inlined
def _next_member(adjacent: Pointer, options: BitSet, uncovered: BitSet) -> int:
    """The option that lets the clique grow, and is least useful to other cliques. It halves the tree."""
    if not any_in(but_first(options)):
        return int(lowest_one(options))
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


@inlined
def _blame(cliques: Pointer, forced: Pointer, killed: Pointer, steps: int, conflict: Pointer) -> int:
    """Add to the dead clique in `conflict` those whose steps led to its death. Return how many it holds."""
    dead = conflict[0]
    blamed = cliques[dead]
    count = 1
    for step in range(steps - 1, -1, -1):
        involved = any_in(killed[step] & blamed)
        conflict[count] = forced[step]
        count += involved
        blamed |= cliques[forced[step] if involved else dead]
    return count


@inlined
def _propagate(
    adjacent: Pointer,
    cliques: Pointer,
    table: Pointer,
    usable: Pointer,
    made: int,
    alive: BitSet,
    conflict: Pointer,
) -> tuple[int, int]:
    """Find cliques that no stable set within `alive` meets all of. Return how many, or 0, and the work."""
    pending = local_array(alive, 0, 1)
    forced = local_array(alive, 0, 1)
    killed = local_array(alive, alive, 1)
    words = (made + 63) >> 6
    for word in range(words):
        pending[word] = usable[word]
    steps = work = 0
    while True:
        # A round reads its units off `before`, so that its steps do not wait for each other.
        before = alive
        for word in range(words):
            units = 0
            for block in range(min(64, made - 64 * word + BLOCK - 1) // BLOCK):
                units |= nearly_dead(table, word * (64 // BLOCK) + block, before) << (BLOCK * block)
                work += 1
            units &= pending[word]
            pending[word] ^= units
            while units:
                clique = 64 * word + lowest_one(units)
                units = but_first(units)
                survivor = cliques[clique] & before
                if not any_in(survivor & alive):
                    conflict[0] = clique
                    return _blame(cliques, forced, killed, steps, conflict), work + 2 * steps
                victims = alive & adjacent[lowest_one(survivor)]
                alive -= victims
                killed[steps], forced[steps] = victims, clique
                steps += any_in(victims)
        if not any_in(before - alive):
            return 0, work + steps


@subroutine
def branching_set(
    adjacent: Pointer,
    bit: Pointer,
    prices: Pointer,
    count: int,
    candidates: BitSet,
    allowance: int,
    crumb: int,
    cover: int,
) -> Any:
    """Candidates without which no stable set costs more than `allowance`, and the work that it took.

    Propagation passes over the cliques whose charge is `crumb` or less.
    """
    nothing = candidates - candidates
    unpaid = local_array(candidates, 0, 1)
    cliques = local_array(candidates, candidates, 1)
    table = local_array(candidates, 0, 8)
    charges = local_array(candidates, 0, 1)
    usable = local_array(candidates, 0, 1)
    members = local_array(candidates, 0, 1)

    # Each clique pays the same charge toward the price of all its members.
    uncovered = candidates
    made = work = 0
    if cover == PARTITION:
        unpaid = prices
        while allowance >= prices[0] and any_in(uncovered):
            rest = but_first_clique(adjacent, uncovered)
            cliques[made], charges[made] = uncovered - rest, prices[0]
            store_by_word(table, made, uncovered - rest)
            uncovered, allowance, made = rest, allowance - prices[0], made + 1
        allowance, work = 0, count_ones(candidates - uncovered)
    else:
        for vertex in range(count):
            unpaid[vertex] = prices[vertex]
    while allowance > 0 and any_in(uncovered):
        members[0] = seed = lowest_one(uncovered)
        clique = bit[seed]
        options = uncovered & adjacent[seed]
        charge = min(allowance, unpaid[seed])
        length = 1
        while any_in(options):
            looks_ahead = cover == LOOK_AHEAD and width_of(options) <= WIDEST_LOOK
            vertex = _next_member(adjacent, options, uncovered) if looks_ahead else lowest_one(options)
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
        made += charge > crumb
        work += (4 if cover == LOOK_AHEAD else 2) * length
    work += 20
    if not any_in(uncovered):
        return nothing, work

    # A vertex that rules out meeting all of some cliques can be paid for from their charges.
    words = (made + 63) >> 6
    for word in range(words):
        usable[word] = -1 if made - 64 * word >= 64 else (1 << (made & 63)) - 1
    conflict = members
    spent = local_array(candidates, 0, 1)
    kept = local_array(candidates, 0, 1)
    branching = nothing
    failures = 0
    while any_in(uncovered):
        vertex = lowest_one(uncovered)
        alive = candidates - branching - adjacent[vertex]
        owed = unpaid[vertex]
        while owed > 0:
            length, steps = _propagate(adjacent, cliques, table, usable, made, alive, conflict)
            work += 4 + steps
            if length == 0:
                break
            charge = owed
            for index in range(length):
                charge = min(charge, charges[conflict[index]])
            if charge < owed == unpaid[vertex]:
                # If the rest cannot be paid, the cliques get their charges back.
                for clique in range(made):
                    spent[clique] = charges[clique]
                for word in range(words):
                    kept[word] = usable[word]
            for index in range(length):
                clique = conflict[index]
                charges[clique] -= charge
                usable[clique >> 6] ^= (charges[clique] <= crumb) << (clique & 63)
            owed -= charge
        if owed > 0:
            failures += 1
            if failures == _MOST_FAILURES:
                return branching | uncovered, work
            branching |= only_first(uncovered)
            if owed < unpaid[vertex]:
                for clique in range(made):
                    charges[clique] = spent[clique]
                for word in range(words):
                    usable[word] = kept[word]
        uncovered = but_first(uncovered)
    return branching, work
