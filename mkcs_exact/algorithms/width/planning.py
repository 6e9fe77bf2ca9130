"""Tries for a cheap order of elimination: by least fill alone, or along a sweep from end to end."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from mkcs_exact.algorithms.width.bags import WIDEST
from mkcs_exact.algorithms.width.ordering import eliminate
from mkcs_exact.algorithms.width.program import Program, light_vertices
from mkcs_exact.model.graph import Floats, Graph, Ints
from mkcs_exact.model.problem import Problem
from mkcs_exact.support.jit import kernel

# In turn: how many edges of fill a step along the sweep is worth. Sweeps suit long and narrow graphs.
_SWEEP_PACES = (0, 10, 0, 3, 0, 1)
_NOISE = 0.3


def plan(problem: Problem, attempt: int, random: np.random.Generator) -> tuple[Program | None, int]:
    """The program for one order, unless that is too wide, and the work of finding it."""
    graph, pace = problem.graph, _SWEEP_PACES[attempt % len(_SWEEP_PACES)]
    sizes = np.where(light_vertices(problem), random.uniform(0.25, 0.6), 1.0)
    delays = pace * _positions(graph, int(random.integers(graph.n))) if pace else np.zeros(graph.n)
    elimination, work = eliminate(graph, sizes, np.exp(_NOISE * random.random(graph.n)), delays, WIDEST)
    if len(elimination.order) < graph.n:
        return None, work
    program = Program(problem, elimination)
    return program, work + program.work


def _positions(graph: Graph, vertex: int) -> Floats:
    """How far along each vertex lies between two that are far apart."""
    ends = [_distances(graph.start, graph.adjacent, vertex)]
    for _ in range(2):
        ends.append(_distances(graph.start, graph.adjacent, int(ends[-1].argmax())))
    return (ends[1] - ends[2] + ends[2].max()) / 2


@kernel
def _distances(start: Ints, adjacent: NDArray[np.int32], source: int) -> Ints:
    """Plus 1, and 0 where there is no path."""
    distances, line = np.zeros(len(start) - 1, np.int64), np.empty(len(start) - 1, np.int64)
    distances[source], line[0], head, length = 1, source, 0, 1
    while head < length:
        for other in adjacent[start[line[head]] : start[line[head] + 1]]:
            if not distances[other]:
                distances[other], line[length] = distances[line[head]] + 1, other
                length += 1
        head += 1
    return distances


def warm_up() -> None:
    program, _ = plan(Problem(Graph.from_edges(2, [(0, 1)]), 1), 1, np.random.default_rng(0))
    assert program is not None
    program.run(1)
    program.colors()
