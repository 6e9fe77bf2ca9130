"""A bound in near-linear time: of each clique in a disjoint family, at most k vertices are colored."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from mkcs_exact.model.graph import Graph, Ints
from mkcs_exact.proof import steps
from mkcs_exact.support.jit import plain_kernel

# Up to this many options, it pays to look for the one that keeps most of the others.
_CAREFUL = 48


@plain_kernel
def _disjoint_cliques(start: Ints, adjacent: NDArray[np.int32], order: Ints, k: int) -> Ints:
    """For each vertex, the number of its clique of more than k vertices, or -1."""
    n = len(order)
    clique_of = np.full(n, -1)
    marks = np.zeros(n, np.int64)
    options, members = np.empty(n, np.int64), np.empty(n, np.int64)
    stamp = cliques = 0
    # Failed cliques are tried again from their other members, which on dense graphs has to end.
    allowance = 40 * len(adjacent) + 100_000
    for seed in order:
        if clique_of[seed] >= 0 or allowance < 0:
            continue
        vertex, length = seed, 0
        while vertex >= 0:
            members[length] = vertex
            count = 0
            for other in adjacent[start[vertex] : start[vertex + 1]]:
                if clique_of[other] < 0 and (length == 0 or marks[other] == stamp):
                    options[count] = other
                    count += 1
            allowance -= start[vertex + 1] - start[vertex]
            length += 1
            stamp += 1
            for option in options[:count]:
                marks[option] = stamp
            if length + count <= k:
                break
            vertex, most = -1, -1
            for option in options[: count if count <= _CAREFUL else 1]:
                kept = 0
                for other in adjacent[start[option] : min(start[option + 1], start[option] + 4 * _CAREFUL)]:
                    kept += marks[other] == stamp
                if kept > most:
                    vertex, most = option, kept
        if length > k:
            for member in members[:length]:
                clique_of[member] = cliques
            cliques += 1
    return clique_of


@dataclass(frozen=True)
class CliqueCover:
    """Clique i is `members[starts[i]:starts[i + 1]]`, heaviest vertex first."""

    graph: Graph
    k: int
    members: Ints
    starts: Ints
    bound: int

    def proof(self) -> steps.Step:
        cliques = np.split(self.members, self.starts[1:]) if len(self.members) else []
        return steps.ranks(1, [(int(self.graph.weights[c[self.k]]), self.k, c.tolist()) for c in cliques])


def clique_cover(graph: Graph, k: int) -> CliqueCover:
    clique_of = _disjoint_cliques(graph.start, graph.adjacent, np.argsort(-graph.degrees, kind="stable"), k)
    members = np.lexsort((-graph.weights, clique_of))[np.count_nonzero(clique_of < 0) :]
    starts = np.flatnonzero(np.diff(clique_of[members], prepend=-1))
    left_out = members[np.arange(len(members)) - starts[clique_of[members]] >= k]
    return CliqueCover(graph, k, members, starts, graph.total_weight - int(graph.weights[left_out].sum()))
