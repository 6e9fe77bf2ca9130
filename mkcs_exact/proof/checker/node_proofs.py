"""Walks a search tree, and sees that the children of each node cover it."""

from __future__ import annotations

from typing import Any

import numpy as np

from mkcs_exact.proof.checker.classes import Caps, class_proof
from mkcs_exact.proof.checker.clauses import check_clauses
from mkcs_exact.proof.checker.color_cliques import check_color_cliques
from mkcs_exact.proof.checker.cores import derive_rank
from mkcs_exact.proof.checker.crew import current
from mkcs_exact.proof.checker.leaves import check_search, check_theta
from mkcs_exact.proof.checker.position import DROPPED, UNDECIDED, Position
from mkcs_exact.proof.checker.ranks import check_ranks, fixed_vertices
from mkcs_exact.proof.checker.reducing import TRANSFORMS
from mkcs_exact.proof.checker.steps import Proof, Steps, integer, require
from mkcs_exact.proof.checker.symmetry import symmetry_proof

LEAVES = {
    "search": check_search,
    "ranks": check_ranks,
    "theta": check_theta,
    "clauses": check_clauses,
    "color_cliques": check_color_cliques,
}


def node_proof(node: Position, steps: Steps, caps: Caps = None) -> Proof:
    while (step := steps.next("core", "classes", *BRANCHINGS, *LEAVES, *TRANSFORMS))["step"] == "core":
        derive_rank(node, step)
    if step["step"] in LEAVES:
        current().helpers.check(LEAVES[step["step"]], node, step, steps.line_number)
    elif step["step"] in TRANSFORMS:
        yield TRANSFORMS[step["step"]](node, step, lambda root: node_proof(root, steps))
    elif step["step"] == "classes":
        yield class_proof(node, step, steps, caps, lambda below: node_proof(node, steps, below))
    else:
        yield BRANCHINGS[step["step"]](node, step, steps)


def _color(node: Position, step: dict[str, Any], steps: Steps) -> Proof:
    vertex = _branching_vertex(node, step)
    free = node.choices(vertex)
    for color in free if node.required[vertex] else [*free, DROPPED]:
        with node.deciding(vertex, color):
            yield node_proof(node, steps)


def _keep(node: Position, step: dict[str, Any], steps: Steps) -> Proof:
    vertex = _branching_vertex(node, step)
    before, after = (node.free_vertices(step.get(name, []), name) for name in ("before", "after"))
    require(len({vertex, *before, *after}) == 1 + len(before) + len(after), "a vertex is named twice")
    pairs = [(other, vertex) for other in before.tolist()] + [(vertex, other) for other in after.tolist()]
    require(all(_can_replace(node, *pair) for pair in pairs), "a vertex cannot take another's place")
    with node.requiring(np.append(before, vertex)):
        yield node_proof(node, steps)
    with node.deciding(np.append(after, vertex), DROPPED):
        yield node_proof(node, steps)


def _fix(node: Position, step: dict[str, Any], steps: Steps) -> Proof:
    required, dropped = fixed_vertices(node, step)
    with node.requiring(required), node.deciding(dropped, DROPPED):
        yield node_proof(node, steps)


def _branching_vertex(node: Position, step: dict[str, Any]) -> int:
    vertex = integer(step.get("vertex"), "vertex", 0, node.graph.n - 1)
    require(node.colors[vertex] == UNDECIDED, "the vertex to branch on is not undecided")
    return vertex


def _can_replace(node: Position, better: int, worse: int) -> bool:
    graph, allowed = node.graph, node.problem.allowed
    further = np.setdiff1d(graph.neighbors(better), [worse, *graph.neighbors(worse)])
    has_colors = allowed is None or (allowed[better] >= allowed[worse]).all()
    is_heavy = graph.weights[better] >= graph.weights[worse]
    return bool(is_heavy and has_colors and (node.colors[further] == DROPPED).all())


BRANCHINGS = {"color": _color, "keep": _keep, "fix": _fix, "symmetry": symmetry_proof}
