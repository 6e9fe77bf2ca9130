"""Walks through the proper colorings of a separator, up to the renaming of interchangeable colors.

Here 0 is no color, and the colors are 1 to k. Vertices are numbered in the order of elimination, and a
separator descends.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mkcs_exact.model.graph import Floats, Ints
from mkcs_exact.support.jit import inlined, kernel

WIDEST, MOST_COLORS = 62, 15
# The rows of a walk. For each place: its vertex's options, the earlier places whose color it may not share,
# its color, and the colors used before it. For each color: the places that have it.
OPTIONS, RIVALS, COLOR, USED, HOLDERS = range(5)
_PROBES = 4


class Bags(NamedTuple):
    start: Ints
    adjacent: NDArray[np.int32]
    weights: Ints
    # Bit c says that a vertex may take c.
    options: Ints
    # What it costs to share a color with a neighbor, for a vertex that may, else -1.
    clash_costs: Ints
    ends: Ints
    separators: Ints
    k: int
    # 0 if the colors are interchangeable, else k.
    named: int


@inlined
def begin(bags: Bags, vertex: int, walk: Ints, places: Ints) -> int:
    """Set the walk up, with the vertex itself in the last place. Return the separator's size."""
    first, width = bags.ends[vertex], bags.ends[vertex + 1] - bags.ends[vertex]
    for place in range(width + 1):
        member = bags.separators[first + place] if place < width else vertex
        places[member], rivals = place, 0
        arc = bags.start[member + 1] - 1
        while arc >= bags.start[member] and bags.adjacent[arc] > member and bags.clash_costs[member] < 0:
            other = bags.adjacent[arc]
            is_inside = places[other] < place and bags.separators[first + places[other]] == other
            if is_inside and bags.clash_costs[other] < 0:
                rivals |= 1 << places[other]
            arc -= 1
        walk[OPTIONS, place], walk[RIVALS, place], walk[COLOR, place] = bags.options[member], rivals, -1
    for color in range(bags.k + 1):
        walk[HOLDERS, color] = 0
    walk[USED, 0] = bags.named
    return width


@inlined
def fits(walk: Ints, place: int, color: int) -> bool:
    return walk[OPTIONS, place] >> color & 1 == 1 and walk[HOLDERS, color] & walk[RIVALS, place] == 0


@inlined
def advance(walk: Ints, width: int, k: int, place: int) -> int:
    """Go to the next coloring, from `place`. Return the first place that has changed, or -1 at the end."""
    changed = place
    while 0 <= place < width:
        color, last = walk[COLOR, place] + 1, min(walk[USED, place] + 1, k)
        if color > 1:
            walk[HOLDERS, color - 1] ^= 1 << place
        while color <= last and not fits(walk, place, color):
            color += 1
        if color > last:
            walk[COLOR, place] = -1
            place -= 1
            changed = min(changed, place)
        else:
            walk[COLOR, place], walk[USED, place + 1] = color, max(walk[USED, place], color)
            if color:
                walk[HOLDERS, color] |= 1 << place
            place += 1
    return changed


@kernel
def count_colorings(bags: Bags) -> Floats:
    """For each separator, an estimate from a few random walks (Knuth's)."""
    n = len(bags.weights)
    counts, walk, places = np.zeros(n), np.zeros((5, WIDEST + 2), np.int64), np.zeros(n, np.int64)
    state = 1
    for vertex in range(n):
        width = begin(bags, vertex, walk, places)
        for _ in range(_PROBES):
            product, used = 1.0, bags.named
            for color in range(bags.k + 1):
                walk[HOLDERS, color] = 0
            for place in range(width):
                total = chosen = 0
                for color in range(min(used + 1, bags.k) + 1):
                    if fits(walk, place, color):
                        total += 1
                        state = state * 6364136223846793005 + 1442695040888963407
                        chosen = color if (state >> 40 & 0xFFFFFF) % total == 0 else chosen
                product, used = product * max(1, total), max(used, chosen)
                walk[HOLDERS, chosen] |= (chosen > 0) << place
            counts[vertex] += product / _PROBES
    return counts
