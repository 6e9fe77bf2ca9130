"""Families of generated graphs. A name such as `disk-10000` or `random-95-0.1` always gives one graph."""

from __future__ import annotations

import math
import re
from collections.abc import Callable

import numpy as np
from numpy.random import Generator

from mkcs_exact.model.graph import Graph, Ints
from mkcs_exact.support.errors import InputError

MEAN_DEGREE = 10
PLANTED_COLORS = 3
PLANTED_OUTSIDERS = 0.01
KEPT_TREE_EDGES = 0.7
RANDOM_WEIGHTS = (1, 100)
PARETO_SHAPE, HEAVIEST = 1.2, 10**6


def generate(name: str) -> Graph | None:
    """The graph of `FAMILY-VERTICES[-PARAMETER]`, or None for another name."""
    match = re.fullmatch(r"([a-z]+)-([1-9][0-9]*)(?:-([0-9]*\.?[0-9]+))?", name)
    if not match or match[1] not in FAMILIES:
        return None
    edges_of, default = FAMILIES[match[1]]
    n, parameter = int(match[2]), float(match[3] or default)
    if not 0 < parameter < n:
        raise InputError(f"{name}: the last number must be above 0 and below the number of vertices")
    return Graph.from_edges(n, edges_of(n, parameter, np.random.default_rng(0)))


def random_weights(n: int) -> Ints:
    return np.random.default_rng(1).integers(*RANDOM_WEIGHTS, size=n, endpoint=True)


def heavy_tailed_weights(n: int) -> Ints:
    """Pareto, from 10 up, much as the populations of towns are."""
    return np.minimum(10 * (1 + np.random.default_rng(2).pareto(PARETO_SHAPE, n)), HEAVIEST).astype(np.int64)


def _random(n: int, density: float, rng: Generator) -> Ints:
    return np.argwhere(np.triu(rng.random((n, n)) < density, 1))


def _planted(n: int, degree: float, rng: Generator) -> Ints:
    """Random edges that respect a hidden 3-coloring, except at a few outsiders."""
    colors = rng.integers(PLANTED_COLORS, size=n)
    is_outsider = rng.random(n) < PLANTED_OUTSIDERS
    pairs = rng.integers(n, size=(int(degree * n), 2))
    allowed = (colors[pairs[:, 0]] != colors[pairs[:, 1]]) | is_outsider[pairs].any(axis=1)
    return pairs[allowed][: int(degree * n / 2)]


def _disks(n: int, degree: float, rng: Generator) -> Ints:
    """Random points in the unit square, joined when they are close."""
    from scipy.spatial import KDTree

    return KDTree(rng.random((n, 2))).query_pairs(np.sqrt(degree / (np.pi * n)), output_type="ndarray")


def _rectangles(n: int, degree: float, rng: Generator) -> Ints:
    """Rectangles of random width and height, joined when they overlap."""
    from scipy.spatial import KDTree

    mean_side = math.sqrt(degree / (4 * n))
    centers, sides = rng.random((n, 2)), mean_side * rng.uniform(0.25, 1.75, (n, 2))
    pairs = KDTree(centers).query_pairs(sides.max(), p=np.inf, output_type="ndarray")
    first, second = pairs.T
    return pairs[(2 * np.abs(centers[first] - centers[second]) < sides[first] + sides[second]).all(axis=1)]


def _partial_k_tree(n: int, width: float, rng: Generator) -> Ints:
    """Each vertex joins a random clique of `width` earlier ones. Then some of the edges go."""
    size = int(width) + 1
    bags = [np.arange(size)]
    edges = [(u, v) for v in range(size) for u in range(v)]
    for vertex in range(size, n):
        clique = np.delete(bags[rng.integers(len(bags))], rng.integers(size))
        edges += [(u, vertex) for u in clique.tolist()]
        bags.append(np.append(clique, vertex))
    return np.array(edges)[rng.random(len(edges)) < KEPT_TREE_EDGES]


def _triangulated_grid(n: int, aspect: float, rng: Generator) -> Ints:
    """A grid, `aspect` times as long as it is wide, with a random diagonal in each cell."""
    width = max(2, round(math.sqrt(n / aspect)))
    grid = np.arange(-(-n // width) * width).reshape(-1, width)
    falls = rng.random(grid[1:, 1:].shape) < 0.5
    ends = [
        (grid[:, :-1], grid[:, 1:]),
        (grid[:-1], grid[1:]),
        (np.where(falls, grid[:-1, :-1], grid[:-1, 1:]), np.where(falls, grid[1:, 1:], grid[1:, :-1])),
    ]
    edges = np.concatenate([np.column_stack([tails.ravel(), heads.ravel()]) for tails, heads in ends])
    return edges[(edges < n).all(axis=1)]


def _preferential_attachment(n: int, links: float, rng: Generator) -> Ints:
    """Each vertex draws `links` earlier ones in proportion to their degrees."""
    ends = [0, 1]
    for vertex in range(2, n):
        for target in sorted({ends[place] for place in rng.integers(len(ends), size=int(links))}):
            ends += [target, vertex]
    return np.array(ends).reshape(-1, 2)


# For each family its edges, and the parameter of a name that has none.
FAMILIES: dict[str, tuple[Callable[[int, float, Generator], Ints], float]] = {
    "random": (_random, 0.5),
    "planted": (_planted, MEAN_DEGREE),
    "disk": (_disks, MEAN_DEGREE),
    "rectangles": (_rectangles, MEAN_DEGREE),
    "ktree": (_partial_k_tree, 7),
    "grid": (_triangulated_grid, 1),
    "attachment": (_preferential_attachment, 3),
}
