"""Automorphisms, by individualization and refinement (McKay, Practical graph isomorphism, 1981).

Each one is checked, and the orbit rule holds for any subgroup, so the search may give up at any point.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mkcs_exact.model.graph import Graph, Ints, Mask
from mkcs_exact.support.jit import kernel, subroutine

_MOST_GENERATORS = 40
_MOST_EDGES = 1_000_000
# In arcs visited, at about 1,000 to a microsecond.
_MOST_STEPS = 300_000_000
_STEPS_PER_NODE = 40_000
_MULTIPLIER = 0x2545F4914F6CDD1D


@subroutine
def _scramble(value: int) -> int:
    for _ in range(3):
        value = (value ^ (value >> 29 & (1 << 35) - 1)) * _MULTIPLIER + 1
    return value


@kernel
def _refine(start: Ints, adjacent: NDArray[np.int32], kinds: Ints, refined: Ints, table: Ints) -> int:
    """Hash each vertex's kind with its neighbors' until no kind splits. Return the number of rounds."""
    rounds = count = 0
    for vertex in range(len(kinds)):
        refined[vertex] = _scramble(kinds[vertex])
    while True:
        rounds += 1
        for vertex in range(len(kinds)):
            total = refined[vertex] * _MULTIPLIER
            for at in range(start[vertex], start[vertex + 1]):
                total += refined[np.uint32(adjacent[np.uint64(at)])]
            kinds[vertex] = total
        for slot in range(len(table)):
            table[slot] = 0
        before, count = count, 0
        for vertex in range(len(kinds)):
            kind = refined[vertex] = _scramble(kinds[vertex])
            slot = kind >> 32 & len(table) - 1
            while table[slot] != 0 and table[slot] != kind:
                slot = slot + 1 & len(table) - 1
            count += table[slot] == 0
            table[slot] = kind
        if count <= before or count == len(kinds):
            return rounds


class _Level(NamedTuple):
    """A partition on the first path, as a hash for each vertex. `cell` has the vertices to choose from."""

    kinds: Ints
    order: Ints
    cell: Ints


class _Search:
    def __init__(self, matrix: Mask, weights: Ints) -> None:
        self._matrix, self._weights = matrix, weights
        self._graph = Graph.from_matrix(matrix)
        self._table = np.empty(2 << len(matrix).bit_length(), np.int64)
        self._steps_left = _MOST_STEPS
        self._path: list[_Level] = []

    def generators(self) -> list[Ints]:
        """Those that fix fewer vertices of the first path come later."""
        self._descend()
        found: list[Ints] = []
        orbit_of = np.arange(len(self._matrix))
        for depth in reversed(range(len(self._path) - 1)):
            first, *others = self._path[depth].cell.tolist()
            tried = [first]
            for vertex in others:
                if self._steps_left > 0 and orbit_of[vertex] not in orbit_of[tried]:
                    images = self._match(depth, vertex)
                    if images is None:
                        tried.append(vertex)
                    else:
                        found.append(images)
                        orbit_of = _merged(orbit_of, images)
        return found

    def _refined(self, kinds: Ints, vertex: int | None) -> Ints:
        graph, scratch, refined = self._graph, kinds.astype(np.int64), np.empty(len(kinds), np.int64)
        if vertex is not None:
            scratch[vertex] ^= 1
        rounds = _refine(graph.start, graph.adjacent, scratch, refined, self._table)
        self._steps_left -= _STEPS_PER_NODE + rounds * (len(graph.adjacent) + 50 * graph.n)
        return refined

    def _descend(self) -> None:
        kinds = self._refined(self._weights, None)
        while True:
            order = np.argsort(kinds, kind="stable")
            ordered = kinds[order]
            sizes = np.searchsorted(ordered, ordered, "right") - np.arange(len(order))
            largest = sizes.argmax()
            cell = order[largest : largest + sizes[largest]]
            self._path.append(_Level(kinds, order, cell))
            if len(cell) == 1 or self._steps_left < _MOST_STEPS // 2:
                return
            kinds = self._refined(kinds, cell[0])

    def _match(self, top: int, vertex: int) -> Ints | None:
        """An automorphism that maps the first path's choice at depth `top` to `vertex`."""
        stack = [(top + 1, self._path[top].kinds, vertex)]
        while stack and self._steps_left > 0:
            depth, above, vertex = stack.pop()
            kinds, level = self._refined(above, vertex), self._path[depth]
            if kinds.sum() != level.kinds.sum():
                continue
            # Often any bijection between the cells will do, long before they are single vertices.
            images = np.empty_like(level.order)
            images[level.order] = np.argsort(kinds, kind="stable")
            if self._is_automorphism(images):
                return images
            if depth + 1 < len(self._path):
                cell = np.flatnonzero(kinds == level.kinds[level.cell[0]])
                stack += [(depth + 1, kinds, other) for other in cell[::-1].tolist()]
        return None

    def _is_automorphism(self, images: Ints) -> bool:
        moved = np.flatnonzero(images != np.arange(len(images)))
        for rows in (moved[:2], moved):
            self._steps_left -= 2 * len(rows) * len(images)
            if not np.array_equal(self._matrix[images[rows]].take(images, axis=1), self._matrix[rows]):
                return False
        return len(moved) > 0 and np.array_equal(self._weights[images], self._weights)


def _merged(orbit_of: Ints, images: Ints) -> Ints:
    """Each vertex's orbit, by its least member, once `images` is among the generators."""
    while not np.array_equal(orbit_of, targets := orbit_of[images]):
        least = np.arange(len(images))
        np.minimum.at(least, np.maximum(orbit_of, targets), np.minimum(orbit_of, targets))
        while not np.array_equal(least, least[least]):
            least = least[least]
        orbit_of = least[orbit_of]
    return orbit_of


def automorphisms(matrix: Mask, weights: Ints, universe: Mask) -> Ints:
    """Generators, as rows, of symmetries of the graph on `universe`. They fix every other vertex."""
    vertices = np.flatnonzero(universe)
    local = matrix[vertices].take(vertices, axis=1)
    if 2 * np.count_nonzero(local) > local.size:
        local = ~local
        np.fill_diagonal(local, False)
    found = []
    if len(vertices) and np.count_nonzero(local) <= 2 * _MOST_EDGES:
        found = _Search(local, weights[vertices]).generators()[-_MOST_GENERATORS:]
    generators = np.tile(np.arange(len(matrix)), (len(found), 1))
    for generator, images in zip(generators, found, strict=True):
        generator[vertices] = vertices[images]
    return generators
