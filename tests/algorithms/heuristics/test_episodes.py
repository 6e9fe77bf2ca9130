import networkx as nx
import numpy as np

from mkcs_exact.algorithms.heuristics.episodes import Episodes
from mkcs_exact.algorithms.heuristics.greedy import dsatur, peel_stable_sets
from mkcs_exact.model.problem import Problem
from tests.oracle import brute_force, from_networkx, small_graph


def best_of(graph, k, count, seed=0):
    best, episodes = peel_stable_sets(Problem(graph, k)), Episodes(Problem(graph, k), seed)
    for _ in range(count):
        colors, _ = episodes.run(best)
        assert graph.is_proper(colors, k)
        best = max(best, colors, key=graph.value)
    return best


def test_small_graphs_get_their_optimum():
    for seed in range(60):
        graph, k = small_graph(seed, weighted=seed % 2), 1 + seed % 4
        assert graph.value(best_of(graph, k, 20)) == brute_force(graph, k)


def test_dsatur_colors_a_bipartite_graph_in_full():
    graph = from_networkx(nx.bipartite.random_graph(40, 40, 0.1, seed=1))
    assert graph.value(dsatur(Problem(graph, 2))) == 80


def test_a_seed_repeats():
    graph = from_networkx(nx.gnp_random_graph(80, 0.3, seed=1))
    assert np.array_equal(best_of(graph, 3, 12, seed=5), best_of(graph, 3, 12, seed=5))
