"""The orbits of a group on the ordered pairs of vertices, and exact sums over them."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from mkcs_exact.algorithms.symmetry import groups, partitions
from mkcs_exact.algorithms.symmetry.jobs import Job
from mkcs_exact.algorithms.symmetry.screening import MOST_VERTICES
from mkcs_exact.model.graph import Graph, Ints, Mask

MOST_ORBITALS = 2**16
# A sum of MOST_VERTICES numbers of this size is exact in a double.
FACTOR_BITS = 38
_LIMB_BITS = 18
_SAMPLED_ROWS = 12
_BLOCK_ENTRIES = 2**17


@dataclass(frozen=True, eq=False)
class Orbitals:
    """`table[u, v]` is the orbital of the pair (u, v), under the automorphisms `generators`.

    The least vertex of an orbit is its *root*. Orbitals are numbered by their first pair, (`tails`, `heads`),
    whose tail is a root.
    """

    graph: Graph
    generators: Ints
    table: NDArray[np.uint16]
    roots: Ints
    # For each vertex, the place of its root among the roots.
    orbit_of: Ints

    @cached_property
    def _first_pairs(self) -> tuple[Ints, Ints, Ints]:
        _, firsts, counts = np.unique(self.table[self.roots], return_index=True, return_counts=True)
        return self.roots[firsts // self.graph.n], firsts % self.graph.n, counts

    @property
    def tails(self) -> Ints:
        return self._first_pairs[0]

    @property
    def heads(self) -> Ints:
        return self._first_pairs[1]

    @property
    def valencies(self) -> Ints:
        """How many pairs of each orbital start at its tail."""
        return self._first_pairs[2]

    @property
    def count(self) -> int:
        return len(self.tails)

    @cached_property
    def orbit_sizes(self) -> Ints:
        return np.bincount(self.orbit_of)

    @cached_property
    def transposes(self) -> Ints:
        return self.table[self.heads, self.tails].astype(np.int64)

    @cached_property
    def diagonal(self) -> Ints:
        """The orbital of (v, v) for each orbit."""
        return self.table[self.roots, self.roots].astype(np.int64)

    @cached_property
    def are_edges(self) -> Mask:
        flags = np.zeros(self.count, dtype=bool)
        for root in self.roots.tolist():
            flags[self.table[root, self.graph.neighbors(root)]] = True
        return flags

    def starting_at(self, root: int) -> Ints:
        """These orbitals' heads stand for the orbits of the root's stabilizer."""
        return np.flatnonzero(self.tails == root)

    def product_sums(self, root: int, by_orbital: Ints) -> Job[np.ndarray]:
        """For each orbital, Σ f_u f_v over its pairs, as Python's integers.

        f_v is `by_orbital` at (root, v), and has FACTOR_BITS at most. The root's stabilizer keeps f and every
        orbital, so one vertex u of each of its orbits stands for all.
        """
        n, cells = self.graph.n, self.starting_at(root)
        vector = by_orbital[self.table[root]].astype(np.float64)
        totals = np.zeros(self.count, dtype=object)
        sums = np.zeros((3, 3, self.count), np.int64)
        for block in np.array_split(cells, min(len(cells), 1 + len(cells) * self.count // _BLOCK_ENTRIES)):
            rows = [np.bincount(self.table[head], vector, self.count) for head in self.heads[block].tolist()]
            left = _limbs(by_orbital[block] * self.valencies[block])
            for place, right in enumerate(_limbs(np.array(rows).astype(np.int64))):
                sums[place] += (np.array(left) @ right).astype(np.int64)
            yield 50 + len(block) * (n + 2 * self.count) / 300
        for one, other in np.ndindex(3, 3):
            totals += sums[one, other].astype(object) << _LIMB_BITS * (one + other)
        return totals


def _limbs(values: Ints) -> list[np.ndarray]:
    """Three digits of numbers below 2^53, so short that sums of their products stay exact in doubles."""
    mask = (1 << _LIMB_BITS) - 1
    digits = (values & mask, values >> _LIMB_BITS & mask, values >> 2 * _LIMB_BITS)
    return [digit.astype(np.float64) for digit in digits]


def find_orbitals(graph: Graph, generators: Ints, random: np.random.Generator) -> Job[Orbitals | None]:
    """Those of the generators' group, or rarely of a subgroup. None if there are too many.

    Each row of the table is carried from its root along a tree, by a few random elements. If the labels may
    be too fine, those that a generator maps to each other are merged, which costs a pass over the table.
    """
    n = graph.n
    if n > MOST_VERTICES:
        return None
    few = groups.few_generators(groups.random_elements(generators, random), n)
    yield groups.drawing_work(generators, 12)
    roots, orbit_of = np.unique(groups.orbits(few), return_inverse=True)
    if len(roots) ** 2 > MOST_ORBITALS:
        return None
    table, count = np.empty((n, n), np.uint16), 0
    inverses = [groups.inverse(images) for images in few]
    for root in roots.tolist():
        stabilizer, work = groups.stabilizer(few, root, random)
        cells = np.unique(groups.orbits(stabilizer), return_inverse=True)[1]
        table[root], count = count + cells, count + int(cells.max()) + 1
        if count > MOST_ORBITALS:
            return None
        yield work
        for vertex, parent, number in groups.schreier_tree(few, root):
            table[parent].take(inverses[number], out=table[vertex], mode="clip")
            yield 2 + n / 500
    least, kept = np.arange(count), few
    if not (yield from _are_told_apart(graph, table, roots)):
        sample = random.integers(n, size=_SAMPLED_ROWS)
        kept = np.vstack(
            [few, *(images for images in generators if _merge_rows(least, table, images, sample))]
        )
        for images in kept:
            for rows in np.array_split(np.arange(n), 1 + n * n // _BLOCK_ENTRIES):
                _merge_rows(least, table, images, rows)
                yield 10 + len(rows) * n / 500
    for images in kept:
        yield groups.confirm(graph, images)
    if groups.class_count(least) < count:
        names = np.unique(least, return_inverse=True)[1].astype(np.uint16)
        for row in table:
            row[:] = names[row]
            yield 2 + n / 500
    roots, orbit_of = np.unique(groups.orbits(kept), return_inverse=True)
    return Orbitals(graph, kept, table, roots, orbit_of)


def _are_told_apart(graph: Graph, table: NDArray[np.uint16], roots: Ints) -> Job[bool]:
    """Whether refinement separates the roots, and the labels in their rows. Then nothing merges them."""
    partition = partitions.partition_by(graph.weights)
    yield partitions.refine(graph, partition)[1] if len(roots) > 1 else 0
    for root in roots.tolist():
        finer = partition.copy()
        yield partitions.refine(graph, finer, root)[1]
        if len(np.unique(finer[partitions.CELL])) < len(np.unique(table[root])):
            return False
    return len(np.unique(partition[partitions.CELL])) == len(roots)


def _merge_rows(least: Ints, table: NDArray[np.uint16], images: Ints, rows: Ints) -> bool:
    """Merge the label of each pair in `rows` with that of its image. Return whether any were apart."""
    before, after = table[rows], table[images[rows]].take(images, axis=1, mode="clip")
    if np.array_equal(before, after):
        return False
    differ = before != after
    return bool(groups.merge(least, before[differ].astype(np.int64), after[differ].astype(np.int64)))
