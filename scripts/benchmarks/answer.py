"""What every solver in the benchmark is given, and what it gives back."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from mkcs_exact.model.graph import Graph, Ints, Mask
from scripts.benchmarks.planning import Planning


@dataclass(frozen=True)
class Task:
    """`allowed` is n × k. A run may stop once its relative gap is below `enough_gap`.

    A task that asks for the chromatic number has k = n.
    """

    graph: Graph
    k: int
    time_limit: float
    seed: int
    allowed: Mask | None = None
    is_chromatic: bool = False
    enough_gap: float = 0.0
    planning: Planning | None = None


@dataclass(frozen=True)
class Answer:
    """`bound` is the side that the coloring does not give; a heuristic has none.

    `seconds` is for a run of which only a part counts.
    """

    colors: Ints
    bound: int | None = None
    stats: Mapping[str, int | float | str] = field(default_factory=dict)
    seconds: float | None = None


# Each solver prepares a task and returns a Run. Only the Run is timed, so that no peer is charged for
# the Python code that builds its model.
Run = Callable[[], Answer]


def whole_bound(bound: float, graph: Graph) -> int:
    """A peer's floating-point bound as an integer. Before it has one, the bound is the whole graph."""
    if not 0 <= bound < graph.total_weight:
        return graph.total_weight
    return math.floor(bound + 1e-6)


def warm_up_task(time_limit: float) -> Task:
    """The Petersen graph: for k = 2, no presolve rule touches it and no trivial bound proves it."""
    ring = [(v, (v + 1) % 5) for v in range(5)]
    spokes = [(v, v + 5) for v in range(5)]
    star = [(v + 5, (v + 2) % 5 + 5) for v in range(5)]
    return Task(Graph.from_edges(10, ring + spokes + star), 2, time_limit, seed=0)
