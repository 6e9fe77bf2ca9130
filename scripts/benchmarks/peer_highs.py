"""HiGHS on the paper's integer program."""

from __future__ import annotations

import highspy
import numpy as np

from scripts.benchmarks.answer import Answer, Run, Task, whole_bound
from scripts.benchmarks.model import allowed_colors, colors_from, edge_clique_cover


def prepare(task: Task) -> Run:
    graph, k = task.graph, task.k
    cliques = edge_clique_cover(graph)
    count = graph.n * k
    columns = np.arange(count, dtype=np.int32)
    grid = columns.reshape(graph.n, k)
    rows = [*grid, *(grid[clique, color] for clique in cliques for color in range(k))]
    starts = np.cumsum([0, *map(len, rows)], dtype=np.int32)
    entries = int(starts[-1])

    highs = highspy.Highs()
    settings = {
        "output_flag": False,
        "time_limit": task.time_limit,
        "random_seed": task.seed,
        "mip_rel_gap": 0.0,
    }
    for name, setting in settings.items():
        highs.setOptionValue(name, setting)
    highs.addVars(count, np.zeros(count), allowed_colors(graph, k, cliques).ravel().astype(float))
    highs.changeColsIntegrality(count, columns, np.full(count, highspy.HighsVarType.kInteger))
    highs.changeColsCost(count, columns, np.repeat(graph.weights, k).astype(float))
    highs.changeObjectiveSense(highspy.ObjSense.kMaximize)
    lower, upper = np.full(len(rows), -highspy.kHighsInf), np.ones(len(rows))
    highs.addRows(len(rows), lower, upper, entries, starts[:-1], np.concatenate(rows), np.ones(entries))

    def run() -> Answer:
        highs.run()
        solution = highs.getSolution()
        assignment = np.array(solution.col_value) if solution.value_valid else np.zeros(count)
        bound = whole_bound(highs.getInfo().mip_dual_bound, graph)
        return Answer(colors_from(assignment.reshape(graph.n, k)), bound)

    return run
