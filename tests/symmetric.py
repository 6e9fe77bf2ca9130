"""Shuffled graphs with many automorphisms."""

import itertools

import networkx as nx
import numpy as np

from mkcs_exact import load
from mkcs_exact.algorithms.symmetry import groups
from mkcs_exact.algorithms.symmetry.jobs import complete
from mkcs_exact.algorithms.symmetry.search import find_automorphisms
from mkcs_exact.model.graph import Graph
from tests.oracle import from_networkx


def shuffled(graph, seed=0):
    graph = load(graph).graph if isinstance(graph, str) else graph
    places = np.random.default_rng(seed).permutation(graph.n)
    return Graph.from_edges(graph.n, places[graph.edges()], graph.weights[np.argsort(places)])


def circulant(n, steps):
    return shuffled(from_networkx(nx.circulant_graph(n, steps)))


def paley(prime):
    return circulant(prime, {x * x % prime for x in range(1, prime)})


def torus(side, steps):
    cells = list(itertools.product(range(side), repeat=2))
    edges = [(x * side + y, (x + a) % side * side + (y + b) % side) for x, y in cells for a, b in steps]
    return shuffled(Graph.from_edges(side**2, edges))


def generators_of(graph):
    return complete(find_automorphisms(graph))


def small_symmetric_graph(seed, weighted=False):
    """At most 15 vertices. A random group keeps its edges, and a subgroup its weights."""
    rng = np.random.default_rng(seed)
    base = [
        nx.cycle_graph(int(rng.integers(7, 16))),
        nx.petersen_graph(),
        nx.line_graph(nx.complete_graph(6)),
        nx.cartesian_product(nx.cycle_graph(3), nx.cycle_graph(int(rng.integers(4, 6)))),
        nx.disjoint_union(nx.cycle_graph(5), nx.cycle_graph(10)),
        nx.disjoint_union(nx.cycle_graph(7), nx.cycle_graph(7)),
    ][seed % 6]
    elements = groups.random_elements(generators_of(from_networkx(base)), rng)
    n, generators = len(base), np.array([next(elements) for _ in range(2 + seed % 2)])
    pairs = groups.orbits((generators[:, :, None] * n + generators[:, None, :]).reshape(len(generators), -1))
    edges = np.argwhere((rng.random(n * n) < rng.uniform(0.15, 0.4))[pairs].reshape(n, n))
    weights = rng.integers(1, rng.choice([3, 10, 10**12]), n)[groups.orbits(generators[: 1 + seed % 3])]
    return shuffled(Graph.from_edges(n, edges, weights if weighted else None), seed)
