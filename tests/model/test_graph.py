import networkx as nx
import numpy as np
import pytest

from mkcs_exact.model.graph import Graph
from tests.oracle import from_networkx


@pytest.mark.parametrize("size", [0, 1, 4, 60, 400])
def test_subgraphs_small_and_large_have_the_induced_edges(size):
    graph = from_networkx(nx.connected_watts_strogatz_graph(400, 6, 0.2, seed=1), np.arange(1, 401))
    vertices = np.arange(size)
    part = graph.subgraph(vertices)
    assert np.array_equal(part.matrix(), graph.matrix()[np.ix_(vertices, vertices)])
    assert np.array_equal(part.weights, vertices + 1)


@pytest.mark.parametrize(
    ("colors", "proper"),
    [
        ([0, 1, 0], True),
        ([-1, -1, 1], True),
        ([0, 0, 1], False),
        ([0, 2, 0], False),
        ([0, -2, 0], False),
        ([0, 1], False),
    ],
)
def test_a_coloring_is_checked(colors, proper):
    assert Graph.from_edges(3, [(0, 1), (1, 2)]).is_proper(np.array(colors), 2) == proper
