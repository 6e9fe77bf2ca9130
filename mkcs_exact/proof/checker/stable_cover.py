"""Which candidates the stable-set search must branch on: those that a cover by cliques cannot pay for.

Each clique has a charge, which counts toward the price of all its members. A stable set meets a clique
once at most, so a set of fully covered vertices costs no more than all charges together.
"""

from __future__ import annotations

from mkcs_exact.model.graph import Ints
from mkcs_exact.proof.checker.compiled import ONE, ZERO, Bits, bit, count_bits, inlined, trailing_zeros

# The bitsets of one level of the search: the vertices that may join the set, those that could but have
# had their turn, and those that are still to be branched on.
CANDIDATES, EXCLUDED, BRANCHES = range(3)
# The rows of the table. For each depth: the vertex chosen, and the price that the set still lacks. For each
# vertex: its neighbors among the candidates, and its uncovered price. For each clique: its charge.
# Then lists.
CHOSEN, MISSING, DEGREE, UNCOVERED, CHARGE, PENDING, SEEDS, MEMBERS, TALLY, FORCED = range(10)
# The scratch bitsets: each clique, what each forced choice ruled out, and two single ones.
CLIQUES, RULED_OUT, SINGLE = range(3)
ALLOWED, BLAMED = range(2)
# After this many vertices that conflicts cannot pay for, the rest are not tried.
PATIENCE = 3
NOBODY = 2**62


@inlined
def _sort_seeds(words: int, prices: Ints, level: Bits, table: Ints) -> int:
    """Make a branch of each candidate with a price, and list them by ascending degree. Returns how many."""
    count = highest = 0
    for i in range(words):
        level[BRANCHES, i] = 0
        rest = level[CANDIDATES, i]
        while rest:
            v = 64 * i + trailing_zeros(rest)
            rest &= rest - ONE
            if prices[v]:
                level[BRANCHES, i] |= bit(v)
                table[UNCOVERED, v], table[MEMBERS, count] = prices[v], v
                highest = max(highest, table[DEGREE, v])
                count += 1
    for degree in range(highest + 2):
        table[TALLY, degree] = 0
    for index in range(count):
        table[TALLY, table[DEGREE, table[MEMBERS, index]] + 1] += 1
    for degree in range(highest):
        table[TALLY, degree + 1] += table[TALLY, degree]
    for index in range(count):
        degree = table[DEGREE, table[MEMBERS, index]]
        table[SEEDS, table[TALLY, degree]] = table[MEMBERS, index]
        table[TALLY, degree] += 1
    return count


@inlined
def _grow_clique(
    words: int, neighbors: Bits, level: Bits, table: Ints, scratch: Bits, clique: int, v: int
) -> int:
    """Grow a clique from v, by uncovered vertices. Lists it in MEMBERS and returns its size."""
    size = 0
    for i in range(words):
        scratch[SINGLE, ALLOWED, i], scratch[CLIQUES, clique, i] = level[BRANCHES, i], 0
    while True:
        table[MEMBERS, size] = v
        scratch[CLIQUES, clique, v >> 6] |= bit(v)
        size += 1
        for i in range(words):
            scratch[SINGLE, ALLOWED, i] &= neighbors[v, i]
        # Next is a vertex that lets the clique grow on, and then the one that other cliques need least.
        best = NOBODY
        for i in range(words):
            rest = scratch[SINGLE, ALLOWED, i]
            while rest:
                u, growth, uses = 64 * i + trailing_zeros(rest), 0, 0
                rest &= rest - ONE
                for j in range(words):
                    growth += count_bits(neighbors[u, j] & scratch[SINGLE, ALLOWED, j])
                    uses += count_bits(neighbors[u, j] & level[BRANCHES, j])
                best = min(best, max(2 - growth, 0) << 32 | uses << 16 | u)
        if best == NOBODY:
            return size
        v = best & 0xFFFF


@inlined
def _conflict(
    words: int, neighbors: Bits, level: Bits, table: Ints, scratch: Bits, cliques: int, v: int
) -> int:
    """List in MEMBERS charged cliques that no stable set with v meets all of. Returns how many, or 0.

    An entry is written to a list in any case, and counts only if the list grows: a branch would be slower.
    """
    steps = pending = 0
    for i in range(words):
        scratch[SINGLE, ALLOWED, i] = level[CANDIDATES, i] & ~neighbors[v, i]
    for clique in range(cliques):
        table[PENDING, pending] = clique
        pending += table[CHARGE, clique] > 0
    while True:
        # The cliques with one allowed vertex or none move from PENDING to FORCED.
        forced, kept = steps, 0
        for index in range(pending):
            clique, count = table[PENDING, index], 0
            for i in range(words):
                count += count_bits(scratch[CLIQUES, clique, i] & scratch[SINGLE, ALLOWED, i])
            table[PENDING, kept] = table[FORCED, forced] = clique
            forced, kept = forced + (count <= 1), kept + (count > 1)
        if forced == steps:
            return 0
        for step in range(steps, forced):
            clique, u = table[FORCED, step], -1
            for i in range(words):
                rest = scratch[CLIQUES, clique, i] & scratch[SINGLE, ALLOWED, i]
                u = max(u, (64 * i + trailing_zeros(rest)) | -(rest == 0))
            if u < 0:
                return _explain(words, table, scratch, clique, step)
            for i in range(words):  # To meet this clique, the set must hold u.
                scratch[RULED_OUT, step, i] = scratch[SINGLE, ALLOWED, i] & neighbors[u, i]
                scratch[SINGLE, ALLOWED, i] &= ~neighbors[u, i]
        steps, pending = forced, kept


@inlined
def _explain(words: int, table: Ints, scratch: Bits, emptied: int, steps: int) -> int:
    """List the emptied clique, and each whose forced choice ruled out a vertex of a listed one."""
    size = 1
    table[MEMBERS, 0] = emptied
    for i in range(words):
        scratch[SINGLE, BLAMED, i] = scratch[CLIQUES, emptied, i]
    for step in range(steps - 1, -1, -1):
        involved = False
        for i in range(words):
            involved |= (scratch[RULED_OUT, step, i] & scratch[SINGLE, BLAMED, i]) != 0
        if involved:
            table[MEMBERS, size] = table[FORCED, step]
            size += 1
            for i in range(words):
                scratch[SINGLE, BLAMED, i] |= scratch[CLIQUES, table[FORCED, step], i]
    return size


@inlined
def _deduct(amounts: Ints, table: Ints, size: int, most: int) -> int:
    """Lower the amounts of all MEMBERS by the least of them, or by `most`. Returns by how much."""
    for index in range(size):
        most = min(most, amounts[table[MEMBERS, index]])
    for index in range(size):
        amounts[table[MEMBERS, index]] -= most
    return most


@inlined
def branch_by_cover(
    words: int, neighbors: Bits, prices: Ints, level: Bits, table: Ints, scratch: Bits, budget: int
) -> None:
    """Set BRANCHES so that no stable set of the other candidates costs more than `budget`."""
    cliques, failures = ZERO, 0
    for index in range(_sort_seeds(words, prices, level, table)):
        v = table[SEEDS, index]
        while budget and table[UNCOVERED, v]:
            size = _grow_clique(words, neighbors, level, table, scratch, cliques, v)
            table[CHARGE, cliques] = _deduct(table[UNCOVERED], table, size, budget)
            budget -= table[CHARGE, cliques]
            cliques += 1
            for member in range(size):
                u = table[MEMBERS, member]
                if table[UNCOVERED, u] == 0:
                    level[BRANCHES, u >> 6] &= ~bit(u)
        # A set with v misses a clique of each conflict. The charge that it saves there pays for v.
        while table[UNCOVERED, v] and failures < PATIENCE:
            size = _conflict(words, neighbors, level, table, scratch, cliques, v)
            if size == 0:
                failures += 1
                break
            table[UNCOVERED, v] -= _deduct(table[CHARGE], table, size, table[UNCOVERED, v])
        if table[UNCOVERED, v] == 0:
            level[BRANCHES, v >> 6] &= ~bit(v)
