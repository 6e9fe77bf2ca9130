import itertools

import numpy as np
import pytest
from scipy.optimize import linprog

from mkcs_exact.algorithms.ranks.clique_cover import clique_cover
from mkcs_exact.algorithms.stable.bound import stable_set_bound
from tests.oracle import brute_force, maximal_stable_sets, small_graph


def linear_program(graph, k):
    """The bound's dual over all maximal stable sets."""
    columns = (maximal_stable_sets(graph) >> np.arange(graph.n)[:, None]) & 1
    count = columns.shape[1]
    rows = np.block([[np.eye(graph.n), -columns], [np.zeros(graph.n), np.ones(count)]])
    bounds = [(0, 1)] * graph.n + [(0, None)] * count
    return -linprog(
        np.append(-graph.weights, np.zeros(count)), rows, np.append(np.zeros(graph.n), k), bounds=bounds
    ).fun


@pytest.mark.parametrize("weighted", [False, True])
def test_the_bound_reaches_its_linear_program(weighted):
    for seed in range(25):
        graph, k = small_graph(seed, weighted), 1 + seed % 4
        bound = stable_set_bound(graph, k, lambda: False)
        assert bound >= brute_force(graph, k)
        assert float(bound) == pytest.approx(linear_program(graph, k), rel=2e-3)


def test_the_bound_holds_whenever_it_is_stopped():
    for seed in range(40):
        graph, looks = small_graph(seed, weighted=seed % 2), itertools.count(-seed)
        assert stable_set_bound(graph, 2, lambda looks=looks: next(looks) >= 0) >= brute_force(graph, 2)


def test_the_clique_cover_has_cliques_and_a_valid_bound():
    for seed in range(150):
        graph, k = small_graph(seed, weighted=seed % 2), 1 + seed % 4
        cover = clique_cover(graph, k)
        assert cover.bound >= brute_force(graph, k)
        for _, _, clique in cover.proof()["sets"]:
            assert graph.matrix()[np.ix_(clique, clique)].sum() == len(clique) * (len(clique) - 1)
