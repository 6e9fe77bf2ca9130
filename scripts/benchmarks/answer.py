"""What every solver in the benchmark is given, and what it gives back."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from mkcs_exact.graph import Graph, Ints


@dataclass(frozen=True)
class Task:
    graph: Graph
    k: int
    time_limit: float
    seed: int


@dataclass(frozen=True)
class Answer:
    """A heuristic has no `upper_bound`."""

    colors: Ints
    upper_bound: int | None = None
    stats: Mapping[str, int | float | str] = field(default_factory=dict)


# Each solver prepares a task and returns a Run. Only the Run is timed, so that no peer is charged for
# the Python code that builds its model.
Run = Callable[[], Answer]


def whole_bound(bound: float, graph: Graph) -> int:
    """A peer's floating-point bound as an integer. Before it has one, the bound is the whole graph."""
    if not 0 <= bound < graph.total_weight:
        return graph.total_weight
    return math.floor(bound + 1e-6)
