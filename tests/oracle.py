"""Brute force, and the seeded small graphs that the solver is held against."""

import itertools

import networkx as nx
import numpy as np

from mkcs_exact.model.graph import Graph

FAMILIES = ("random", "union", "join", "twins", "circulant", "mycielskian", "glued")


def from_networkx(network, weights=None):
    network = nx.convert_node_labels_to_integers(network)
    return Graph.from_edges(len(network), list(network.edges), weights)


def subset_weights(weights):
    totals = np.zeros(1, dtype=np.int64)
    for weight in weights:
        totals = np.concatenate([totals, totals + weight])
    return totals


def stable_subsets(graph):
    """A flag for each subset of the vertices, indexed by its bit mask."""
    subsets = np.arange(1 << graph.n)
    stable = np.ones(len(subsets), dtype=bool)
    for u, v in graph.edges():
        stable &= (subsets >> u) & (subsets >> v) & 1 == 0
    return stable


def maximal_stable_sets(graph):
    stable = stable_subsets(graph)
    subsets = np.arange(len(stable))
    maximal = stable.copy()
    for v in range(graph.n):
        maximal &= ((subsets >> v) & 1 == 1) | ~stable[subsets | (1 << v)]
    return np.flatnonzero(maximal)


def brute_force(graph, k):
    """α_k as the heaviest union of k maximal stable sets. For up to about 16 vertices."""
    sets = maximal_stable_sets(graph)
    unions = np.zeros(1, dtype=np.int64)
    for _ in range(min(k, graph.n)):
        unions = np.unique(unions[:, None] | sets)
    return int(subset_weights(graph.weights)[unions].max())


def small_graph(seed, weighted=False, family=None):
    """A shuffled graph of at most 14 vertices."""
    rng = np.random.default_rng(seed)
    family = family or FAMILIES[seed % len(FAMILIES)]

    def random(least, most):
        size = int(rng.integers(least, most + 1))
        return nx.gnp_random_graph(size, rng.uniform(0.25, 0.85), seed=int(rng.integers(1 << 30)))

    if family == "random":
        network = random(6, 14)
    elif family == "union":
        network = nx.disjoint_union(random(4, 7), random(4, 7))
    elif family == "join":
        network = nx.complement(nx.disjoint_union(random(3, 7), random(3, 7)))
    elif family == "twins":
        network = random(5, 9)
        for twin in range(len(network), len(network) + 4):
            original = int(rng.integers(twin))
            network.add_node(twin)
            network.add_edges_from((twin, u) for u in list(network[original]))
    elif family == "circulant":
        size = int(rng.integers(7, 15))
        network = nx.circulant_graph(size, rng.integers(1, size // 2 + 1, size=3).tolist())
    elif family == "mycielskian":
        network = nx.mycielskian(random(4, 6))
    else:
        network = nx.Graph()
        for _ in range(3):
            cut = int(rng.integers(len(network))) if len(network) else 0
            block = [cut, *range(max(len(network), 1), max(len(network), 1) + int(rng.integers(3, 5)))]
            network.add_nodes_from(block)
            network.add_edges_from(e for e in itertools.combinations(block, 2) if rng.random() < 0.85)
    graph = from_networkx(network)
    shuffle = rng.permutation(graph.n)
    weights = rng.integers(1, rng.choice([3, 10, 1000]), size=graph.n) if weighted else None
    return Graph.from_edges(graph.n, shuffle[graph.edges()], weights)
