import networkx as nx
import numpy as np
import pytest

from mkcs_exact import load
from mkcs_exact.solver.methods.classes import symmetry
from mkcs_exact.solver.methods.classes.symmetry import automorphisms
from tests.oracle import small_graph


def group_of(generators, n):
    group, fresh = set(), {tuple(range(n))}
    while fresh:
        group |= fresh
        fresh = {tuple(generator[list(member)]) for member in fresh for generator in generators} - group
    return group


@pytest.mark.parametrize(
    "name, order", [("petersen", 120), ("queen6_6", 8), ("myciel5", 10), ("hamming:4,2,1", 384)]
)
def test_it_finds_the_whole_group_of_a_shuffled_graph(name, order):
    graph = load(name).graph
    shuffle = np.random.default_rng(0).permutation(graph.n)
    generators = automorphisms(
        graph.matrix()[np.ix_(shuffle, shuffle)], graph.weights, np.ones(graph.n, bool)
    )
    assert len(group_of(generators, graph.n)) == order


def test_it_agrees_with_networkx_on_weighted_parts_of_graphs():
    for seed in range(60):
        graph, rng = small_graph(seed), np.random.default_rng(seed)
        weights, universe = 1 + (rng.random(graph.n) < 0.2), rng.permutation(graph.n) < 8
        part = nx.from_numpy_array(graph.matrix()).subgraph(np.flatnonzero(universe).tolist())
        expected = {
            tuple(mapping.get(vertex, vertex) for vertex in range(graph.n))
            for mapping in nx.isomorphism.GraphMatcher(part, part).isomorphisms_iter()
            if all(weights[u] == weights[v] for u, v in mapping.items())
        }
        assert group_of(automorphisms(graph.matrix(), weights, universe), graph.n) == expected


def test_a_search_that_gives_up_returns_only_automorphisms(monkeypatch):
    graph, orders = load("hamming:4,2,1").graph, set()
    for work in range(1, 800, 40):
        monkeypatch.setattr(symmetry, "_MOST_WORK", work)
        generators = automorphisms(graph.matrix(), graph.weights, np.ones(graph.n, bool))
        orders.add(len(group_of(generators, graph.n)))
        assert all((graph.matrix()[np.ix_(images, images)] == graph.matrix()).all() for images in generators)
    assert {1, 384} < orders
