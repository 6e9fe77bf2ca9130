import networkx as nx
import numpy as np
import pytest

from mkcs_exact.algorithms.symmetry import groups
from mkcs_exact.algorithms.symmetry.jobs import complete, metered
from mkcs_exact.algorithms.symmetry.screening import large_group, may_have_large_group
from mkcs_exact.algorithms.symmetry.search import find_automorphisms
from mkcs_exact.model.graph import Graph
from tests.oracle import from_networkx
from tests.symmetric import generators_of, paley, shuffled, torus

SHRIKHANDE = torus(4, [(0, 1), (1, 0), (1, 1)])


def order_of(generators):
    """The product of the orbits' lengths down a chain of stabilizers."""
    order, rng = 1, np.random.default_rng(0)
    while len(generators):
        least = groups.orbits(generators)
        vertex = int(np.bincount(least).argmax())
        order *= int(np.count_nonzero(least == vertex))
        generators = groups.stabilizer(generators, vertex, rng)[0]
    return order


@pytest.mark.parametrize(
    "graph, order",
    [
        (SHRIKHANDE, 192),
        (from_networkx(nx.hoffman_singleton_graph()), 252_000),
        (from_networkx(nx.frucht_graph()), 1),
        (paley(101), 5050),
        (shuffled("johnson:9,4,1"), 362_880),
        (shuffled("hamming:4,3,1"), 6**4 * 24),
    ],
)
def test_the_search_finds_the_whole_group(graph, order):
    assert order_of(generators_of(graph)) == order


def test_it_tells_apart_what_refinement_cannot():
    rooks = shuffled("hamming:2,4,1")
    graph = shuffled(
        Graph.from_edges(48, np.vstack([SHRIKHANDE.edges(), 16 + rooks.edges(), 32 + rooks.edges()]))
    )
    assert sorted(np.unique(groups.orbits(generators_of(graph)), return_counts=True)[1]) == [16, 32]


def test_weights_and_kinds_shrink_the_group():
    graph = shuffled("petersen")
    marked = (np.arange(10) == 3).astype(np.int64)
    assert order_of(generators_of(graph.with_weights(1 + marked))) == 12
    assert order_of(complete(find_automorphisms(graph, marked))) == 12
    beside = 1 + (np.arange(10) == graph.neighbors(3)[0])
    assert order_of(complete(find_automorphisms(graph.with_weights(beside), marked))) == 4


def test_a_graph_without_symmetry_costs_little():
    assert not complete(may_have_large_group(from_networkx(nx.gnm_random_graph(500, 5000, seed=0))))
    regular = from_networkx(nx.random_regular_graph(4, 2000, seed=0))
    generators, work = complete(metered(large_group(regular)))
    assert len(generators) == 0 and work < 10_000


def test_no_bound_rests_on_a_false_generator():
    square = from_networkx(nx.cycle_graph(4))
    for images in ([1, 0, 2, 3], [0, 1, 0, 1]):
        with pytest.raises(AssertionError):
            groups.confirm(square, np.array(images))
