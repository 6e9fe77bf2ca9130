"""OR-Tools CP-SAT on the clique model."""

from __future__ import annotations

import numpy as np
from ortools.sat.python import cp_model

from scripts.benchmarks.answer import Answer, Run, Task, whole_bound
from scripts.benchmarks.model import allowed_colors, colors_from, edge_clique_cover

# CP-SAT runs its full portfolio only with this many workers, however few the cores.
WORKERS = 8


def prepare(task: Task) -> Run:
    graph, k = task.graph, task.k
    cliques = edge_clique_cover(graph)
    model = cp_model.CpModel()
    has_color = [[model.new_bool_var("") for _ in range(k)] for _ in range(graph.n)]
    # An objective over the removed vertices is what lets the core-based search find bounds.
    removed = [model.new_bool_var("") for _ in range(graph.n)]
    for choices, left_out in zip(has_color, removed, strict=True):
        model.add_exactly_one([*choices, left_out])
    for clique in cliques:
        for color in range(k):
            model.add_at_most_one(has_color[vertex][color] for vertex in clique)
    for vertex, color in np.argwhere(~allowed_colors(graph, k, cliques)).tolist():
        model.add(has_color[vertex][color] == 0)
    model.minimize(cp_model.LinearExpr.weighted_sum(removed, graph.weights.tolist()))

    solver = cp_model.CpSolver()
    solver.parameters.num_workers = WORKERS
    solver.parameters.max_time_in_seconds = task.time_limit
    solver.parameters.random_seed = task.seed

    def run() -> Answer:
        assignment = np.zeros((graph.n, k))
        if solver.solve(model) in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            assignment[:] = [[solver.value(choice) for choice in choices] for choices in has_color]
        bound = whole_bound(graph.total_weight - solver.best_objective_bound, graph)
        return Answer(colors_from(assignment), bound)

    return run
