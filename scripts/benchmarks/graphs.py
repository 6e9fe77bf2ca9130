"""The benchmark's graphs: files in the data folder, and large generated ones."""

from __future__ import annotations

import re
from pathlib import Path

import numpy as np

from mkcs_exact.errors import InputError
from mkcs_exact.graph import Graph, Ints

COMPLEMENT = "^c"
EDGES_A_VERTEX = 5
PLANTED_COLORS = 3
PLANTED_OUTSIDERS = 0.01


def named_graph(name: str, data: Path) -> Graph:
    """`planted-N`, `geometric-N`, or a file's name without its extension; `NAME^c` is the complement."""
    from mkcs_exact.inputs import load

    if match := re.fullmatch(r"(planted|geometric)-([0-9]+)", name):
        n = int(match[2])
        generate = _planted_edges if match[1] == "planted" else _geometric_edges
        return Graph.from_edges(n, generate(n, np.random.default_rng(0)))
    stem = name.removesuffix(COMPLEMENT)
    for place in (f"graphs/{stem}.col", f"graphs/{stem}.clq", f"oct/{stem}.col"):
        if (data / place).is_file():
            return load(data / place, complement=stem != name).graph
    raise InputError(f"no graph {stem} in {data / 'graphs'} or {data / 'oct'}")


def shuffled(graph: Graph, seed: int) -> Graph:
    """Published graphs often number their vertices in a way that gives the answer away."""
    new_number = np.random.default_rng(seed).permutation(graph.n)
    return Graph.from_edges(graph.n, new_number[graph.edges()], graph.weights[np.argsort(new_number)])


def warm_up_graph() -> Graph:
    """The Petersen graph: for k = 2, no presolve rule touches it and no trivial bound proves it."""
    ring = [(v, (v + 1) % 5) for v in range(5)]
    spokes = [(v, v + 5) for v in range(5)]
    star = [(v + 5, (v + 2) % 5 + 5) for v in range(5)]
    return Graph.from_edges(10, ring + spokes + star)


def _planted_edges(n: int, rng: np.random.Generator) -> Ints:
    """Random edges that respect a hidden 3-coloring, except at a few outsiders."""
    colors = rng.integers(PLANTED_COLORS, size=n)
    is_outsider = rng.random(n) < PLANTED_OUTSIDERS
    pairs = rng.integers(n, size=(2 * EDGES_A_VERTEX * n, 2))
    allowed = (colors[pairs[:, 0]] != colors[pairs[:, 1]]) | is_outsider[pairs].any(axis=1)
    return pairs[allowed][: EDGES_A_VERTEX * n]


def _geometric_edges(n: int, rng: np.random.Generator) -> Ints:
    """Random points in the unit square, joined when they are close."""
    from scipy.spatial import KDTree

    radius = np.sqrt(2 * EDGES_A_VERTEX / (np.pi * n))
    return KDTree(rng.random((n, 2))).query_pairs(radius, output_type="ndarray")
