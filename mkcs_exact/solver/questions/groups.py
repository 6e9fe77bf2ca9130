"""Vertices that share their fate become one, with their total weight and size and their common colors."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from mkcs_exact.model.constraints import MAX_VERTEX_COLORS
from mkcs_exact.model.graph import Graph, Ints
from mkcs_exact.model.problem import Problem
from mkcs_exact.model.separation import arc_distances
from mkcs_exact.support.errors import InputError


class Groups:
    """Vertex v is `group_of[v]` in `merged`, whose vertex g stands for the group that `leaders[g]` begins.

    A group with an edge inside is hopeless. It weighs nothing, or, if it is required, may take no color.
    """

    def __init__(self, whole: Problem, together: Ints | None) -> None:
        self.leaders = self.group_of = np.arange(whole.graph.n)
        self.merged, self.is_hopeless = whole, np.zeros(whole.graph.n, dtype=bool)
        if together is not None:
            self.leaders, self.group_of = np.unique(together, return_inverse=True)
            self._merge(whole)

    def _merge(self, whole: Problem) -> None:
        n, k, ends = len(self.leaders), whole.k, self.group_of[whole.graph.edges()]
        self.is_hopeless = np.isin(np.arange(n), ends[ends[:, 0] == ends[:, 1], 0])
        required, weights = self._totals(whole.required_mask) > 0, self._totals(whole.graph.weights)
        weights[self.is_hopeless & ~required] = 0
        plain, allowed = Graph.from_edges(n, ends), None
        if whole.allowed is not None or (self.is_hopeless & required).any():
            if n * k > MAX_VERTEX_COLORS:
                raise InputError("a required vertex is in a group with two adjacent vertices")
            allowed = np.ones((n, k), dtype=bool)
            if whole.allowed is not None:
                np.logical_and.at(allowed, self.group_of, whole.allowed)
            allowed[self.is_hopeless & required] = False
        capacity = whole.capacity and replace(whole.capacity, sizes=self._totals(whole.capacity.sizes))
        if (apart := whole.separation) is not None:
            apart = replace(apart, distances=arc_distances(plain, ends, apart.of_edges(whole.graph)))
        self.merged = Problem(replace(plain, weights=weights), k, allowed, required, capacity, apart)

    def _totals(self, values: np.ndarray) -> Ints:
        totals = np.zeros(len(self.leaders), dtype=np.int64)
        np.add.at(totals, self.group_of, values)
        return totals
