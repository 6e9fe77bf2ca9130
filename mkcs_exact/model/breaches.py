"""What a coloring breaks."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mkcs_exact.model.constraints import Constraints
from mkcs_exact.model.graph import UNCOLORED, Graph, Ints


class Breaches(NamedTuple):
    """Vertices and colors by their numbers. It is true if anything is broken."""

    # Rows (u, v) with u < v: adjacent vertices of one color.
    clashes: Ints
    # Rows (u, v, distance needed, in the separation's unit): adjacent vertices of two colors, too near.
    too_close: Ints
    # Vertices with a color that they may not take.
    forbidden: Ints
    # Required vertices without a color.
    missing: Ints
    # The members of each group that is neither of one color nor left out whole.
    split_groups: list[Ints]
    # Rows (color, load, limit), in the capacity's unit.
    overloads: Ints

    def __bool__(self) -> bool:
        return any(len(kind) for kind in self)


def find_breaches(graph: Graph, constraints: Constraints, colors: Ints) -> Breaches:
    """`colors` holds one of 0..k-1, or UNCOLORED, for each vertex."""
    tails, heads = np.repeat(np.arange(graph.n), graph.degrees), graph.adjacent.astype(np.int64)
    colored, no_rows = np.flatnonzero(colors != UNCOLORED), np.zeros((0, 3), dtype=np.int64)
    alike = colors[tails] == colors[heads]
    clashing = (tails < heads) & alike & (colors[tails] != UNCOLORED)
    too_close, overloads, forbidden, missing, split = no_rows, no_rows, colored[:0], colored[:0], []
    if (separation := constraints.separation) is not None:
        near = (tails < heads) & ~alike & separation.too_close(graph, colors)
        too_close = np.column_stack([tails[near], heads[near], separation.distances[near]])
    if constraints.allowed is not None:
        forbidden = colored[~constraints.allowed[colored, colors[colored]]]
    if constraints.required is not None:
        missing = np.flatnonzero(constraints.required & (colors == UNCOLORED))
    if (leaders := constraints.together) is not None:
        members = np.flatnonzero(np.isin(leaders, leaders[colors != colors[leaders]]))
        members = members[np.argsort(leaders[members], kind="stable")]
        split = np.split(members, np.flatnonzero(np.diff(leaders[members])) + 1) if len(members) else []
    if (capacity := constraints.capacity) is not None:
        loads = capacity.loads(colors)
        over = np.flatnonzero(loads > capacity.limits)
        overloads = np.column_stack([over, loads[over], capacity.limits[over]])
    clashes = np.column_stack([tails[clashing], heads[clashing]])
    return Breaches(clashes, too_close, forbidden, missing, split, overloads)
