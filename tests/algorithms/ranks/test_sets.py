import networkx as nx
import numpy as np

from mkcs_exact.algorithms.ranks.ascent import binding_sets
from mkcs_exact.algorithms.ranks.separation import Separator
from mkcs_exact.algorithms.ranks.sets import RankSets, rank_bound
from mkcs_exact.model.node import Node
from mkcs_exact.model.problem import Problem
from tests.oracle import brute_force, from_networkx, small_graph
from tests.solver.methods.driving import node_optimum, with_huge_weights


def never():
    return False


def separated(graph, k, point):
    separator = Separator(Problem(graph, k), seed=0)
    return (
        separator.cliques(point, never),
        separator.odd_cycles(point, never),
        separator.small_cores(point, never),
    )


def test_every_set_has_at_most_its_rank():
    counts = np.zeros(3, dtype=int)
    for seed in range(250):
        graph, k = small_graph(seed), 1 + seed % 4
        point = np.minimum(1, np.random.default_rng(seed).random(graph.n) * (0.7 + seed % 5))
        kinds = separated(graph, k, point)
        counts += [len(sets) for sets in kinds]
        for rank, members in {(rank, tuple(members)) for rank, members in RankSets.joined(kinds).listed()}:
            assert len(set(members)) == len(members)
            assert (
                brute_force(graph.subgraph(np.array(members)), k) <= rank < point[list(members)].sum() + 0.2
            )
    assert counts.min() > 20


def test_a_ring_of_cliques_is_an_odd_cycle():
    graph = from_networkx(nx.lexicographic_product(nx.cycle_graph(7), nx.complete_graph(3)))
    sets, _ = binding_sets(graph, 4, never)
    assert (12, list(range(21))) in [(rank, sorted(members)) for rank, members in sets.listed()]


def test_the_bound_holds_for_any_duals():
    for seed in range(200):
        graph, k, rng = small_graph(seed, True), 1 + seed % 3, np.random.default_rng(seed)
        graph = with_huge_weights(graph, seed) if seed % 2 else graph
        sets = RankSets.joined(separated(graph, k, np.ones(graph.n)))
        duals = rng.normal(size=len(sets)) * graph.weights.mean() * rng.choice([0.1, 1, 1e3, 1e30])
        duals[rng.random(len(sets)) < 0.1] = np.nan
        node = Node.root(Problem(graph, 1)).require(0).drop(1)
        bound = rank_bound(graph, node, sets, duals)
        assert bound.value >= node_optimum(graph, k, node)
        # Once more in Python's integers, which cannot overflow.
        gains, total = [bound.scale * weight for weight in graph.weights.tolist()], 0
        for multiplier, rank, members in bound.proof()[0]["sets"]:
            total += multiplier * rank
            for vertex in members:
                gains[vertex] -= multiplier
        assert bound.total == total + gains[0] + sum(max(0, gain) for gain in gains[2:])
