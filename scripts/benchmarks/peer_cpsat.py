"""OR-Tools CP-SAT on the clique model, after peeling."""

from __future__ import annotations

import itertools

import numpy as np
from ortools.sat.python import cp_model

from mkcs_exact.model.graph import UNCOLORED, Graph
from scripts.benchmarks.answer import Answer, Run, Task, whole_bound
from scripts.benchmarks.model import (
    allowed_colors,
    color_peeled,
    colors_from,
    edge_clique_cover,
    peeling_order,
)
from scripts.benchmarks.planning import Planning

# CP-SAT runs its full portfolio only with this many workers, however few the cores.
WORKERS = 8


def prepare(task: Task) -> Run:
    whole, k = task.graph, task.k
    lists = np.ones((whole.n, k), dtype=bool) if task.allowed is None else task.allowed
    peeled = [] if task.planning else peeling_order(whole, lists)
    core = np.setdiff1d(np.arange(whole.n), peeled)
    graph = whole.subgraph(core)
    cliques = edge_clique_cover(graph)
    is_symmetric = task.allowed is None and not (task.planning and task.planning.distances.max(initial=1) > 1)
    allowed = allowed_colors(graph, k, cliques) if is_symmetric else lists[core]
    model = cp_model.CpModel()
    has_color = [[model.new_bool_var("") for _ in range(k)] for _ in range(graph.n)]
    # An objective over the removed vertices is what lets the core-based search find bounds.
    removed = [model.new_bool_var("") for _ in range(graph.n)]
    for choices, left_out in zip(has_color, removed, strict=True):
        model.add_exactly_one([*choices, left_out])
    for clique in cliques:
        for color in range(k):
            model.add_at_most_one(has_color[vertex][color] for vertex in clique)
    for vertex, color in np.argwhere(~allowed).tolist():
        model.add(has_color[vertex][color] == 0)
    if task.planning is not None:
        _add_planning(model, has_color, task.planning)
    model.minimize(cp_model.LinearExpr.weighted_sum(removed, graph.weights.tolist()))

    solver = cp_model.CpSolver()
    solver.parameters.num_workers = WORKERS
    solver.parameters.max_time_in_seconds = task.time_limit
    solver.parameters.random_seed = task.seed

    def run() -> Answer:
        assignment = np.zeros((graph.n, k))
        if solver.solve(model) in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            assignment.flat[:] = np.array(solver.response_proto.solution)[: graph.n * k]
        colors = np.full(whole.n, UNCOLORED, dtype=np.int64)
        colors[core] = colors_from(assignment)
        color_peeled(whole, lists, peeled, colors)
        return Answer(colors, whole_bound(whole.total_weight - solver.best_objective_bound, whole))

    return run


def _add_planning(
    model: cp_model.CpModel, has_color: list[list[cp_model.IntVar]], planning: Planning
) -> None:
    """For each distance, the cliques of the edges that need as much, in each window of colors."""
    for column in zip(*has_color, strict=True) if planning.capacity is not None else ():
        model.add(cp_model.LinearExpr.weighted_sum(column, planning.sizes.tolist()) <= planning.capacity)
    gaps = planning.positions - planning.positions[:, None]
    for distance in np.unique(planning.distances[planning.distances > 1]).tolist():
        own = {frozenset(edge) for edge in planning.edges[planning.distances == distance].tolist()}
        windows = {tuple(np.flatnonzero(row).tolist()) for row in (gaps >= 0) & (gaps < distance)}
        far = Graph.from_edges(len(has_color), planning.edges[planning.distances >= distance])
        for clique in edge_clique_cover(far):
            if own.intersection(map(frozenset, itertools.combinations(clique, 2))):
                for window in sorted(windows):
                    model.add_at_most_one(has_color[vertex][color] for vertex in clique for color in window)
