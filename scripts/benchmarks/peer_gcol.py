"""GCol's tabu search on partial colorings."""

from __future__ import annotations

import random
import time

import gcol
import networkx as nx
import numpy as np

from scripts.benchmarks.answer import Answer, Run, Task

FIRST_TRIAL_ITERATIONS = 100
TRIAL_SHARE = 0.1


def prepare(task: Task) -> Run:
    network = nx.empty_graph(task.graph.n)
    network.add_edges_from(task.graph.edges().tolist())
    nx.set_node_attributes(network, dict(enumerate(task.graph.weights.tolist())), "weight")
    iterations = _iterations_within_limit(network, task)
    return lambda: _search(network, task, iterations)


def _search(network: nx.Graph, task: Task, iterations: int) -> Answer:
    random.seed(task.seed)
    coloring = gcol.min_cost_k_coloring(network, task.k, weight="weight", it_limit=iterations)
    colors = np.array([coloring[vertex] for vertex in network], dtype=np.int64)
    return Answer(colors, stats={"iterations": iterations})


def _iterations_within_limit(network: nx.Graph, task: Task) -> int:
    """GCol stops by iterations, not by the clock, so untimed trials measure its pace."""

    def trial(iterations: int) -> tuple[float, bool]:
        started = time.perf_counter()
        colors = _search(network, task, iterations).colors
        return time.perf_counter() - started, bool((colors >= 0).all())

    setup_seconds, _ = trial(0)
    iterations = FIRST_TRIAL_ITERATIONS
    while True:
        seconds, colored_all = trial(iterations)
        if colored_all:
            return iterations
        if seconds - setup_seconds >= TRIAL_SHARE * task.time_limit:
            return max(0, int(iterations * (task.time_limit - setup_seconds) / (seconds - setup_seconds)))
        iterations *= 2
