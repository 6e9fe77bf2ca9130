import networkx as nx
import numpy as np
import pytest

from mkcs_exact.proof.checker.families import as_numbers
from mkcs_exact.proof.checker.stable_search import heavy_sets
from tests.oracle import from_networkx
from tests.proof import plain_stable_search


def listed(graph, vertices, prices, threshold, batch):
    batches = heavy_sets(graph, vertices, prices, threshold, batch)
    return sorted(number for sets in batches for number in as_numbers(sets))


@pytest.mark.parametrize("n, density", [(1, 0), (9, 0.2), (24, 0.15), (40, 0.4), (70, 0.6), (150, 0.8)])
@pytest.mark.parametrize("top_price", [0, 1, 5, 2**53])
def test_lists_the_same_sets_as_networkx(n, density, top_price):
    rng = np.random.default_rng(n)
    network = nx.gnp_random_graph(n, density, seed=n)
    vertices = np.flatnonzero(rng.random(n) < 0.93)
    prices = rng.integers(0, top_price + 1, size=n)
    maximal = nx.find_cliques(nx.complement(network.subgraph(vertices.tolist())))
    price_of = {sum(1 << v for v in members): int(prices[members].sum()) for members in maximal}
    levels = sorted(price_of.values())
    for threshold in (-5, levels[len(levels) // 2], levels[-len(levels) // 20], levels[-1], levels[-1] + 1):
        expected = sorted(number for number, price in price_of.items() if price >= threshold)
        assert listed(from_networkx(network), vertices, prices, threshold, batch=7) == expected


def test_the_compiled_search_agrees_with_its_plain_twin():
    rng, sets = np.random.default_rng(0), 0
    for seed in range(150):
        # The vertices that count lie in several words of a larger graph.
        graph = from_networkx(nx.gnp_random_graph(70, rng.uniform(0.15, 0.6), seed=seed))
        vertices = np.sort(rng.choice(70, rng.integers(17), replace=False))
        prices = rng.integers(0, rng.choice([2, 5, 2**53]), size=70)
        threshold = int(prices[vertices].sum() * rng.uniform(0.1, 0.6))
        expected = plain_stable_search.heavy_sets(graph, vertices, prices, threshold)
        assert listed(graph, vertices, prices, threshold, batch=3) == expected, seed
        sets += len(expected)
    assert sets > 500


def test_the_empty_set_is_maximal_when_no_vertex_is_left():
    graph, nothing, prices = from_networkx(nx.path_graph(3)), np.arange(0), np.ones(3, dtype=np.int64)
    assert listed(graph, nothing, prices, 0, 1) == [0]
    assert listed(graph, nothing, prices, 1, 1) == []


def test_free_vertices_do_not_multiply_the_work():
    graph = from_networkx(nx.empty_graph(300))
    assert listed(graph, np.arange(300), np.arange(300) % 2, 10, 1) == [2**300 - 1]


def test_no_heaviest_set_is_lost_in_sparse_graphs():
    """Their odd cycles make the conflicts between cliques that the cover relies on."""
    rng = np.random.default_rng(0)
    for seed in range(200):
        network = nx.gnp_random_graph(20, rng.uniform(0.1, 0.35), seed=seed)
        prices = rng.integers(1, rng.choice([2, 4, 100]), size=20)
        price_of = {
            sum(1 << v for v in members): int(prices[members].sum())
            for members in nx.find_cliques(nx.complement(network))
        }
        top = max(price_of.values())
        expected = sorted(number for number, price in price_of.items() if price == top)
        assert listed(from_networkx(network), np.arange(20), prices, top, batch=64) == expected, seed
