"""Automorphisms, by individualization and refinement (McKay, Practical graph isomorphism, 1981).

Each one is checked, and all that uses them holds for any subgroup, so the search may give up at any point.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mkcs_exact.algorithms.symmetry import partitions
from mkcs_exact.algorithms.symmetry.groups import is_automorphism, merge
from mkcs_exact.algorithms.symmetry.jobs import Job, limited
from mkcs_exact.algorithms.symmetry.partitions import CELL, Int32s
from mkcs_exact.model.graph import Graph, Ints

# The kernels pack a vertex into 21 bits.
MOST_VERTICES = 2**21 - 1
# A cell is left after so many vertices in a row to which its first cannot be mapped.
_MOST_MISSES = 100


class _Level(NamedTuple):
    """A partition on the first path, the script that led to it, and the cell that is split next."""

    partition: Int32s
    script: Ints
    cell: int


def find_automorphisms(graph: Graph, kinds: Ints | None = None, most_work: float | None = None) -> Job[Ints]:
    """Generators of the automorphisms that keep the weights and `kinds`. Those that move more come later."""
    found: list[Ints] = []
    if 1 < graph.n <= MOST_VERTICES:
        most_work = most_work or 100_000 + 50 * graph.n + len(graph.adjacent) / 2
        kinds = (
            graph.weights
            if kinds is None
            else kinds * graph.n + np.unique(graph.weights, return_inverse=True)[1]
        )
        yield from limited(_search(graph, kinds, most_work / 2, found), most_work)
    return np.array(found, dtype=np.int64).reshape(len(found), graph.n)


def _search(graph: Graph, kinds: Ints, descent_work: float, found: list[Ints]) -> Job[None]:
    path: list[_Level] = []
    yield from limited(_descend(graph, kinds, path), descent_work)
    vertices, orbit_of = np.arange(graph.n), np.arange(graph.n)
    for depth in reversed(range(len(path) - 1)):
        first, *others = partitions.members(path[depth].partition, path[depth].cell).tolist()
        tried, misses = {int(orbit_of[first])}, 0
        for vertex in others:
            if misses < _MOST_MISSES and orbit_of[vertex] not in tried:
                images = yield from _match(graph, path, depth, vertex)
                if images is None:
                    tried.add(int(orbit_of[vertex]))
                    misses += 1
                else:
                    found.append(images)
                    merge(orbit_of, vertices, images)
                    tried, misses = set(orbit_of[list(tried)].tolist()), 0
        yield len(others) / 5


def _descend(graph: Graph, kinds: Ints, path: list[_Level]) -> Job[None]:
    partition, vertex = partitions.partition_by(kinds), -1
    while True:
        script, work = partitions.refine(graph, partition, vertex)
        path.append(_Level(partition, script, partitions.largest_cell(partition)))
        cell = partitions.members(partition, path[-1].cell)
        # Each level keeps a partition, so this also limits the memory.
        yield 20 + work + graph.n / 20
        if len(cell) == 1:
            return
        partition, vertex = partition.copy(), int(cell[0])


def _match(graph: Graph, path: list[_Level], top: int, vertex: int) -> Job[Ints | None]:
    """An automorphism that maps the first path's choice at depth `top` to `vertex`."""
    stack = [(top + 1, path[top].partition, iter([vertex]))]
    while stack:
        depth, above, choices = stack[-1]
        if (choice := next(choices, None)) is None:
            stack.pop()
            continue
        partition, level = above.copy(), path[depth]
        is_alike, work = partitions.replay(graph, partition, int(choice), level.script)
        yield work
        if is_alike and np.array_equal(np.bincount(partition[CELL]), np.bincount(level.partition[CELL])):
            # Often any bijection between the cells will do, long before they are single vertices.
            images = partitions.match_cells(level.partition, partition)
            fits, work = is_automorphism(graph, images)
            yield 20 + work + graph.n / 60
            if fits:
                return images
            if depth + 1 < len(path):
                stack.append((depth + 1, partition, iter(partitions.members(partition, level.cell))))
    return None
