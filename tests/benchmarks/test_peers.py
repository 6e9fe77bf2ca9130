import itertools

import pytest

from scripts.benchmarks.answer import Task
from scripts.benchmarks.graphs import shuffled
from scripts.benchmarks.model import edge_clique_cover
from scripts.benchmarks.solvers import load_solver
from tests.oracle import brute_force, small_graph


@pytest.mark.parametrize("seed", range(7))
def test_the_cliques_hold_exactly_the_edges(seed):
    graph = small_graph(seed)
    covered = {
        pair for clique in edge_clique_cover(graph) for pair in itertools.combinations(sorted(clique), 2)
    }
    assert covered == set(map(tuple, graph.edges().tolist()))


@pytest.mark.parametrize(
    ("solver", "library"), [("cpsat", "ortools"), ("highs", "highspy"), ("scip", "pyscipopt")]
)
def test_exact_peers_agree_with_brute_force(solver, library):
    pytest.importorskip(library)
    for seed in range(7):
        original, k = small_graph(seed, weighted=seed % 2), 1 + seed % 3
        graph = shuffled(original, seed)
        answer = load_solver(solver)(Task(graph, k, 600, 0))()
        assert graph.is_proper(answer.colors, k)
        assert graph.value(answer.colors) == answer.upper_bound == brute_force(original, k)


@pytest.mark.parametrize(
    ("solver", "library"),
    [("cpsat", "ortools"), ("highs", "highspy"), ("scip", "pyscipopt"), ("gcol", "gcol")],
)
def test_a_peer_with_no_time_claims_nothing_false(solver, library):
    pytest.importorskip(library)
    graph = small_graph(0)
    answer = load_solver(solver)(Task(graph, 2, 1e-6, 0))()
    assert graph.is_proper(answer.colors, 2)
    assert answer.upper_bound is None or answer.upper_bound >= brute_force(graph, 2)
