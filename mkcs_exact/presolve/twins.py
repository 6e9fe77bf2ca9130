"""Merge vertices that have the same neighbors: some optimum gives them all one color, or none."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from mkcs_exact.graph import Graph, Ints
from mkcs_exact.presolve.plan import Plan, Reduce, Step


class Twins(Plan):
    def __init__(self, into: Ints, kept: Ints, merged: Plan) -> None:
        self._into = into
        self._kept = kept
        self._merged = merged

    def bounds(self) -> tuple[int, int]:
        return self._merged.bounds()

    def colors(self) -> Ints:
        return self._merged.colors()[np.searchsorted(self._kept, self._into)]

    def proof(self) -> Iterator[Step]:
        yield {"step": "twins", "into": self._into.tolist()}
        yield from self._merged.proof()

    def open_pieces(self) -> Iterator[Plan]:
        return self._merged.open_pieces()

    def offer(self, colors: Ints) -> None:
        self._merged.offer(colors[self._kept])


def _first_twins(graph: Graph) -> Ints:
    vertices = np.arange(graph.n)
    codes = (vertices + 1) * 0x2545F4914F6CDD1D
    codes = (codes ^ (codes >> 29)) * 0x369DEA0F31A53F85
    running = np.zeros(len(graph.adjacent) + 1, dtype=np.int64)
    np.cumsum((codes ^ (codes >> 32))[graph.adjacent], out=running[1:])
    _, firsts, kinds = np.unique(np.diff(running[graph.start]), return_index=True, return_inverse=True)
    into = firsts[kinds]
    # Equal hashes only suggest twins.
    for vertex in np.flatnonzero(into != vertices).tolist():
        if graph.neighbors(vertex).tobytes() != graph.neighbors(into[vertex]).tobytes():
            into[vertex] = vertex
    return into


def merge_twins(graph: Graph, k: int, reduce: Reduce) -> Plan | None:
    into = _first_twins(graph)
    kept = np.flatnonzero(into == np.arange(graph.n))
    if len(kept) == graph.n:
        return None
    weights = np.zeros(graph.n, dtype=np.int64)
    np.add.at(weights, into, graph.weights)
    return Twins(into, kept, reduce(graph.subgraph(kept).with_weights(weights[kept]), k))
