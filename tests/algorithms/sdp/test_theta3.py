import itertools
import subprocess
import sys

import networkx as nx
import numpy as np
import pytest

from mkcs_exact.algorithms.sdp.effort import Effort
from mkcs_exact.algorithms.sdp.root import solve_relaxation
from mkcs_exact.algorithms.sdp.theta3 import solve_theta3
from mkcs_exact.algorithms.sdp.theta3_admm import Theta3Admm
from tests.oracle import brute_force, from_networkx, small_graph


@pytest.mark.parametrize(
    ("density", "k", "heaviest"), [(0.05, 1, 1), (0.3, 3, 100), (0.5, 2, 10**12), (0.9, 6, 1), (1, 5, 7)]
)
def test_it_agrees_with_scs(density, k, heaviest):
    weights = np.random.default_rng(k).integers(1, heaviest, size=42, endpoint=True)
    graph = from_networkx(nx.gnp_random_graph(42, density, seed=k)).with_weights(weights)
    bound, converged = solve_theta3(graph, k, bool)
    expected = solve_relaxation("theta3", graph, k, Effort("scs", 0, bool)).bound
    assert converged and float(bound) == pytest.approx(float(expected), rel=5e-4)


def test_it_stays_above_a_known_value():
    # ϑ of a self-complementary, vertex-transitive graph is √n.
    bound, _ = solve_theta3(from_networkx(nx.paley_graph(101).to_undirected()), 1, bool)
    assert 101 <= bound**2 <= 101 * 1.0004


@pytest.mark.parametrize("polls", [0, 1, 2, 5, 1000])
def test_the_bound_is_valid_whenever_it_stops(polls):
    graph, calls = small_graph(polls, weighted=True), itertools.count()
    assert solve_theta3(graph, 2, lambda: next(calls) >= polls)[0] >= brute_force(graph, 2)


@pytest.mark.parametrize("factor", [-1, 0.5, 1e30, np.nan])
def test_a_wrong_dual_gives_no_wrong_bound(monkeypatch, factor):
    def spoiled(solver):
        estimate, dual = repaired(solver)
        return estimate, factor * dual

    repaired, graph = Theta3Admm.repaired, small_graph(0, weighted=True)
    monkeypatch.setattr(Theta3Admm, "repaired", spoiled)
    assert solve_theta3(graph, 2, bool)[0] >= brute_force(graph, 2)


def test_the_default_bound_loads_no_scipy():
    code = "import sys; from mkcs_exact.cli.main import run; run(['bound', 'queen7_7', '-k', '3']);"
    code += "sys.exit('scipy' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code]).startswith(b"alpha_3 <= 21.00")
