"""The step `clauses`: some vertices cannot all be colored, as a SAT solver's lemmas show."""

from __future__ import annotations

from typing import Any

import numpy as np

from mkcs_exact.model.graph import Graph, Ints, Mask
from mkcs_exact.model.problem import Problem
from mkcs_exact.proof.checker.position import UNDECIDED, Position
from mkcs_exact.proof.checker.propagation import refutes
from mkcs_exact.proof.checker.steps import integer, integer_array, listed, require, vertex_set
from mkcs_exact.proof.checker.subgraphs import induced

MAX_VARIABLES = 2**23


def check_clauses(node: Position, step: dict[str, Any]) -> None:
    """As a leaf: the node cannot do without any of the vertices."""
    vertices, weights = vertex_set(step.get("vertices"), "vertices", node.graph.n), node.graph.weights
    require((node.colors[vertices] == UNDECIDED).all(), "a vertex of the clauses is not undecided")
    spare = int(weights[node.undecided()].sum()) - node.missing()
    needed = node.required[vertices] | (weights[vertices] > spare)
    require(needed.all(), "the node can reach its target without one of the vertices of the clauses")
    require(len(vertices) * node.k <= MAX_VARIABLES, "the clauses have too many variables")
    _refute(induced(node.graph, vertices), node.lists(vertices), step)


def refuted_set(problem: Problem, step: dict[str, Any]) -> Ints:
    """The vertices of the step, once it has shown that the problem's colors cannot color them all."""
    vertices = vertex_set(step.get("vertices"), "vertices", problem.graph.n)
    require(len(vertices) * problem.k <= MAX_VARIABLES, "the clauses have too many variables")
    allowed = problem.allowed
    lists = np.ones((len(vertices), problem.k), dtype=bool) if allowed is None else allowed[vertices]
    _refute(induced(problem.graph, vertices), lists, step)
    return vertices


def _refute(graph: Graph, lists: Mask, step: dict[str, Any]) -> None:
    variables = np.arange(1, lists.size + 1).reshape(lists.shape)
    clauses = [row.tolist() for row in variables]
    for entry in listed(step.get("cliques"), "cliques"):
        clique = vertex_set(entry, "a clique", graph.n)
        size, colors = len(clique), np.flatnonzero(lists[clique].any(axis=0))
        require(2 * induced(graph, clique).edge_count == size * (size - 1), "a clique lacks an edge")
        require(len(colors) <= size, "a clique has more colors than members")
        clauses += variables[clique][:, colors].T.tolist() if len(colors) == size else [[]]
    refute_clauses(graph, lists, clauses, lists.size, step)


def refute_clauses(
    graph: Graph, lists: Mask, clauses: list[list[int]], last_variable: int, step: dict[str, Any]
) -> None:
    """The lemmas must refute `clauses`, which treat interchangeable colors alike, for proper colorings."""
    variables = np.arange(1, lists.size + 1).reshape(lists.shape)
    clauses += [[-variable] for variable in variables[~lists].tolist()]
    order = integer_array(step.get("order"), "order", 0, graph.n - 1)
    require(len(order) ** 2 * lists.shape[1] <= 16 * MAX_VARIABLES, "the order is too long")
    pinned = integer(step.get("pinned", 0), "pinned", 0, min(len(order), lists.shape[1]))
    if pinned:
        clique = vertex_set(step["order"][:pinned], "the pinned vertices", graph.n)
        require(
            2 * induced(graph, clique).edge_count == pinned * (pinned - 1), "pinned vertices lack an edge"
        )
        require(lists.all(), "vertices can be pinned only if each may take every color")
        clauses += (-variables[order[:pinned]][~np.eye(pinned, lists.shape[1], dtype=bool), None]).tolist()
    latest: dict[bytes, int] = {}
    for color, takers in list(enumerate(lists.T))[pinned:]:
        if (before := latest.get(takers.tobytes())) is not None:
            earlier = variables[order, before].tolist()
            clauses += [[-own, *earlier[:at]] for at, own in enumerate(variables[order, color].tolist())]
        latest[takers.tobytes()] = color
    lemmas = integer_array(step.get("lemmas"), "lemmas", -last_variable, last_variable)
    count = int(np.count_nonzero(lemmas == 0))
    require(not lemmas[-1:].any(), "the last lemma does not end")
    expiries = integer_array(step.get("expiries"), "expiries", 0, count, count)
    holds = refutes(graph, lists.shape[1], last_variable, clauses, lemmas, expiries)
    require(holds, "unit propagation does not confirm the lemmas")
