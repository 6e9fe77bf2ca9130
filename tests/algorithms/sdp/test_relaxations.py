"""The assembled programs against the paper's formulas, typed into CVXPY and solved by Clarabel."""

import itertools

import cvxpy as cp
import networkx as nx
import numpy as np
import pytest

from mkcs_exact.algorithms.sdp.cuts import FAMILIES
from mkcs_exact.algorithms.sdp.effort import Effort
from mkcs_exact.algorithms.sdp.root import solve_relaxation
from tests.oracle import brute_force, from_networkx, small_graph

pytestmark = pytest.mark.filterwarnings("ignore:Solution may be inaccurate")


def ours(relaxation, graph, k, solver="admm", stop=lambda: False):
    return solve_relaxation(relaxation, graph, k, Effort(solver, 4, stop)).bound


def paper_value(relaxation, graph, k):
    n, A = graph.n, graph.matrix()
    Z, X = cp.Variable((n, n), symmetric=True), cp.Variable((n, n), symmetric=True)
    z = cp.reshape(cp.diag(Z), (n, 1), order="F")
    constraints = [cp.multiply(A, Z) == 0] + ([] if relaxation == "theta" else [Z >= 0])
    if relaxation in ("theta", "theta-prime"):
        objective = cp.sum(Z)
        constraints += [cp.trace(Z) == k, Z >> 0, np.eye(n) - Z >> 0]
    else:
        objective, both = graph.weights @ z, Z + (k - 1) * X
        constraints += [
            cp.diag(X) == 0,
            X >= 0,
            Z - X >> 0,
            cp.bmat([[np.ones((1, 1)), z.T], [z, both]]) >> 0,
        ]
        if relaxation == "theta1":
            rows, apart = z @ np.ones((1, n)), 1 - np.eye(n)
            constraints += [cp.multiply(apart, 1 - rows - rows.T + both) >= 0, rows - both >= 0]
    return cp.Problem(cp.Maximize(objective), constraints).solve(solver="CLARABEL")


def vector_lifting_value(relaxation, graph, k):
    n, laplacian = graph.n, np.diag(graph.degrees) - graph.matrix()
    Z, X = cp.Variable((n, n), symmetric=True), cp.Variable((n, n), symmetric=True)
    constraints = [cp.diag(X) == 0, cp.diag(Z) == 1, Z >= 0, X >= 0, Z - X >> 0, Z + (k - 1) * X - 1 >> 0]
    cut = cp.trace(laplacian @ Z) / 2
    if relaxation == "max-k-cut":
        return cp.Problem(cp.Maximize(cut), constraints).solve(solver="CLARABEL")
    return -cp.Problem(cp.Minimize(cut), [*constraints, cp.sum(Z, axis=1) == n / k]).solve(solver="CLARABEL")


@pytest.mark.parametrize("relaxation", ["theta", "theta-prime", "theta2", "theta1"])
@pytest.mark.parametrize(("seed", "k"), [(0, 2), (4, 1), (7, 3)])
def test_both_solvers_reach_the_papers_formula(relaxation, seed, k):
    graph = small_graph(seed, weighted=relaxation in ("theta2", "theta1"))
    expected = paper_value(relaxation, graph, k)
    for solver in ("admm", "scs"):
        assert expected * (1 - 1e-6) <= ours(relaxation, graph, k, solver) <= expected * (1 + 2e-4)


@pytest.mark.parametrize("relaxation", ["max-k-cut", "equipartition"])
@pytest.mark.parametrize("k", [2, 3, 4])
def test_the_vector_and_the_matrix_lifting_of_a_partition_agree(relaxation, k):
    graph = from_networkx(nx.gnp_random_graph(12, 0.6, seed=k))
    expected = vector_lifting_value(relaxation, graph, k)
    for solver in ("admm", "scs"):
        assert float(ours(relaxation, graph, k, solver)) == pytest.approx(expected, rel=5e-4)


@pytest.mark.parametrize("solver", ["admm", "scs"])
@pytest.mark.parametrize("polls", [0, 1, 3, 14])
def test_every_bound_is_valid_when_stopped_early(solver, polls):
    graph, k = small_graph(polls), 2
    cuts = [
        (np.bincount(parts, minlength=2), np.sum(np.diff(np.array(parts)[graph.edges()]) != 0))
        for parts in itertools.product(range(k), repeat=graph.n)
    ]
    optima = dict.fromkeys(["theta", "theta-prime", "theta3", "theta2", "theta1-bqp"], brute_force(graph, k))
    optima["max-k-cut"] = max(cut for _, cut in cuts)
    if graph.n % 2 == 0:
        optima["equipartition"] = -min(cut for sizes, cut in cuts if sizes[0] == sizes[1])
    for relaxation, optimum in optima.items():
        calls = itertools.count()
        assert ours(relaxation, graph, k, solver, lambda calls=calls: next(calls) >= polls) >= int(optimum)


@pytest.mark.parametrize("seed", range(6))
def test_the_chain_of_bounds_and_the_papers_conjecture(seed):
    graph, k = from_networkx(nx.gnp_random_graph(13, 0.55, seed=seed)), 2 + seed % 2
    names = ["theta1-bqp", "theta1", "theta2", "theta3", "theta-prime", "theta"]
    values = [ours(name, graph, k) for name in names]
    assert brute_force(graph, k) <= min(values)
    assert all(tighter <= looser * (1 + 1e-4) for tighter, looser in itertools.pairwise(values))


@pytest.mark.parametrize("k", [1, 2, 3, 4])
def test_each_family_of_cuts_holds_exactly_where_it_is_used(k):
    least = dict.fromkeys(FAMILIES, 0)
    for colors in itertools.product(range(k + 1), repeat=3):
        chosen = np.eye(k + 1, k)[list(colors)]
        Z = chosen @ chosen.T
        X = (np.outer(Z.diagonal(), Z.diagonal()) - Z) / max(k - 1, 1)
        least = {family: min(slack, family.slack(Z, X, k, 0, 1, 2)) for family, slack in least.items()}
    assert all(slack > -1e-12 for family, slack in least.items() if family.colors <= k)
    assert k != 2 or min(least.values()) < 0


def test_cuts_tighten_the_bound_on_an_odd_cycle():
    cycle = from_networkx(nx.cycle_graph(7))
    assert 6 <= ours("theta1-bqp", cycle, 2) < 6.01 < ours("theta1", cycle, 2)


def test_single_precision_and_linearized_steps_reach_a_known_value():
    # ϑ of a self-complementary, vertex-transitive graph is √n; weights of 2 leave θ³ at k = 1 twice that.
    paley = from_networkx(nx.paley_graph(101).to_undirected())
    assert 101**0.5 <= ours("theta", paley, 1) <= 101**0.5 * 1.0002
    assert 101**0.5 <= ours("theta3", paley.with_weights([2] * 101), 1) / 2 <= 101**0.5 * 1.0002
