"""Walks a search tree, and sees that the children of each node cover it."""

from __future__ import annotations

from mkcs_exact.checker.classes import Caps, class_proof
from mkcs_exact.checker.clauses import check_clauses
from mkcs_exact.checker.leaves import check_ranks, check_search, check_theta
from mkcs_exact.checker.position import DROPPED, UNDECIDED, Position
from mkcs_exact.checker.steps import Proof, Steps, integer, require

LEAVES = {"search": check_search, "ranks": check_ranks, "theta": check_theta, "clauses": check_clauses}


def node_proof(node: Position, steps: Steps, caps: Caps = None) -> Proof:
    step = steps.next("color", "keep", "classes", *LEAVES)
    if step["step"] in LEAVES:
        LEAVES[step["step"]](node, step)
    elif step["step"] == "classes":
        yield class_proof(node, step, steps, caps, lambda below: node_proof(node, steps, below))
    else:
        vertex = integer(step.get("vertex"), "vertex", 0, node.graph.n - 1)
        require(node.colors[vertex] == UNDECIDED, "the vertex to branch on is not undecided")
        yield (_color if step["step"] == "color" else _keep)(node, vertex, steps)


def _color(node: Position, vertex: int, steps: Steps) -> Proof:
    free = node.choices(vertex)
    for color in free if node.required[vertex] else [*free, DROPPED]:
        with node.deciding(vertex, color):
            yield node_proof(node, steps)


def _keep(node: Position, vertex: int, steps: Steps) -> Proof:
    before, node.required[vertex] = node.required[vertex], True
    yield node_proof(node, steps)
    node.required[vertex] = before
    with node.deciding(vertex, DROPPED):
        yield node_proof(node, steps)
