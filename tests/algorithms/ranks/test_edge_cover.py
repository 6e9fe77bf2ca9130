import itertools

import networkx as nx

from mkcs_exact.algorithms.ranks.edge_cover import edge_cover
from tests.oracle import from_networkx, small_graph


def test_maximal_cliques_cover_the_edges():
    # The last graph takes more than one call of the kernel.
    for graph in [*map(small_graph, range(100)), from_networkx(nx.gnm_random_graph(3000, 60_000, seed=1))]:
        cliques = edge_cover(graph, lambda: False)
        pairs = {pair for clique in cliques for pair in itertools.combinations(sorted(clique), 2)}
        assert pairs == set(map(tuple, graph.edges().tolist()))
        for clique in cliques[:200]:
            assert not set.intersection(*(set(graph.neighbors(vertex).tolist()) for vertex in clique))


def test_stops():
    assert edge_cover(small_graph(0), lambda: True) is None
