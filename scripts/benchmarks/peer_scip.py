"""SCIP on the paper's integer program."""

from __future__ import annotations

import numpy as np
from pyscipopt import Model, quicksum

from scripts.benchmarks.answer import Answer, Run, Task, whole_bound
from scripts.benchmarks.model import colors_from, edge_clique_cover


def prepare(task: Task) -> Run:
    graph, k = task.graph, task.k
    cliques = edge_clique_cover(graph)
    model = Model()
    model.hideOutput()
    model.setParams({"limits/time": task.time_limit, "randomization/randomseedshift": task.seed})
    # SCIP breaks the symmetry of the colors itself, by orbitopal fixing. Fixing variables would hide it.
    has_color = [[model.addVar(vtype="B", obj=weight) for _ in range(k)] for weight in graph.weights.tolist()]
    rows = has_color + [[has_color[v][color] for v in clique] for clique in cliques for color in range(k)]
    for row in rows:
        model.addCons(quicksum(row) <= 1)
    model.setMaximize()

    def run() -> Answer:
        model.optimize()
        assignment = np.zeros((graph.n, k))
        if model.getNSols():
            assignment[:] = [[model.getVal(choice) for choice in choices] for choices in has_color]
        return Answer(colors_from(assignment), whole_bound(model.getDualbound(), graph))

    return run
