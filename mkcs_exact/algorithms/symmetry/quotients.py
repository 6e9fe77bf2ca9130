"""The colorings that a subgroup keeps, as the stable sets of a small graph.

A *choice* gives the vertex v the color c, and has the number c n + v. The subgroup permutes vertices and
colors, so such a coloring is a union of orbits of choices, none of which clashes with itself or another.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mkcs_exact.algorithms.symmetry import groups
from mkcs_exact.model.graph import UNCOLORED, Graph, Ints, Mask
from mkcs_exact.support.jit import kernel

NO_ORBIT = -1


@kernel
def _mark_clashes(
    start: Ints, adjacent: NDArray[np.int32], labels: Ints, firsts: Ints, matrix: Mask, only_own: bool
) -> None:
    """Row i gets the labels that clash with the choice `firsts[i]`, or in column 0 whether its own does."""
    n = len(start) - 1
    for row, choice in enumerate(firsts):
        vertex, own = choice % n, labels[choice]
        degree = start[vertex + 1] - start[vertex]
        for at in range(degree + len(labels) // n):
            other = (
                choice - vertex + adjacent[start[vertex] + at] if at < degree else (at - degree) * n + vertex
            )
            label = labels[other]
            if not only_own:
                matrix[row, label] = True
            elif label == own and other != choice:
                matrix[row, 0] = True
                break


class Quotient(NamedTuple):
    """`labels` has the orbit of each choice, or NO_ORBIT. `firsts` has a choice of each orbit."""

    graph: Graph
    labels: Ints
    firsts: Ints
    weights: Ints

    @classmethod
    def of(cls, graph: Graph, least: Ints, is_open: Mask) -> Quotient:
        """`least` names each choice's orbit by its least member. Of the open orbits, the stable ones stay."""
        firsts = np.flatnonzero(is_open & (least == np.arange(len(least))))
        clashes = np.zeros((len(firsts), 1), dtype=bool)
        _mark_clashes(graph.start, graph.adjacent, least, firsts, clashes, True)
        firsts, names = firsts[~clashes[:, 0]], np.full(len(least), NO_ORBIT)
        names[firsts] = np.arange(len(firsts))
        labels = names[least]
        return cls(
            graph, labels, firsts, np.bincount(labels + 1, minlength=1)[1:] * graph.weights[firsts % graph.n]
        )

    @property
    def size(self) -> int:
        return len(self.firsts)

    def folded(self, images: Ints) -> Quotient:
        """By one more symmetry: an automorphism of this quotient."""
        is_open = self.labels != NO_ORBIT
        merged = self.firsts[groups.orbits(images[None])][self.labels]
        return Quotient.of(self.graph, np.where(is_open, merged, np.arange(len(merged))), is_open)

    @property
    def building_work(self) -> float:
        arcs = int(self.graph.degrees[self.firsts % self.graph.n].sum())
        return 100 + len(self.labels) / 60 + arcs / 300 + self.size**2 / 2000

    def matrix(self) -> Mask:
        """Its rows are padded to whole words, with a last column to spare for NO_ORBIT."""
        matrix = np.zeros((self.size, self.size // 64 * 64 + 64), dtype=bool)
        _mark_clashes(self.graph.start, self.graph.adjacent, self.labels, self.firsts, matrix, False)
        matrix[:, -1] = False
        np.fill_diagonal(matrix, False)
        return matrix

    def colors(self, chosen: Mask) -> Ints:
        colors, vertices = np.divmod(np.flatnonzero(np.append(chosen, False)[self.labels]), self.graph.n)
        coloring = np.full(self.graph.n, UNCOLORED)
        coloring[vertices] = colors
        return coloring
