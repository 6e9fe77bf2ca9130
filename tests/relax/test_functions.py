import csv
import doctest
import functools
import math
import subprocess
import sys
from fractions import Fraction

import networkx as nx
import pytest

from mkcs_exact import relax
from mkcs_exact.relax.compute import outward
from mkcs_exact.relax.names import COLORING, PARTITION, SEMIDEFINITE
from mkcs_exact.relax.published import cells
from mkcs_exact.support.errors import InputError
from tests.oracle import brute_force, from_networkx, small_graph

PETERSEN = nx.petersen_graph()


def as_network(graph):
    network = nx.Graph()
    network.add_nodes_from((f"v{v}", {"weight": int(weight)}) for v, weight in enumerate(graph.weights))
    network.add_edges_from((f"v{u}", f"v{v}") for u, v in graph.edges())
    return network


@pytest.mark.parametrize("solver", ["admm", "scs", "cvxpy:CLARABEL"])
def test_petersen(solver, capfd):
    for relaxation, value in (("theta1", 7.5), ("theta2", 8)):
        result = relax.upper_bound(PETERSEN, 2, relaxation, sdp_solver=solver)
        assert value <= result.bound <= value + 1e-4 and result.status == "converged"
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize(
    ("name", "colors"), [("johnson:12,7,3", 7), ("johnson:14,7,3", 12), ("hamming:6,2,4", 6)]
)
def test_the_papers_chromatic_bounds(name, colors):
    assert relax.chromatic_bound(name, "theta1").bound == colors


@pytest.mark.parametrize("relaxation", COLORING)
def test_chromatic_bounds_on_small_graphs(relaxation):
    known = {
        0: nx.Graph(),
        1: nx.empty_graph(3),
        2: nx.cycle_graph(6),
        3: PETERSEN,
        6: nx.complete_graph(6),
    }
    for colors, network in known.items():
        assert relax.chromatic_bound(network, relaxation).bound == colors


def test_cuts_raise_the_chromatic_bound_of_a_mycielski_graph():
    assert [relax.chromatic_bound("myciel6", name).bound for name in ("theta1", "theta1-bqp")] == [3, 4]


@pytest.mark.parametrize("relaxation", COLORING)
def test_edge_cases_and_no_time(relaxation):
    for network, k, value in [
        (PETERSEN, 0, 0),
        (PETERSEN, 10**30, 10),
        (nx.Graph(), 2, 0),
        (nx.empty_graph(4), 1, 4),
    ]:
        assert relax.upper_bound(network, k, relaxation).bound == value
    hurried = relax.upper_bound(PETERSEN, 2, relaxation, time_limit=0)
    assert 7 <= hurried.bound <= 10 and hurried.status == "time_limit"


@pytest.mark.parametrize("relaxation", ["theta3", "theta1-bqp", "stable-set"])
def test_weights_up_to_the_limit(relaxation):
    graph = small_graph(0, weighted=True)
    graph = graph.with_weights(graph.weights * (10**15 // graph.total_weight))
    bound = relax.upper_bound(as_network(graph), 2, relaxation, weight="weight").bound
    assert brute_force(graph, 2) <= bound <= 1.1 * brute_force(graph, 2)


@pytest.mark.parametrize("relaxation", ["theta3", "theta1-bqp", "stable-set"])
@pytest.mark.filterwarnings("ignore:the weights are too fine")
def test_bounds_are_in_the_users_units(relaxation):
    for weights, optimum in [([0.1, 0.2, 0, 0.7], 0.9), ([0] * 4, 0), ([1 / 3, 1e-20, 2, 0], 7 / 3)]:
        bound = relax.upper_bound(nx.complete_graph(4), 2, relaxation, weight=weights).bound
        assert optimum - 1e-15 <= bound <= 1.001 * optimum


@pytest.mark.parametrize("relaxation", SEMIDEFINITE + PARTITION)
def test_clarabel_gives_the_bound_of_admm(relaxation):
    network = nx.gnp_random_graph(12, 0.5, seed=3)
    partitions = {"max-k-cut": relax.max_k_cut_bound, "equipartition": relax.equipartition_bound}
    function = partitions.get(relaxation, functools.partial(relax.upper_bound, relaxation=relaxation))
    ours, theirs = (function(network, 2, sdp_solver=solver) for solver in ("admm", "cvxpy:clarabel"))
    assert theirs.bound == pytest.approx(ours.bound, rel=2e-3) and theirs.status == "converged"


def test_a_graph_too_large_for_the_stable_set_bound_gets_a_warning():
    with pytest.warns(UserWarning, match="8,193 vertices.*8,192.*clique cover"):
        assert relax.upper_bound(nx.path_graph(8193), 1, "stable-set").bound >= 4097


def test_the_docstrings_examples():
    outcome = doctest.testmod(relax.functions)
    assert outcome.failed == 0 and outcome.attempted >= 2 * len(relax.__all__)


def test_partitions():
    assert 12.5 <= relax.max_k_cut_bound(PETERSEN, 2).bound <= 12.501
    assert 4.999 <= relax.equipartition_bound(PETERSEN, 2).bound <= 5
    assert [relax.max_k_cut_bound(PETERSEN, k).bound for k in (1, 3, 99)] == [0, 15, 15]
    assert [relax.equipartition_bound(PETERSEN, k).bound for k in (1, 10)] == [0, 15]


def test_rounding_is_outward():
    for value in (Fraction(1, 3), Fraction(1, 10), Fraction(10**20 + 1)):
        low, high = outward(value, upward=False), outward(value, upward=True)
        assert low < value < high == math.nextafter(low, math.inf)
    assert outward(Fraction(15, 2), upward=True) == 7.5


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: relax.upper_bound(PETERSEN, -1), "k must be"),
        (lambda: relax.upper_bound(PETERSEN, 2, "max-k-cut"), "relaxation must be one of"),
        (lambda: relax.upper_bound(PETERSEN, 2, sdp_solver="mosek"), "SDP solver"),
        (lambda: relax.upper_bound(PETERSEN, 2, sdp_solver="cvxpy:OSQP"), "it has .*cvxpy:CLARABEL"),
        (lambda: relax.upper_bound(PETERSEN, 2, sdp_solver="cvxpy:"), "no installed SDP solver"),
        (lambda: relax.upper_bound(PETERSEN, 2, "theta", weight=[0, 2] * 5), "no vertex weights"),
        (lambda: relax.upper_bound(PETERSEN, 2, "theta", weight=[0.5] * 10), "no vertex weights"),
        (lambda: relax.upper_bound(PETERSEN, 2, time_limit=-1), "time limit"),
        (lambda: relax.upper_bound(PETERSEN, 2, cut_rounds=1.5), "rounds of cuts"),
        (
            lambda: relax.upper_bound(PETERSEN, 2, "theta", weight=dict.fromkeys(PETERSEN, 2)),
            "no vertex weights",
        ),
        (lambda: relax.upper_bound(nx.path_graph(5001), 2), "limit for theta3 is 5,000: use stable-set"),
        (lambda: relax.chromatic_bound(nx.cycle_graph(3001), "theta1"), "3,000: use theta3"),
        (lambda: relax.upper_bound("johnson:30,15,0", 2, "theta1-bqp"), "1,000: use theta1"),
        (lambda: relax.upper_bound("hamming:999999999,2,1", 2), "classes"),
        (lambda: relax.upper_bound("hamming:40,999999999,1", 2), "too large"),
        (lambda: relax.equipartition_bound(PETERSEN, 3), "equal size"),
        (lambda: relax.max_k_cut_bound(PETERSEN, 0), "1 or more"),
        (lambda: relax.color_product(PETERSEN, 10**6), "the limit is"),
        (lambda: relax.product_coloring(PETERSEN, 2, "best"), "heuristic must be"),
    ],
)
def test_refusals(call, cause):
    with pytest.raises(InputError, match=cause):
        call()


@pytest.mark.parametrize("seed", range(7))
def test_the_stable_set_number_of_the_product_is_alpha_k(seed):
    graph, k = small_graph(seed), 1 + seed % 3
    network = as_network(graph)
    product = relax.color_product(network, k)
    assert nx.utils.graphs_equal(
        nx.Graph(product.edges), nx.Graph(nx.cartesian_product(nx.complete_graph(k), network).edges)
    )
    assert nx.max_weight_clique(nx.complement(product), weight=None)[1] == brute_force(graph, k)


@pytest.mark.parametrize("heuristic", ["min-degree", "tabu"])
def test_the_papers_heuristics_give_proper_colorings_near_the_optimum(heuristic):
    for seed, k in enumerate([0, 1, 2, 3, 10**9]):
        network = as_network(small_graph(seed))
        coloring = relax.product_coloring(network, k, heuristic)
        assert all(coloring[u] != coloring[v] for u, v in network.subgraph(coloring).edges)
        assert all(0 <= color < k for color in coloring.values())
        assert 0 <= brute_force(from_networkx(network), k) - len(coloring) <= 1
    assert relax.product_coloring(nx.Graph(), 2, heuristic) == {}


def test_the_published_figures_are_the_papers(shared):
    columns = {"theta": "theta_k", "theta-prime": "theta_prime_k", "theta1-bqp": "theta1_bqp"}
    for table in ("general", "symmetric"):
        with open(shared / "reference" / f"paper-{table}.csv", newline="") as file:
            rows = {(row["graph"], int(row["k"])): row for row in csv.DictReader(file)}
        ours = cells(table)
        assert len({(cell.graph, cell.complement, cell.k) for cell in ours}) == len(rows)
        for cell in ours:
            printed = rows[cell.graph + "^c" * cell.complement, cell.k][
                columns.get(cell.relaxation, cell.relaxation)
            ]
            assert float(cell.value or 0) == float(printed or 0)


def test_importing_is_light():
    code = (
        "import sys, mkcs_exact.relax, mkcs_exact.cli.bound, mkcs_exact.cli.chromatic, mkcs_exact.cli.export"
    )
    code += ", mkcs_exact.cli.reproduce; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
