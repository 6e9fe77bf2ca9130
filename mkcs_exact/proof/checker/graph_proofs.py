"""Proofs of an upper bound on α_k of a whole graph. Each returns a bound from 0 to the total weight.

A bound below the weight of the required vertices says that they cannot all be colored.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from mkcs_exact.model.graph import MAX_TOTAL_WEIGHT, Graph, Ints
from mkcs_exact.model.problem import Constraint, Problem
from mkcs_exact.proof.checker.exchange import after_moves
from mkcs_exact.proof.checker.node_proofs import node_proof
from mkcs_exact.proof.checker.planning import PLANNING_STEPS, plain, planning_proof, relaxed
from mkcs_exact.proof.checker.position import UNDECIDED, Position
from mkcs_exact.proof.checker.rewriting import rewritten
from mkcs_exact.proof.checker.steps import Proof, Steps, integer, integer_array, listed, require, vertex_set
from mkcs_exact.proof.checker.subgraphs import induced, part_of

_MOST_ANCHOR_EDGES = 10_000_000


def graph_proof(problem: Problem, steps: Steps) -> Proof:
    if problem.k > problem.graph.n + 1 and problem.constraints in Constraint.REQUIRED:
        # So many colors add nothing, and no step then has to cope with a huge k.
        problem = Problem(problem.graph, problem.graph.n + 1, required=problem.required)
    step = steps.next(*RULES)
    if step["step"] not in ("split", "relax", "tree"):
        problem = plain(problem)
    return (yield RULES[step["step"]](problem, step, steps))


def _tree(problem: Problem, step: dict[str, Any], steps: Steps) -> Proof:
    bound = integer(step.get("bound"), "bound", 0, problem.graph.total_weight)
    if steps.peek() in PLANNING_STEPS:
        yield planning_proof(problem, np.full(problem.graph.n, UNDECIDED), bound + 1, steps)
    else:
        yield node_proof(Position(plain(problem), bound + 1), steps, caps=())
    return bound


def _relax(problem: Problem, step: dict[str, Any], steps: Steps) -> Proof:
    return (yield graph_proof(relaxed(problem, step), steps))


def _split(problem: Problem, step: dict[str, Any], steps: Steps) -> Proof:
    parts, owners = _disjoint_parts(problem.graph, step)
    bound, feasible = int(problem.graph.weights[owners < 0].sum()), True
    for vertices in parts:
        part = part_of(problem, vertices)
        own = yield graph_proof(part, steps)
        bound, feasible = bound + own, feasible and own >= part.required_weight
    return bound if feasible else 0


def _exchange(problem: Problem, step: dict[str, Any], steps: Steps) -> Proof:
    gain, weights = after_moves(problem, step.get("moves"))
    remaining = np.flatnonzero(weights)
    rest = part_of(problem, remaining, weights[remaining])
    bound = yield graph_proof(rest, steps)
    return gain + bound if bound >= rest.required_weight else 0


def _rewrite(problem: Problem, step: dict[str, Any], steps: Steps) -> Proof:
    graph, k = _without_constraints(problem)
    gain, rest = rewritten(graph, k, step.get("moves"))
    bound = yield graph_proof(Problem(rest, k), steps)
    return min(gain + bound, graph.total_weight)


def _anchor(problem: Problem, step: dict[str, Any], steps: Steps) -> Proof:
    """A valid coloring, with the color c on the new vertex n + c, is one of the larger graph."""
    graph, n, k = problem.graph, problem.graph.n, problem.k
    require(problem.allowed is not None, "anchors need allowed colors")
    require(k <= n and n * k <= _MOST_ANCHOR_EDGES, "there are too many colors for anchors")
    weight = int(graph.weights.min())
    require(graph.total_weight + k * weight <= MAX_TOTAL_WEIGHT, "the anchors weigh too much")
    may_share = np.vstack([problem.allowed_table(), np.tri(k, dtype=bool)])
    vertices, colors = np.nonzero(~may_share)
    edges = np.vstack([graph.edges(), np.column_stack([vertices, n + colors])])
    larger = Graph.from_edges(n + k, edges, np.append(graph.weights, [weight] * k))
    anchored = Problem(larger, k, None, np.append(problem.required_mask, [True] * k))
    bound = yield graph_proof(anchored, steps)
    return bound - k * weight if bound >= anchored.required_weight else 0


def _twins(problem: Problem, step: dict[str, Any], steps: Steps) -> Proof:
    graph, k = _without_constraints(problem)
    into = integer_array(step.get("into"), "into", 0, graph.n - 1, graph.n)
    require((into[into] == into).all(), "a vertex is merged into one that does not map to itself")
    stays = into == np.arange(graph.n)
    for twin in np.flatnonzero(~stays).tolist():
        alike = np.array_equal(graph.neighbors(twin), graph.neighbors(into[twin]))
        require(alike, "two merged vertices do not have the same neighbors")
    weights = np.zeros(graph.n, dtype=np.int64)
    np.add.at(weights, into, graph.weights)
    merged = induced(Graph(graph.start, graph.adjacent, weights), np.flatnonzero(stays))
    return (yield graph_proof(Problem(merged, k), steps))


def _join(problem: Problem, step: dict[str, Any], steps: Steps) -> Proof:
    graph, k = _without_constraints(problem)
    parts, owners = _disjoint_parts(graph, step)
    require((owners >= 0).all(), "the parts of a join leave out a vertex")
    crossing = np.count_nonzero(np.repeat(owners, graph.degrees) != owners[graph.adjacent])
    pairs = graph.n**2 - sum(len(part) ** 2 for part in parts)
    require(crossing == pairs, "an edge between two parts of a join is missing")
    counts = listed(step.get("counts"), "counts", len(parts))
    # best[j] bounds the parts so far with at most j colors. No coloring uses more than n.
    best = np.zeros(min(k, graph.n) + 1, dtype=np.int64)
    for part, count in zip(parts, counts, strict=True):
        subgraph, bounds = induced(graph, part), []
        for colors in range(1, integer(count, "a count", 0) + 1):
            bounds.append((yield graph_proof(Problem(subgraph, colors), steps)))
        before = best.copy()
        for colors, bound in enumerate([*bounds, subgraph.total_weight][: len(best) - 1], start=1):
            best[colors:] = np.maximum(best[colors:], before[:-colors] + bound)
    return int(best[-1])


def _fold(problem: Problem, step: dict[str, Any], steps: Steps) -> Proof:
    graph, k = _without_constraints(problem)
    # A removed vertex has the weight 0.
    weights = graph.weights.copy()
    current, bound = Graph(graph.start, graph.adjacent, weights), 0
    for fold in listed(step.get("folds"), "folds"):
        cut = integer(listed(fold, "a fold", 2)[0], "the cut of a fold", 0, graph.n - 1)
        inner = vertex_set(fold[1], "the inner part of a fold", graph.n)
        both = vertex_set([cut, *fold[1]], "a fold", graph.n)
        require(weights[both].all(), "a fold names a vertex that has been removed")
        without_cut, with_cut = induced(current, inner), induced(current, both)
        weights[both] = 0
        leaks = any(weights[graph.neighbors(vertex)].any() for vertex in inner.tolist())
        require(not leaks, "the inner part of a fold has a neighbor other than its cut")
        without = yield graph_proof(Problem(without_cut, k), steps)
        weights[cut] = max(0, (yield graph_proof(Problem(with_cut, k), steps)) - without)
        bound += without
    return bound + (yield graph_proof(Problem(induced(current, np.flatnonzero(weights)), k), steps))


def _without_constraints(problem: Problem) -> tuple[Graph, int]:
    require(not problem.has_constraints, "this step does not hold with allowed colors or required vertices")
    return problem.graph, problem.k


def _disjoint_parts(graph: Graph, step: dict[str, Any]) -> tuple[list[Ints], Ints]:
    """The parts, and the number of each vertex's part, or -1."""
    parts = [vertex_set(part, "a part", graph.n) for part in listed(step.get("parts"), "parts")]
    owners = np.full(graph.n, -1)
    for number, part in enumerate(parts):
        owners[part] = number
    require(np.count_nonzero(owners >= 0) == sum(map(len, parts)), "two parts share a vertex")
    return parts, owners


RULES = {
    "split": _split,
    "exchange": _exchange,
    "rewrite": _rewrite,
    "twins": _twins,
    "join": _join,
    "fold": _fold,
    "anchor": _anchor,
    "relax": _relax,
    "tree": _tree,
}
