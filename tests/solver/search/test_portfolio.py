import networkx as nx
import pytest

from mkcs_exact import InputError, solve


@pytest.mark.parametrize(
    ("network", "k", "winner"),
    [
        (nx.gnp_random_graph(150, 0.4, seed=1), 3, "classes"),
        (nx.gnp_random_graph(220, 0.3, seed=1), 1, "classes"),
        (nx.mycielski_graph(6), 4, "backtracking"),
    ],
)
def test_the_method_that_suits_the_graph_proves_it(network, k, winner):
    stats = solve(network, k, workers=1).stats
    assert f"proved_by_{winner}" in stats
    assert stats[f"work_{winner}"] > sum(stats.get(f"work_{name}", 0) for name in ("cpsat", "theta3"))


def test_a_strategy_with_nothing_to_run_says_so():
    with pytest.raises(InputError, match="too large for this strategy"):
        solve(nx.random_regular_graph(4, 2100, seed=1), 2, strategy="sdp", heuristics=False)
