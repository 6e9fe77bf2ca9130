"""A graph together with what its user calls it and its vertices."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import dataclass

from mkcs_exact.graph import Floats, Graph


@dataclass(frozen=True, eq=False)
class Instance:
    """Vertex v of `graph` is `labels[v]` to the user. Only `graph` reaches the search."""

    graph: Graph
    labels: Sequence[Hashable]
    name: str = ""
    format: str = ""
    warnings: tuple[str, ...] = ()
    positions: Floats | None = None
