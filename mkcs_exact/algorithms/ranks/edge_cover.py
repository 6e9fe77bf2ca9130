"""Maximal cliques, grown greedily on adjacency lists."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from mkcs_exact.model.graph import Graph, Ints, Mask
from mkcs_exact.support.jit import plain_on_small_graphs, subroutine

_SLICE_STEPS = 5_000_000


@subroutine
def _arc_to(start: Ints, adjacent: NDArray[np.int32], tail: int, head: int) -> int:
    """The place of the arc in `adjacent`, or -1."""
    low, high = start[tail], start[tail + 1]
    while low < high:
        middle = (low + high) >> 1
        if adjacent[middle] < head:
            low = middle + 1
        else:
            high = middle
    return low if low < start[tail + 1] and adjacent[low] == head else -1


@plain_on_small_graphs
def _cover_edges(
    start: Ints, adjacent: NDArray[np.int32], covered: Mask, vertex: int, members: Ints, ends: Ints
) -> tuple[int, int]:
    """Write cliques for the uncovered edges from `vertex` on. Return the next vertex and their count."""
    n = len(start) - 1
    candidates, gain = np.empty(n, np.int64), np.empty(n, np.int64)
    count = steps = 0
    while vertex < n:
        for arc in range(start[vertex], start[vertex + 1]):
            if covered[arc]:
                continue
            if steps > _SLICE_STEPS or ends[count] + n > len(members):
                return vertex, count
            first = end = ends[count]
            size = start[vertex + 1] - start[vertex]
            for place in range(size):
                candidates[place] = adjacent[start[vertex] + place]
                gain[place] = 0 if covered[start[vertex] + place] else 1
            members[end] = vertex
            end += 1
            chosen = np.int64(adjacent[arc])
            while size:
                for place in range(first, end):
                    covered[_arc_to(start, adjacent, chosen, members[place])] = True
                    covered[_arc_to(start, adjacent, members[place], chosen)] = True
                members[end] = chosen
                end += 1
                steps += 4 * (size + end - first)
                kept = best = 0
                for place in range(size):
                    link = _arc_to(start, adjacent, chosen, candidates[place])
                    if link >= 0:
                        candidates[kept], gain[kept] = candidates[place], gain[place] + (not covered[link])
                        best = kept if gain[kept] > gain[best] else best
                        kept += 1
                size, chosen = kept, candidates[best]
            count += 1
            ends[count] = end
        vertex += 1
    return vertex, count


def edge_cover(graph: Graph, stop: Callable[[], bool]) -> list[list[int]] | None:
    """Maximal cliques that hold every edge between them, or None if stopped."""
    covered = np.zeros(len(graph.adjacent), dtype=bool)
    members = np.empty(graph.n + 100_000, dtype=np.int64)
    ends = np.zeros(len(members), dtype=np.int64)
    cliques: list[list[int]] = []
    vertex = 0
    while vertex < graph.n:
        if stop():
            return None
        vertex, count = _cover_edges(graph.start, graph.adjacent, covered, vertex, members, ends)
        flat, cuts = members[: ends[count]].tolist(), ends[: count + 1].tolist()
        cliques += [flat[first:last] for first, last in zip(cuts, cuts[1:], strict=False)]
    return cliques
