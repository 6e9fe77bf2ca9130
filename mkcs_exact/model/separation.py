"""The least distance between the colors of adjacent vertices."""

from __future__ import annotations

import math
import reprlib
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

import numpy as np

from mkcs_exact.model.graph import UNCOLORED, Graph, Ints, Mask
from mkcs_exact.model.instance import Instance
from mkcs_exact.model.spelling import UnfitColors, exact_number
from mkcs_exact.support.errors import InputError

# The edge column that `separation=True` takes if there are several.
OWN_COLUMN = "separation"
_FARTHEST = 10**18


@dataclass(frozen=True, eq=False)
class Separation:
    """Color c lies at `positions[c]`. The colors at the ends of arc i lie at least `distances[i]` apart.

    The arcs are the entries of the graph's `adjacent`. All are whole numbers of `unit`. The positions are
    distinct, in any order, and the distances positive.
    """

    positions: Ints
    distances: Ints
    unit: Fraction = Fraction(1)

    @property
    def binds(self) -> bool:
        gaps = np.diff(np.sort(self.positions))
        return bool(len(gaps) and self.distances.max(initial=0) > gaps.min())

    def too_close(self, graph: Graph, colors: Ints) -> Mask:
        """For each arc, whether its ends are colored, and not far enough apart."""
        tails, heads = np.repeat(colors, graph.degrees), colors[graph.adjacent]
        close = (tails != UNCOLORED) & (heads != UNCOLORED)
        apart = np.abs(self.positions[tails[close]] - self.positions[heads[close]])
        close[close] = apart < self.distances[close]
        return close

    def windows(self, distance: int) -> tuple[Ints, Ints]:
        """With the colors in the order of their positions, where those too near to each begin and end."""
        line = np.sort(self.positions)
        return np.searchsorted(line, line - distance, "right"), np.searchsorted(line, line + distance)

    def of_edges(self, graph: Graph) -> Ints:
        """The distances in the order of `graph.edges()`."""
        return self.distances[np.repeat(np.arange(graph.n), graph.degrees) < graph.adjacent]

    def on(self, graph: Graph, vertices: Ints) -> Separation:
        """For `graph.subgraph(vertices)`."""
        heads, ends = graph.neighbors_of(vertices)
        counts = np.diff(ends, prepend=0)
        arcs = np.repeat(graph.start[vertices] - (ends - counts), counts) + np.arange(len(heads))
        inside = vertices[np.minimum(np.searchsorted(vertices, heads), len(vertices) - 1)] == heads
        return replace(self, distances=self.distances[arcs[inside]])

    def with_first(self, k: int) -> Separation:
        return replace(self, positions=self.positions[:k])


def arc_distances(graph: Graph, pairs: Ints, distances: Ints) -> Ints:
    """For each arc, the greatest of `distances` among the `pairs` that name its edge, or 1."""
    keys = np.repeat(np.arange(graph.n), graph.degrees) * graph.n + graph.adjacent
    greatest = np.ones(len(keys), dtype=np.int64)
    for tails, heads in (pairs.T, pairs.T[::-1]) if len(keys) else ():
        wanted = tails.astype(np.int64) * graph.n + heads
        arcs = np.minimum(np.searchsorted(keys, wanted), len(keys) - 1)
        is_edge = keys[arcs] == wanted
        np.maximum.at(greatest, arcs[is_edge], distances[is_edge])
    return greatest


def resolve_separation(given: Any, instance: Instance, colors: Sequence[Hashable]) -> Separation:
    """`given` is a number, the name of an edge column, or True for the graph's own."""
    positions, scale = _positions(colors)
    graph = instance.graph

    def whole(distance: int | Fraction) -> int:
        return min(math.ceil(distance * scale), _FARTHEST + 1)

    if given is True:
        given = next(iter(instance.edge_data)) if len(instance.edge_data) == 1 else OWN_COLUMN
    elif not isinstance(given, str) or exact_number(given) is not None:
        if (distance := exact_number(given)) is None or distance <= 0:
            raise InputError(
                "the separation must be a number above 0, or the name of an edge column,"
                f" not {reprlib.repr(given)}"
            )
        return Separation(positions, np.full(len(graph.adjacent), whole(distance)), Fraction(1, scale))
    values, edges = instance.edge_values(given), graph.edges()
    if (least := min(values, default=1)) <= 0:
        first, second = (reprlib.repr(instance.labels[v]) for v in edges[values.index(least)].tolist())
        raise InputError(
            f"the separation of {first} and {second} must be above 0, not {float(least):g};"
            " if they may share a color, leave their edge out"
        )
    scaled = {value: whole(value) for value in set(values)}
    distances = np.array([scaled[value] for value in values], dtype=np.int64)
    return Separation(positions, arc_distances(graph, edges, distances), Fraction(1, scale))


def _positions(colors: Sequence[Hashable]) -> tuple[Ints, int]:
    """Whole positions from 0 up, and the factor that made them whole."""
    numbers = [] if isinstance(colors, range) else [x for x in map(exact_number, colors) if x is not None]
    if not numbers or len(numbers) < len(colors):
        return np.arange(len(colors)), 1
    scale, lowest = math.lcm(*(number.denominator for number in numbers)), min(numbers)
    if len(set(numbers)) < len(numbers):
        raise UnfitColors("two colors are the same number, so they have no distance")
    if (max(numbers) - lowest) * scale > _FARTHEST:
        raise UnfitColors("the colors are too large or too fine to measure distances between: round them")
    return np.array([int((number - lowest) * scale) for number in numbers], dtype=np.int64), scale
