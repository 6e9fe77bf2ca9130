"""Tiny seeded problems with any mix of constraints, and all their valid colorings by brute force."""

import itertools
from fractions import Fraction

import networkx as nx
import numpy as np

WEIGHTS = ([1], [0, 1, 2, 3], [Fraction(1, 4), Fraction(3, 2)], [10**14 + Fraction(x, 4) for x in range(3)])


class SmallPlan:
    """`arguments` are for `solve`. `valid` has a row for each valid coloring, and `values` 4 × its value."""

    def __init__(self, seed):
        self.rng = rng = np.random.default_rng(seed)
        self.n, self.k = n, k = int(rng.integers(3, 8)), int(rng.integers(1, 4))
        self.graph = nx.gnp_random_graph(n, rng.choice([0.25, 0.5, 0.7]), seed=seed)
        choices = WEIGHTS[rng.integers(len(WEIGHTS))]
        self.weights = [choices[place] for place in rng.integers(len(choices), size=n)]
        self.arguments = arguments = {"weight": self.weights}
        rows = np.array(list(itertools.product(range(-1, k), repeat=n)))
        ok, (lists, must, seats, apart, groups) = np.ones(len(rows), bool), rng.random(5) < 0.35
        if lists:
            arguments["allowed"] = {v: np.flatnonzero(rng.random(k) < 0.7).tolist() for v in range(n)}
            for vertex, own in arguments["allowed"].items():
                ok &= np.isin(rows[:, vertex], [-1, *own])
        if must:
            arguments["required"] = np.flatnonzero(rng.random(n) < 0.25).tolist()
            ok &= (rows[:, arguments["required"]] >= 0).all(axis=1)
        if seats:
            sizes, limits = rng.integers(4, size=n), rng.integers(2, 6, size=rng.choice([1, k]))
            arguments |= {"size": sizes.tolist(), "capacity": np.resize(limits, k).tolist()}
            for color, limit in enumerate(arguments["capacity"]):
                ok &= (rows == color) @ sizes <= limit
        if apart and self.graph.edges:
            arguments["separation"] = "apart"
            nx.set_edge_attributes(
                self.graph, {e: int(rng.integers(1, 3)) for e in self.graph.edges}, "apart"
            )
        for u, v, least in self.graph.edges(data="apart", default=1):
            ok &= (rows[:, u] < 0) | (rows[:, v] < 0) | (np.abs(rows[:, u] - rows[:, v]) >= least)
        if groups:
            arguments["together"] = [
                rng.choice(n, 2, replace=False).tolist() for _ in range(rng.integers(1, 3))
            ]
            for u, v in arguments["together"]:
                ok &= rows[:, u] == rows[:, v]
        self.valid = rows[ok]
        self.values = (self.valid >= 0) @ np.array([int(4 * weight) for weight in self.weights])

    def any_coloring(self):
        """Valid, or nearly so, or wild."""
        colors = self.rng.integers(-1, self.k, size=self.n)
        if len(self.valid):
            kept = self.rng.random(self.n) < self.rng.choice([0, 0.7, 1])
            colors[kept] = self.rng.choice(self.valid)[kept]
        return colors

    def place(self, coloring):
        """The row of `valid` that a mapping is. It fails if there is none."""
        (row,) = np.flatnonzero((self.valid == [coloring.get(v, -1) for v in range(self.n)]).all(axis=1))
        return row

    def changes(self, start):
        return ((self.valid != start) & (start >= 0)).sum(axis=1)


def as_mapping(colors):
    return {vertex: color for vertex, color in enumerate(colors.tolist()) if color >= 0}
