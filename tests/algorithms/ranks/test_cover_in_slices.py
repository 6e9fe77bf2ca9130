import networkx as nx

from mkcs_exact.algorithms.ranks import clique_cover as module
from tests.oracle import from_networkx


def test_slices_change_nothing_and_a_stop_keeps_the_cliques_so_far(monkeypatch):
    graph = from_networkx(nx.disjoint_union_all([nx.complete_graph(4)] * 10))
    assert module.clique_cover(graph, 2, lambda: True).bound == 20
    monkeypatch.setattr(module, "_SEEDS_AT_ONCE", 10)
    assert module.clique_cover(graph, 2).bound == 20
    assert module.clique_cover(graph, 2, lambda: True).bound == 40 - 3 * 2
