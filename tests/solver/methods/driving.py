"""Runs one method by itself, and says by brute force what a node is worth."""

import itertools
import pickle
from unittest import mock

import numpy as np

import mkcs_exact
from mkcs_exact.model.graph import UNCOLORED
from mkcs_exact.model.node import Node
from mkcs_exact.model.problem import Problem
from mkcs_exact.solver.methods import registry
from mkcs_exact.solver.search.explore import explore
from mkcs_exact.solver.search.task import Incumbent, Settings, Task
from tests.oracle import stable_subsets, subset_weights
from tests.with_constraints import stated


def subsets(names):
    return [
        frozenset(chosen) for size in range(len(names) + 1) for chosen in itertools.combinations(names, size)
    ]


def empty_incumbent(problem):
    return Incumbent(problem, np.full(problem.graph.n, UNCOLORED))


def run_alone(method_type, problem, budget, optimum, root=None, incumbent=None, **settings):
    """Search to the end in turns, each with a new instance and copied nodes. Return the tasks."""
    incumbent = incumbent or empty_incumbent(problem)
    nodes, tasks = [root or Node.root(problem)], []
    while nodes:
        tasks.append(
            Task(incumbent, len(tasks) + 1, budget, lambda: False, certify=settings.get("certify", False))
        )
        nodes = pickle.loads(
            pickle.dumps(explore(method_type(problem, Settings(**settings), {}), nodes, tasks[-1]))
        )
        assert max([incumbent.value, *(node.bound for node in nodes)]) >= optimum
    assert incumbent.value == optimum
    return tasks


def certified_by(methods, problem, certificate, presolve=False):
    """The result of a whole run of these methods alone, once the checker has accepted its certificate."""
    instance, rules = stated(problem)
    options = {"workers": 1, "heuristics": False, "presolve": presolve, "certificate": certificate}
    with mock.patch.object(registry, "lineup", lambda _: methods):
        result = mkcs_exact.solve(instance, problem.k, **options, **rules)
    verification = mkcs_exact.verify(instance, certificate, **rules)
    assert verification.proved, verification.reason
    return result


def random_node(graph, k, seed):
    """A node with closed and open colors, and dropped and required vertices."""
    rng = np.random.default_rng(seed)
    node = Node.root(Problem(graph, k))
    for _ in range(rng.integers(k + 1) // 2 + (seed % 11 == 0) * k):
        if node.used < k:
            node = node.close(node.undecided & (np.arange(graph.n) == rng.integers(graph.n)))
    for vertex in rng.permutation(np.flatnonzero(node.undecided))[: rng.integers(7)].tolist():
        children = [*node.color_children(Problem(graph, k), vertex), node.require(vertex)]
        node = children[rng.integers(len(children))]
    return node


def node_optimum(graph, k, node):
    """The best value among the node's colorings, or 0 if it has none."""
    bits = 1 << np.arange(graph.n)
    stable = np.flatnonzero(stable_subsets(graph))
    unions = np.zeros(1, dtype=np.int64)
    for candidates, multiplicity in node.blocks(Problem(graph, k)):
        inside = stable[stable & ~bits[candidates].sum() == 0]
        maximal = inside[~np.isin(inside[:, None] ^ bits, inside).any(1, where=inside[:, None] & bits == 0)]
        for sets in itertools.repeat(maximal, multiplicity):
            unions = np.unique(unions[:, None] | sets)
    required = bits[node.required & node.undecided].sum()
    unions = unions[unions & required == required]
    return graph.value(node.colors) + int(subset_weights(graph.weights)[unions].max()) if len(unions) else 0


def with_huge_weights(graph, seed):
    """Weights near the limit that differ in their last digits only."""
    rng = np.random.default_rng(seed)
    return graph.with_weights(rng.integers(1, 3, graph.n) * (10**15 // 29) + rng.integers(4, size=graph.n))
