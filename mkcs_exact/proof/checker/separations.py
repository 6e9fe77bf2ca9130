"""The step `separations`: cores of losses, each of which costs the lightest of them, as lemmas show."""

from __future__ import annotations

from typing import Any

import numpy as np

from mkcs_exact.model.graph import Graph, Ints
from mkcs_exact.model.problem import Problem
from mkcs_exact.proof.checker.propagation import refutes
from mkcs_exact.proof.checker.steps import integer, integer_array, integers, listed, require

MAX_CLAUSES = 2**23


def bound_by_cores(problem: Problem, step: dict[str, Any]) -> int:
    """A bound on the problem, or -1 if it has no valid coloring."""
    graph, n, k = problem.graph, problem.graph.n, problem.k
    require(problem.separation is not None, "the proof needs a separation")
    require(2 * (n + graph.edge_count) * k <= MAX_CLAUSES, "the separations make too many clauses")
    at_least = np.arange(1, n * (k + 1) + 1).reshape(n, k + 1)
    clauses, last = _formula(problem, at_least)
    costs = dict(zip(at_least[:, k].tolist(), graph.weights.tolist(), strict=True))
    bound, cores, paid, columns = graph.total_weight, list[list[int]](), list[int](), dict[int, list[int]]()
    for move in listed(step.get("moves"), "moves"):
        if type(move) is list:
            require(len(set(integers(move, "a core")) & costs.keys()) == len(move), "a core must hold losses")
            cost = min((costs[loss] for loss in move), default=graph.total_weight + 1)
            costs |= {loss: costs[loss] - cost for loss in move}
            bound -= cost
            cores.append(move)
            paid.append(cost)
            continue
        # One more column of the core's counter: entry i holds if so many of the losses up to i occur.
        core = cores[integer(move, "the number of a core", 0, len(cores) - 1)]
        column, last = list(range(last + 1, last + 1 + len(core))), last + len(core)
        require(core and last <= 2 * MAX_CLAUSES, "a counter is empty, or there are too many")
        clauses += [[-column[at - 1], column[at]] for at in range(1, len(core))]
        if move in columns:
            clauses += [[-columns[move][at - 1], -core[at], column[at]] for at in range(1, len(core))]
            costs[column[-1]] = paid[move]
        else:
            clauses += [[-loss, entry] for loss, entry in zip(core, column, strict=True)]
        columns[move] = column
    lemmas = integer_array(step.get("lemmas"), "lemmas", -last, last)
    count = int(np.count_nonzero(lemmas == 0))
    require(not lemmas[-1:].any(), "the last lemma does not end")
    expiries = integer_array(step.get("expiries"), "expiries", 0, count, count)
    # Some core is supposed to have no loss, and each in turn is then shown to have one.
    doubts = list(range(last + 1, last + 1 + len(cores)))
    clauses += [
        doubts,
        *([-doubt, -loss] for doubt, core in zip(doubts, cores, strict=True) for loss in core),
    ]
    lemmas = np.append(lemmas, [literal for doubt in doubts for literal in (-doubt, 0)]).astype(np.int64)
    expiries = np.append(
        np.where(expiries == count, count + len(cores), expiries), [count + len(cores)] * len(cores)
    )
    holds = refutes(Graph.from_edges(0, []), 1, last + len(cores), clauses, lemmas, expiries.astype(np.int64))
    require(holds, "unit propagation does not confirm the lemmas")
    return max(-1, bound)


def _formula(problem: Problem, at_least: Ints) -> tuple[list[list[int]], int]:
    """`at_least[v, r]` says that v's color is at place r or later along the line, where k means no color."""
    apart, k, last = problem.separation, problem.k, at_least.size
    assert apart is not None
    line, rows = np.sort(apart.positions), at_least.tolist()
    clauses = [[row[0]] for row in rows] + [[-row[at + 1], row[at]] for row in rows for at in range(k)]
    clauses += [[-rows[vertex][k]] for vertex in np.flatnonzero(problem.required_mask).tolist()]
    if problem.allowed is not None:
        barred = np.argwhere(~problem.allowed[:, np.argsort(apart.positions)]).tolist()
        clauses += [[-rows[vertex][at], rows[vertex][at + 1]] for vertex, at in barred]
    edges, least_gap = problem.graph.edges().tolist(), np.diff(line).min()
    for (u, v), distance in zip(edges, apart.of_edges(problem.graph).tolist(), strict=True):
        first, second = rows[u], rows[v]
        if distance <= least_gap:
            clauses += [[-first[at], first[at + 1], -second[at], second[at + 1]] for at in range(k)]
            continue
        # The new variable says that u lies before v.
        last += 1
        for at, beyond in enumerate(np.searchsorted(line, line + distance).tolist()):
            clauses += [[-last, -first[at], second[beyond]], [last, -second[at], first[beyond]]]
    return clauses, last
