"""The tables of the dynamic program, and the way back from them to a coloring.

A vertex's table has the least loss in its subtree for each coloring of its separator. It is a tree of cells,
with a level for each place, and lies on a stack until its parent is done. Only the choices stay.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mkcs_exact.algorithms.width.bags import COLOR, USED, WIDEST, Bags, advance, begin, fits
from mkcs_exact.model.graph import Ints
from mkcs_exact.support.jit import inlined, kernel

IMPOSSIBLE = 2**61
# The counters.
NEXT_VERTEX, LOSS, STEPS, _HEIGHT = range(4)
PAUSED, NO_CELLS, NO_CHOICES = range(3)
# The rows of the links, which follow each child's table while the walk goes on. For each level of a child:
# the cell reached, the child's names of the colors at four bits each, how many it has named, its first
# cell, and the next link at the same place.
_CELL, _NAMES, _NAMED, _BASE, _NEXT = range(5)
_OWN_NAMES = 0xFEDCBA9876543210 - 2**64


class Tables(NamedTuple):
    cells: Ints
    # The best color of each vertex for each coloring of its separator, in the order of the walk.
    choices: NDArray[np.int8]
    choice_ends: Ints
    # The vertices on the stack, and where their tables begin.
    stacked: Ints
    bases: Ints
    counters: Ints


@inlined
def _link_children(bags: Bags, tables: Tables, lowest: int, places: Ints, links: Ints, firsts: Ints) -> None:
    count = 0
    for height in range(lowest, tables.counters[_HEIGHT]):
        child, base = tables.stacked[height], tables.bases[height]
        links[count, _CELL], links[count, _NAMED] = base, bags.named
        links[count, _NAMES] = _OWN_NAMES if bags.named else 0
        for entry in range(bags.ends[child], bags.ends[child + 1]):
            place = places[bags.separators[entry]]
            links[count, _BASE], links[count, _NEXT], firsts[place] = base, firsts[place], count
            count += 1


@inlined
def _follow(cells: Ints, links: Ints, link: int, color: int) -> None:
    names, named = links[link, _NAMES], links[link, _NAMED]
    name = names >> 4 * color & 15
    if color and not name:
        name = named = named + 1
        names |= name << 4 * color
    links[link + 1, _CELL] = links[link, _BASE] + cells[links[link, _CELL]] + name
    links[link + 1, _NAMES], links[link + 1, _NAMED] = names, named


@inlined
def _soft_edges(bags: Bags, vertex: int, places: Ints, clashes: Ints) -> int:
    """List the places with which the vertex may share a color, and the costs. Return how many."""
    count, own = 0, bags.clash_costs[vertex]
    for other in bags.adjacent[bags.start[vertex] : bags.start[vertex + 1]]:
        cost = bags.clash_costs[other]
        if other > vertex and max(own, cost) >= 0:
            clashes[0, count] = places[other]
            clashes[1, count] = min(own, cost) if min(own, cost) >= 0 else max(own, cost)
            count += 1
    return count


@kernel
def fill(bags: Bags, tables: Tables, step_limit: int) -> int:
    """Go on from the next vertex. If there is no room for its table, that vertex can be tried again."""
    n, k, cells, choices, counters = len(bags.weights), bags.k, tables.cells, tables.choices, tables.counters
    walk, scratch = np.zeros((5, WIDEST + 2), np.int64), np.zeros((5, WIDEST + 2), np.int64)
    places, links = np.zeros(n, np.int64), np.zeros((64, 5), np.int64)
    firsts, own_cells, losses, clashes = scratch[0], scratch[1], scratch[2], scratch[3:]
    while counters[NEXT_VERTEX] < n and counters[STEPS] < step_limit:
        vertex = counters[NEXT_VERTEX]
        width = begin(bags, vertex, walk, places)
        lowest = height = counters[_HEIGHT]
        while lowest and bags.separators[bags.ends[tables.stacked[lowest - 1] + 1] - 1] == vertex:
            lowest -= 1
        if (height - lowest) * (width + 1) > len(links):
            links = np.zeros((2 * (height - lowest) * (width + 1), 5), np.int64)
        for place in range(width + 1):
            firsts[place] = -1
        _link_children(bags, tables, lowest, places, links, firsts)
        clash_count, weight = _soft_edges(bags, vertex, places, clashes), bags.weights[vertex]
        base, size, choice = tables.bases[height], 1, tables.choice_ends[vertex]
        own_cells[0], opened = base, 0
        changed = advance(walk, width, k, np.int64(0))
        while changed >= 0:
            if base + size + (width + 1) * (k + 1) > len(cells) or choice == len(choices):
                return NO_CHOICES if choice == len(choices) else NO_CELLS
            for place in range(changed, width):
                if place >= opened:
                    cells[own_cells[place]] = size
                    size += min(walk[USED, place] + 1, k) + 1
                own_cells[place + 1] = base + cells[own_cells[place]] + walk[COLOR, place]
                link = firsts[place]
                while link >= 0:
                    _follow(cells, links, link, walk[COLOR, place])
                    link = links[link, _NEXT]
            for clash in range(clash_count):
                losses[walk[COLOR, clashes[0, clash]]] += clashes[1, clash]
            least, best = IMPOSSIBLE, 0
            for color in range(min(walk[USED, width] + 1, k) + 1):
                loss, losses[color] = losses[color] if color else weight, 0
                if fits(walk, width, color):
                    link = firsts[width]
                    while link >= 0:
                        name = links[link, _NAMES] >> 4 * color & 15
                        name = links[link, _NAMED] + 1 if color and not name else name
                        cell = links[link, _BASE] + cells[links[link, _CELL]] + name
                        loss, link = min(IMPOSSIBLE, loss + cells[cell]), links[link, _NEXT]
                    best, least = (color, loss) if loss < least else (best, least)
            cells[own_cells[width]], choices[choice] = least, best
            choice += 1
            changed = advance(walk, width, k, width - 1)
            opened = changed + 1
        counters[STEPS] += (choice - tables.choice_ends[vertex]) * (2 + height - lowest) + 10 + 3 * width
        tables.choice_ends[vertex + 1], counters[NEXT_VERTEX] = choice, vertex + 1
        target = tables.bases[lowest]
        for cell in range(size):
            cells[target + cell] = cells[base + cell]
        tables.stacked[lowest], tables.bases[lowest + 1] = vertex, target + size
        counters[_HEIGHT] = lowest + (width > 0)
        if width == 0:
            counters[LOSS] = min(IMPOSSIBLE, counters[LOSS] + cells[target])
    return PAUSED


@kernel
def trace_back(bags: Bags, tables: Tables, colors: Ints) -> None:
    """Color the vertices from the last one down. A choice is found by walking to its coloring again."""
    n, k = len(colors), bags.k
    walk, scratch, places = (
        np.zeros((5, WIDEST + 2), np.int64),
        np.zeros((3, 64), np.int64),
        np.zeros(n, np.int64),
    )
    wanted, names, meanings = scratch[0], scratch[1], scratch[2]
    for vertex in range(n - 1, -1, -1):
        width, named = begin(bags, vertex, walk, places), bags.named
        for color in range(k + 1):
            names[color] = meanings[color] = color if named else 0
        for place in range(width + k):
            color = colors[bags.separators[bags.ends[vertex] + place]] if place < width else place - width + 1
            if color and not names[color]:
                named = names[color] = named + 1
                meanings[named] = color
            if place < width:
                wanted[place] = names[color]
        choice, agreed = tables.choice_ends[vertex], 0
        advance(walk, width, k, np.int64(0))
        while agreed < width:
            if walk[COLOR, agreed] == wanted[agreed]:
                agreed += 1
            else:
                advance(walk, width, k, width - 1)
                choice += 1
        colors[vertex] = meanings[tables.choices[choice]]
