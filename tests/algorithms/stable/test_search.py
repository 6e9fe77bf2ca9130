import networkx as nx
import numpy as np
import pytest

from mkcs_exact.algorithms.bits.rows import pack, prices_of, unpack
from mkcs_exact.algorithms.stable.columns import first_distinct, heaviest_of
from mkcs_exact.algorithms.stable.dividing import divide, estimate_work
from mkcs_exact.algorithms.stable.search import StableSearch
from mkcs_exact.algorithms.stable.tabu import heavy_sets
from mkcs_exact.model.graph import Graph
from tests.oracle import from_networkx, small_graph


def maximal_sets(graph, universe):
    complement = nx.from_numpy_array(graph.complement().matrix()).subgraph(np.flatnonzero(universe))
    return [tuple(sorted(clique)) for clique in nx.find_cliques(complement)]


def listed(search, n, work=10**6, most=2048):
    found = []
    while not search.finished:
        found += [tuple(np.flatnonzero(members)) for members in unpack(search.advance(work, most)[0], n)]
    return found


def check_listing(graph, prices, universe, places, **pace):
    sets = maximal_sets(graph, universe)
    totals = [int(prices[list(members)].sum()) for members in sets]
    ranked = sorted(totals, reverse=True)
    for threshold in [ranked[0] + 1, *(ranked[min(place, len(ranked) - 1)] for place in places)]:
        search = StableSearch.start(pack(graph.matrix()), prices, universe, threshold)
        expected = [members for members, total in zip(sets, totals, strict=True) if total >= threshold]
        assert sorted(listed(search, graph.n, **pace)) == sorted(expected)


@pytest.mark.parametrize("top", [2, 9, 10**13])
def test_small_graphs_with_zero_prices_and_pauses(top):
    for seed in range(100):
        graph, random = small_graph(seed), np.random.default_rng(seed)
        universe = (random.random(graph.n) < 0.9) | (np.arange(graph.n) == 0)
        check_listing(graph, random.integers(0, top, graph.n), universe, [0, 3, 999], work=1, most=1)


@pytest.mark.parametrize(
    ("n", "density"), [(40, 0.12), (45, 0.25), (64, 0.5), (128, 0.7), (129, 0.7), (256, 0.85), (330, 0.88)]
)
@pytest.mark.parametrize("prices", [(1, 2), (5, 9), (1, 1000)])
def test_every_width_against_networkx(n, density, prices):
    graph = from_networkx(nx.gnp_random_graph(n, density, seed=n))
    check_listing(graph, np.random.default_rng(n).integers(*prices, n), np.ones(n, bool), [0, 40], work=50)


@pytest.mark.parametrize("dense_from", [0.0, 2.0])
@pytest.mark.parametrize("prices", [(7, 8), (0, 2), (1, 1000)])
def test_plain_covers_and_those_that_look_ahead_hold_at_any_density(dense_from, prices, monkeypatch):
    monkeypatch.setattr("mkcs_exact.algorithms.stable.search._DENSE_FROM", dense_from)
    for n, density in [(20, 0.1), (35, 0.2), (70, 0.6), (140, 0.8)]:
        graph = from_networkx(nx.gnp_random_graph(n, density, seed=n))
        check_listing(graph, np.random.default_rng(n).integers(*prices, n), np.ones(n, bool), [0, 40])


@pytest.mark.parametrize("n", [512, 513])
@pytest.mark.parametrize("prices", [(1, 2), (1, 1000)])
def test_the_widest_bitsets_hand_back_what_they_leave_open(n, prices):
    upper = np.triu(np.random.default_rng(n).random((n, n)) < 0.94, 1)
    graph = Graph.from_matrix(upper | upper.T)
    check_listing(graph, np.random.default_rng(n).integers(*prices, n), np.ones(n, bool), [999])


@pytest.mark.parametrize("parts", [5, 10, 14])
def test_sparse_unions_whose_optimum_is_known_from_their_parts(parts):
    """Long chains of propagation only arise in sparse graphs, which are too large to list."""
    random = np.random.default_rng(parts)
    pieces = [nx.gnp_random_graph(20, 0.3, seed=seed) for seed in range(parts)]
    prices = random.integers(1, 1000, (parts, 20))
    # A dear clique in each part keeps the search short.
    for piece, row in zip(pieces[3:], prices[3:], strict=True):
        piece.add_edges_from(nx.complete_graph(18).edges)
        row[:18] += 1000
    optimum = sum(
        max(row[list(members)].sum() for members in maximal_sets(from_networkx(piece), np.ones(20, bool)))
        for piece, row in zip(pieces, prices, strict=True)
    )
    graph = from_networkx(nx.disjoint_union_all(pieces))
    search = StableSearch.start(pack(graph.matrix()), prices.ravel(), np.ones(graph.n, bool), optimum)
    assert {prices.ravel()[list(members)].sum() for members in listed(search, graph.n)} == {optimum}


def test_a_paused_search_can_be_divided():
    graph = from_networkx(nx.gnp_random_graph(90, 0.2, seed=1))
    start = (pack(graph.matrix()), np.ones(90, np.int64), np.ones(90, bool), 18)
    search = StableSearch.start(*start)
    found = [tuple(np.flatnonzero(members)) for members in unpack(search.advance(500)[0], 90)]
    assert len(search.stack) > 1
    stacks = divide(search, 5)
    assert len(stacks) == 5
    for stack in stacks:
        found += listed(StableSearch(search.graph, search.prices, search.universe, 18, stack), 90)
    assert sorted(found) == sorted(listed(StableSearch.start(*start), 90)) != []


def test_a_sample_estimates_the_work_of_a_search():
    graph = from_networkx(nx.gnp_random_graph(150, 0.15, seed=1))
    search = StableSearch.start(pack(graph.matrix()), np.ones(150, np.int64), np.ones(150, bool), 29)
    estimates = [estimate_work(search, np.random.default_rng(seed))[0] for seed in range(7)]
    work = 0
    while not search.finished:
        work += search.advance(10**6)[1]
    assert work / 4 < np.median(estimates) < 4 * work


def test_columns_are_sorted_and_repeats_are_dropped():
    random = np.random.default_rng(0)
    members, prices = random.random((40, 70)) < 0.3, random.random(70)
    rows = pack(members)
    kept, heaviest = heaviest_of(rows[:30], rows[10:], prices, 25)
    assert np.array_equal(kept, rows[np.argsort(-(members @ prices))[:25]])
    assert heaviest == pytest.approx((members @ prices).max())
    assert np.array_equal(first_distinct(np.concatenate([rows[:10], rows]), 25), rows[:25])


def test_the_tabu_search_returns_stable_sets_of_the_universe_and_finds_the_heaviest():
    for seed in range(40):
        graph = small_graph(seed, weighted=True)
        universe, matrix = np.arange(graph.n) > 0, graph.matrix()
        starts = pack(np.eye(graph.n, dtype=bool)[1:])
        found = heavy_sets(matrix, pack(matrix), universe, graph.weights.astype(float), starts, 50, 4, seed)
        for members in unpack(found, graph.n):
            assert not members[0] and not matrix[np.ix_(members, members)].any()
        best = max(graph.weights[list(members)].sum() for members in maximal_sets(graph, universe))
        assert prices_of(found, graph.weights).max() == best
