"""The choice of the vertex to branch on, and the order of its children."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from mkcs_exact.algorithms.symmetry.groups import orbits
from mkcs_exact.model.graph import UNCOLORED, Floats, Ints, Mask
from mkcs_exact.model.node import Node
from mkcs_exact.model.problem import Problem
from mkcs_exact.proof import steps
from mkcs_exact.solver.methods.classes.symmetry import automorphisms
from mkcs_exact.solver.search.task import Task

if TYPE_CHECKING:
    from mkcs_exact.algorithms.sdp.exact import Blocks

_LEFT_OUT = 0.9


def usage_table(n: int, blocks: Blocks, values: list[Floats]) -> Floats:
    """How much each block's colors together use each vertex. It is positive on all candidates."""
    table = np.zeros((len(blocks), n))
    for row, (vertices, multiplicity), value in zip(table, blocks, values, strict=True):
        row[vertices] = np.clip(np.nan_to_num(multiplicity * value), 1e-6, 1)
    return table


def branch(
    problem: Problem, adjacency: Mask, node: Node, blocks: Blocks, table: Floats, task: Task
) -> list[Node]:
    """Branch where the relaxation uses a vertex most without settling its color. The best child is last."""
    use = table.sum(axis=0)
    multiplicities = np.array([multiplicity for _, multiplicity in blocks])
    settled = (table / multiplicities[:, None]).max(axis=0)
    conflicts = 1 + adjacency @ use
    scores = use * (1.01 - settled) * problem.graph.weights * conflicts
    # The relaxation knows nothing of required vertices, so those that it leaves out come first.
    left_out = node.required & node.undecided & (use < _LEFT_OUT)
    vertex = int(np.argmax(left_out * (1 - use) if left_out.any() else scores))
    children = node.color_children(problem, vertex)
    task.branch(node, steps.color(vertex), children)

    def promise(child: Node) -> float:
        color = child.colors[vertex]
        return float(1 - use[vertex] if color == UNCOLORED else table[color - node.closed, vertex])

    return sorted(children, key=promise)


def drop_orbit(adjacency: Mask, weights: Ints, node: Node, blocks: Blocks, child: Node, task: Task) -> None:
    """The child that drops a vertex may drop its whole orbit under the symmetries of the node.

    A coloring that uses one of those has an image that uses the vertex itself, and so lies in a sibling.
    """
    traits = np.zeros((len(weights), 2 + len(blocks)), dtype=np.int64)
    traits[:, 0], traits[:, 1] = weights, node.required
    for column, (vertices, _) in enumerate(blocks, start=2):
        traits[vertices, column] = 1
    kinds = 1 + np.unique(traits, axis=0, return_inverse=True)[1].ravel()
    orbit_of = orbits(automorphisms(adjacency, kinds, node.undecided, task.spend))
    (dropped,) = orbit_of[node.undecided & ~child.undecided]
    child.undecided = child.undecided & (orbit_of != dropped)
