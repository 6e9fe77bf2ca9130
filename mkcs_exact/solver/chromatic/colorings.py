"""Local searches for a coloring of all of a part."""

from __future__ import annotations

import itertools

import numpy as np

from mkcs_exact.algorithms.heuristics import weighting
from mkcs_exact.algorithms.heuristics.balls import Whole, cut_out
from mkcs_exact.algorithms.heuristics.tabu import tabu_search
from mkcs_exact.algorithms.heuristics.weighting import STEPS, STEPS_PER_WORK
from mkcs_exact.model.graph import UNCOLORED
from mkcs_exact.solver.chromatic.bracket import MOST_CELLS, Part
from mkcs_exact.solver.chromatic.method import Context, Turns, budgets

# The steps of the shortest walk, for each arc.
_PATIENCE = 3000


def by_weighting(part: Part, context: Context) -> Turns:
    """Every vertex has a color, and the edges that clash grow heavier. It suits graphs with structure."""
    graph, k = part.problem.graph, part.problem.k
    n, arcs = graph.n, len(graph.adjacent)
    if n * k > MOST_CELLS:
        return
    walk = weighting.empty_walk(n, arcs, k, int(context.random.integers(1 << 62)))
    rules, turns = (part.problem.allowed_table(), np.ones(n, bool)), budgets()
    for walks in itertools.count(1):
        colors = part.start()
        part.offer(colors)
        yield arcs / 20
        cut_out(
            Whole(graph.start, graph.adjacent, graph.weights, *rules, colors, np.full(n, -1)),
            np.arange(n),
            walk,
        )
        end = walk.counts[STEPS] + _PATIENCE * (arcs + 20 * n) * (walks & -walks)
        while walk.counts[STEPS] < end:
            budget = next(turns)
            if weighting.advance(
                walk, n, int(walk.counts[STEPS]) + STEPS_PER_WORK * budget, (1, 8)[walks % 3 == 2]
            ):
                part.offer(walk.best.astype(np.int64))
            yield budget


def by_tabu(part: Part, context: Context) -> Turns:
    """No edge clashes, and some vertices wait for a color. It suits random graphs."""
    problem, random = part.problem, context.random
    if problem.graph.n * problem.k > MOST_CELLS:
        return
    colors, setup = part.start(), (problem.graph.edge_count + problem.graph.n * problem.k) // 150
    for budget in budgets():
        waiting = int(np.count_nonzero(colors == UNCOLORED))
        tenure, seed = int(2 * (6 + min(waiting, 30) / 3) ** random.random()), int(random.integers(1 << 31))
        work = max(budget, 5 * setup)
        part.offer(tabu_search(problem.graph, problem.allowed_table(), problem.k, colors, work, tenure, seed))
        yield work + setup
