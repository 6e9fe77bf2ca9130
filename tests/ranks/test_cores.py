import networkx as nx
import numpy as np

from mkcs_exact.graph import UNCOLORED
from mkcs_exact.ranks.cores import COLORED, REFUTED, UNKNOWN, color_or_refute
from tests.oracle import brute_force, from_networkx, small_graph


def decide(graph, k, inside, step_limit=10**9):
    core, colors = inside.copy(), np.empty(graph.n, dtype=np.int64)
    outcome, _ = color_or_refute(graph.start, graph.adjacent, k, core, np.ones(graph.n), colors, step_limit)
    return outcome, core, colors


def test_gives_a_coloring_or_a_core():
    outcomes = set()
    for seed in range(280):
        graph, k = small_graph(seed), 1 + seed % 4
        inside = np.random.default_rng(seed).random(graph.n) < 0.9
        outcome, core, colors = decide(graph, k, inside)
        outcomes.add(outcome)
        if outcome == COLORED:
            assert graph.is_proper(colors, k) and np.array_equal(colors != UNCOLORED, inside)
        else:
            assert inside[core].all()
            assert brute_force(graph.subgraph(np.flatnonzero(core)), k) < core.sum()
    assert outcomes == {COLORED, REFUTED}


def test_backjumping_never_refutes_a_planted_coloring():
    for seed in range(24):
        k = 3 + seed % 2
        network = nx.random_partition_graph([150 // k] * k, 0, (0.047, 0.08)[k - 3], seed=seed)
        graph = from_networkx(network)
        outcome, _, colors = decide(graph, k, np.ones(graph.n, dtype=bool))
        assert outcome == COLORED and graph.is_proper(colors, k) and graph.value(colors) == graph.n


def test_a_critical_graph_is_its_own_core():
    graph = from_networkx(
        nx.disjoint_union(nx.complete_multipartite_graph(20, 20, 20), nx.mycielski_graph(5))
    )
    everything = np.ones(graph.n, dtype=bool)
    outcome, core, _ = decide(graph, 4, everything)
    assert outcome == REFUTED and np.flatnonzero(core).tolist() == list(range(60, 83))
    assert decide(graph, 4, everything, step_limit=1)[0] == UNKNOWN
