"""Several workers must do all that one does."""

import time

import networkx as nx
import numpy as np
import pytest

from mkcs_exact.model.problem import Problem
from mkcs_exact.proof.checker import crew, helpers
from mkcs_exact.proof.checker.families import as_numbers
from mkcs_exact.proof.checker.leaves import check_search
from mkcs_exact.proof.checker.position import Position
from mkcs_exact.proof.checker.stable_search import heavy_sets
from tests.oracle import from_networkx


@pytest.mark.parametrize("n, density", [(26, 0.2), (60, 0.6), (260, 0.93)])
@pytest.mark.parametrize("workers", [1, 2, 5])
def test_a_search_that_is_split_lists_each_set_once(n, density, workers):
    network, prices = nx.gnp_random_graph(n, density, seed=n), np.random.default_rng(n).integers(0, 9, n)
    price_of = {
        sum(1 << v for v in own): prices[own].sum() for own in nx.find_cliques(nx.complement(network))
    }
    threshold = sorted(price_of.values())[-len(price_of) // 6]
    with crew.Crew(workers) as team:
        # With room for two sets, each slice is short.
        batches = list(heavy_sets(from_networkx(network), np.arange(n), prices, threshold, 2))
    expected = sorted(number for number, price in price_of.items() if price >= threshold)
    assert sorted(as_numbers(np.concatenate(batches))) == expected and team.slices > 10


def test_threads_test_every_item():
    with crew.Crew(3):
        assert sorted(crew.those_with(lambda item: item % 7 == 0, range(1000))) == list(range(0, 1000, 7))


@pytest.mark.parametrize("dies", [False, True])
def test_a_wrong_leaf_that_goes_to_a_helper_is_refused(monkeypatch, dies):
    monkeypatch.setattr(helpers, "START_SECONDS", 0)
    monkeypatch.setattr(helpers, "BATCH_SECONDS", 0)
    pentagon = Problem(from_networkx(nx.cycle_graph(5)), 2)
    here = []
    monkeypatch.setattr(
        helpers, "_check_all", lambda leaves, own=helpers._check_all: (here.extend(leaves), own(leaves))
    )
    with crew.Crew(2) as team:
        deadline = time.monotonic() + 300
        while not team.helpers._ready:
            assert time.monotonic() < deadline
            team.helpers.check(check_search, Position(pentagon, 5), {}, 1)
            time.sleep(0.05)
        team.helpers.finish()
        if dies:
            team.helpers._children[0].kill()
        team.helpers.check(check_search, Position(pentagon, 5), {}, 2)
        team.helpers.finish()
        assert [leaf.line for leaf in here] == [2] * dies
        team.helpers.check(check_search, Position(pentagon, 4), {}, 3)
        with pytest.raises(helpers.LateRefusal, match="line 3: the search finds"):
            team.helpers.finish()
