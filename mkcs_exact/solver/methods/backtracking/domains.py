"""The colors that each vertex may still take, as bitsets with a trail to undo changes."""

from __future__ import annotations

from typing import NamedTuple

from mkcs_exact.algorithms.bits.words import lowest_one
from mkcs_exact.model.graph import Ints
from mkcs_exact.support.jit import inlined

# The entries of `Domains.counters`.
TRAIL_LENGTH, STEPS = 0, 1


class Domains(NamedTuple):
    neighbors: Ints  # A bitset for each vertex.
    takers: Ints  # For each color, the bitset of the vertices that may take it.
    size: Ints  # How many colors each vertex may take.
    struck_by: Ints  # At [vertex, color], the neighbor that took the color away.
    trail: Ints  # Rows (vertex, color), in the order of striking.
    counters: Ints


@inlined
def may_take(domains: Domains, vertex: int, color: int) -> bool:
    return (domains.takers[color, vertex >> 6] >> (vertex & 63)) & 1 != 0


@inlined
def strike(domains: Domains, among: Ints, vertex: int, color: int) -> None:
    """Take `color` away from the neighbors of `vertex` in the bitset `among`."""
    length = domains.counters[TRAIL_LENGTH]
    for word in range(len(among)):
        hit = domains.neighbors[vertex, word] & domains.takers[color, word] & among[word]
        domains.takers[color, word] ^= hit
        while hit:
            bit = lowest_one(hit)
            hit ^= 1 << bit
            neighbor = 64 * word + bit
            domains.size[neighbor] -= 1
            domains.struck_by[neighbor, color] = vertex
            domains.trail[length, 0] = neighbor
            domains.trail[length, 1] = color
            length += 1
    domains.counters[STEPS] += len(among) + 2 * (length - domains.counters[TRAIL_LENGTH]) + 2
    domains.counters[TRAIL_LENGTH] = length


@inlined
def restore(domains: Domains, length: int) -> None:
    """Undo the strikes until the trail has this length."""
    for entry in range(length, domains.counters[TRAIL_LENGTH]):
        vertex, color = domains.trail[entry, 0], domains.trail[entry, 1]
        domains.takers[color, vertex >> 6] ^= 1 << (vertex & 63)
        domains.size[vertex] += 1
    domains.counters[TRAIL_LENGTH] = length
