import numpy as np

from mkcs_exact.graph import Graph
from mkcs_exact.methods.cuts.dominance import Dominance
from mkcs_exact.node import Node
from mkcs_exact.problem import Problem
from tests.oracle import maximal_stable_sets, small_graph, subset_weights


def test_some_optimum_obeys_all_pairs_at_once():
    pair_count = 0
    for seed in range(400):
        graph, k = small_graph(seed, seed % 3 == 0), 1 + seed % 4
        sets, unions = maximal_stable_sets(graph), np.zeros(1, dtype=np.int64)
        for _ in range(k):
            unions = np.unique(unions[:, None] | sets)
        values = subset_weights(graph.weights)[unions]
        optima, dominance = unions[values == values.max(), None], Dominance(graph)
        assert ((optima >> dominance.before) & 1 >= (optima >> dominance.after) & 1).all(axis=1).any()
        pair_count += len(dominance.before)
    assert pair_count > 1000


def test_propagates_both_ways():
    path = Graph.from_edges(4, [(0, 1), (1, 2), (2, 3)])
    dominance, root = Dominance(path), Node.root(Problem(path, 1))
    required, dropped = root.require(1), root.drop(0)
    assert dominance.propagate(required) and required.required.tolist() == [True, True, False, True]
    assert dominance.propagate(dropped) and dropped.undecided.tolist() == [False, False, False, True]
    assert not dominance.propagate(root.require(1).drop(0))
