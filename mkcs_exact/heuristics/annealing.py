"""Simulated annealing for large graphs. It sweeps the vertices in order, so it reads memory in order."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import NDArray

from mkcs_exact.graph import UNCOLORED, Graph, Ints
from mkcs_exact.heuristics.greedy import peel_stable_sets
from mkcs_exact.jit import kernel
from mkcs_exact.problem import Problem

_FIRST_SWEEPS = 40
_CHUNK_WORK = 150_000
# Temperatures in average vertex weights, from the start of a run to its end.
_SOFT_HEAT, _HARD_HEAT = (0.75, 0.4), (0.42, 0.09)


@kernel
def _sweep(
    start: Ints,
    adjacent: NDArray[np.int32],
    weights: NDArray[np.float32],
    k: int,
    colors: NDArray[np.int32],
    heats: NDArray[np.float64],
    soft: bool,
    seed: int,
) -> None:
    """Soft sweeps color every vertex and let edges clash. Hard ones push clashing neighbors out."""
    np.random.seed(seed)
    noise = np.empty(4096, np.float32)
    for index in range(len(noise)):
        noise[index] = -np.log(1 - np.random.random())
        if soft:
            # With Gumbel noise, the cheapest color is a draw from the Boltzmann distribution.
            noise[index] = -np.log(noise[index] + 1e-12)
    costs = np.empty(k + 1, np.float32)
    state = seed
    for heat in heats:
        for vertex in range(len(colors)):
            for color in range(k + 1):
                costs[color] = 0
            for at in range(start[vertex], start[vertex + 1]):
                other = np.uint32(adjacent[np.uint64(at)])
                costs[np.uint32(colors[other] + 1)] += weights[other]
            choice, least = 0, 1e30
            for color in range(k):
                state = state * 6364136223846793005 + 1442695040888963407
                draw = heat * noise[state >> 40 & 4095]
                score = costs[color + 1] - (draw if soft else draw / 64)
                if score < least:
                    choice, least = color, score
            cost = costs[choice + 1]
            if soft or cost == 0:
                colors[vertex] = choice
            elif colors[vertex] == UNCOLORED and cost - weights[vertex] <= heat * noise[state >> 52 & 4095]:
                colors[vertex] = choice
                for at in range(start[vertex], start[vertex + 1]):
                    if colors[adjacent[at]] == choice:
                        colors[adjacent[at]] = UNCOLORED


def _without_clashes(graph: Graph, colors: NDArray[np.int32]) -> None:
    """Of each clashing edge, uncolor the end that has more clashes for its weight."""
    edges = graph.edges()
    clashes = edges[colors[edges[:, 0]] == colors[edges[:, 1]]]
    blame = np.bincount(clashes.ravel(), minlength=graph.n) / graph.weights
    colors[np.where(blame[clashes[:, 0]] > blame[clashes[:, 1]], clashes[:, 0], clashes[:, 1])] = UNCOLORED


def anneal(
    graph: Graph, k: int, random: np.random.Generator, incumbent: Callable[[], Ints]
) -> Iterator[tuple[Ints, int]]:
    """Yield a coloring and the work done, without end. Each pair of runs is twice as long as the last.

    One run of a pair starts from the incumbent. The other starts soft, which finds a hidden coloring.
    """
    weights = (graph.weights / graph.weights.mean()).astype(np.float32)
    sweep_work = 1 + (2 * graph.edge_count + graph.n * (12 + 2 * k)) // 700
    chunk = max(1, _CHUNK_WORK // sweep_work)
    for run in itertools.count():
        sweeps = _FIRST_SWEEPS << min(run // 2, 12)
        colors = incumbent().astype(np.int32)
        for soft in (True, False) if run % 2 else (False,):
            heats = np.linspace(*(_SOFT_HEAT if soft else _HARD_HEAT), sweeps)
            for first in range(0, sweeps, chunk):
                part, seed = heats[first : first + chunk], int(random.integers(1 << 31))
                _sweep(graph.start, graph.adjacent, weights, k, colors, part, soft, seed)
                yield (
                    incumbent() if soft else peel_stable_sets(Problem(graph, k), colors),
                    (len(part) + 5) * sweep_work,
                )
            if soft:
                _without_clashes(graph, colors)
