"""A bound in near-linear time: of each clique in a disjoint family, at most k vertices are colored."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from mkcs_exact.model.graph import Graph, Ints
from mkcs_exact.proof import steps
from mkcs_exact.support.jit import plain_kernel

# Up to this many options, it pays to look for the one that keeps most of the others.
_CAREFUL = 48
_SEEDS_AT_ONCE = 30_000


@plain_kernel
def _disjoint_cliques(
    start: Ints, adjacent: NDArray[np.int32], seeds: Ints, k: int, clique_of: Ints, allowance: int
) -> int:
    """Number cliques of more than k vertices by their seeds. Return what is left of the allowance."""
    n = len(clique_of)
    marks = np.zeros(n, np.int64)
    options, members = np.empty(n, np.int64), np.empty(n, np.int64)
    stamp = 0
    for seed in seeds:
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
                clique_of[member] = seed
    return allowance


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


def clique_cover(graph: Graph, k: int, stop: Callable[[], bool] = bool) -> CliqueCover:
    """On a large graph, `stop` may leave it with the cliques so far."""
    order, clique_of = np.argsort(-graph.degrees, kind="stable"), np.full(graph.n, -1)
    # Failed cliques are tried again from their other members, which on dense graphs has to end.
    allowance = 40 * len(graph.adjacent) + 100_000
    for first in range(0, graph.n, _SEEDS_AT_ONCE):
        if first and stop():
            break
        seeds = order[first : first + _SEEDS_AT_ONCE]
        allowance = int(_disjoint_cliques(graph.start, graph.adjacent, seeds, k, clique_of, allowance))
    covered = np.flatnonzero(clique_of >= 0)
    members = covered[np.lexsort((-graph.weights[covered], clique_of[covered]))]
    starts = np.flatnonzero(np.diff(clique_of[members], prepend=-1))
    left_out = members[np.arange(len(members)) - np.repeat(starts, np.diff(starts, append=len(members))) >= k]
    return CliqueCover(graph, k, members, starts, graph.total_weight - int(graph.weights[left_out].sum()))
