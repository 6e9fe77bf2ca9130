import numpy as np
import pytest

from mkcs_exact.model.node import Node
from mkcs_exact.model.problem import Problem
from mkcs_exact.proof.checker.catalog import Catalog
from mkcs_exact.proof.checker.families import as_numbers
from mkcs_exact.proof.checker.position import Position
from mkcs_exact.proof.checker.stable_search import heavy_sets
from tests.oracle import small_graph
from tests.solver.methods.driving import node_optimum

SCALE = 4


def may_reach(problem, target, prices, depth):
    graph = problem.graph
    need = SCALE * target - int((SCALE * graph.weights - prices).sum())
    threshold = -(-need // problem.k)
    floor = max(0, threshold - depth)
    batches = list(heavy_sets(graph, np.arange(graph.n), prices, floor, 999))
    sets = np.concatenate([np.zeros((0, 1), np.uint64), *batches])
    catalog = Catalog(Position(problem, target), sets, prices, floor)
    return any(catalog.may_complete(first, SCALE, need) for first in as_numbers(catalog.reaching(threshold)))


@pytest.mark.parametrize("depth", [0, 3, 10**6])
def test_no_optimum_is_ruled_out_and_a_full_catalog_decides(depth):
    for seed in range(120):
        graph, k, random = small_graph(seed, weighted=seed % 2), 1 + seed % 4, np.random.default_rng(seed)
        problem = Problem(graph, k, None, random.random(graph.n) < 0.2 * (seed % 3 == 0))
        optimum = node_optimum(graph, k, Node.root(problem))
        prices = (random.integers(2, SCALE + 1, graph.n) + 3 * problem.required_mask) * graph.weights
        assert optimum == 0 or may_reach(problem, optimum, prices, depth), seed
        if k <= 2 or depth > 3:
            assert not may_reach(problem, optimum + 1, prices, depth), seed
