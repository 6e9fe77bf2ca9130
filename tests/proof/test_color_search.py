import networkx as nx
import numpy as np
import pytest

from mkcs_exact.model.graph import Graph
from mkcs_exact.proof.checker.color_search import colorable
from tests.oracle import brute_force, from_networkx, small_graph
from tests.proof import plain_color_search


def within(graph, k, budget):
    return colorable(graph, graph.weights, budget, np.zeros((graph.n, 0), dtype=bool), k)


@pytest.mark.parametrize("weighted", [False, True])
def test_the_least_budget_is_that_of_brute_force(weighted):
    for seed in range(150):
        graph, k = small_graph(seed, weighted), seed % 5
        least = graph.total_weight - brute_force(graph, k)
        assert within(graph, k, least), seed
        assert not within(graph, k, least - 1), seed


def test_the_compiled_search_agrees_with_its_plain_twin():
    rng = np.random.default_rng(0)
    for seed in range(200):
        graph = from_networkx(nx.gnp_random_graph(8, rng.uniform(0.4, 0.95), seed=seed))
        used, fresh = [(1, 1), (2, 0), (2, 1), (3, 0), (1, 2), (4, 0), (0, 3)][seed % 7]
        forbidden, costs = rng.random((8, used)) < 0.4, rng.integers(1, 4, size=8)
        if seed % 2 and used:
            forbidden = forbidden[:, rng.integers(used, size=used)]
        least = next(budget for budget in range(25) if colorable(graph, costs, budget, forbidden, fresh))
        assert plain_color_search.colorable(graph, costs, least, forbidden, fresh), seed
        assert not plain_color_search.colorable(graph, costs, least - 1, forbidden, fresh), seed


def test_a_search_that_pauses_many_times_keeps_its_place():
    graph = from_networkx(nx.mycielski_graph(6))
    assert not within(graph, 5, 0)
    assert within(graph, 5, 1)


@pytest.mark.parametrize("family, k", [(nx.cycle_graph, 2), (lambda n: nx.wheel_graph(n + 1), 3)])
def test_long_cycles_and_wheels(family, k):
    assert not within(from_networkx(family(20_001)), k, 0)
    assert within(from_networkx(family(20_000)), k, 0)


def test_colors_beyond_the_mask_count():
    """A clique of 70 whose members all see a pentagon: with 72 colors, one vertex has to go."""
    graph = from_networkx(nx.full_join(nx.complete_graph(70), nx.cycle_graph(range(70, 75))))
    assert within(graph, 73, 0)
    assert within(graph, 72, 1)
    assert not within(graph, 72, 0)


def test_conflicts_never_overestimate_on_a_planted_coloring():
    """Larger than brute force allows: only the first few vertices have edges within a planted class."""
    rng = np.random.default_rng(1)
    for _ in range(150):
        n, k, extra = int(rng.integers(20, 50)), int(rng.integers(2, 5)), int(rng.integers(1, 6))
        planted = rng.integers(k, size=n)
        edges = np.argwhere(np.triu(rng.random((n, n)) < rng.uniform(0.15, 0.6), 1))
        edges = edges[(planted[edges[:, 0]] != planted[edges[:, 1]]) | (edges[:, 0] < extra)]
        graph = Graph.from_edges(n, edges, rng.integers(1, rng.choice([2, 9]), size=n))
        assert within(graph, k, int(graph.weights[:extra].sum()))
