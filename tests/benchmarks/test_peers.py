import itertools

import numpy as np
import pytest

from mkcs_exact.model.graph import Graph
from scripts.benchmarks.answer import Task
from scripts.benchmarks.graphs import shuffled
from scripts.benchmarks.measure import with_answer
from scripts.benchmarks.model import edge_clique_cover
from scripts.benchmarks.rows import Row
from scripts.benchmarks.solvers import SOLVERS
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
        task = shuffled(Task(original, k, 600, seed))
        graph, answer = task.graph, SOLVERS[solver].load()(task)()
        assert graph.is_proper(answer.colors, k)
        assert graph.value(answer.colors) == answer.bound == brute_force(original, k)


@pytest.mark.parametrize(
    ("solver", "library"),
    [("cpsat", "ortools"), ("highs", "highspy"), ("scip", "pyscipopt"), ("gcol", "gcol")],
)
def test_a_peer_with_no_time_claims_nothing_false(solver, library):
    pytest.importorskip(library)
    graph = small_graph(0)
    answer = SOLVERS[solver].load()(Task(graph, 2, 1e-6, 0))()
    assert graph.is_proper(answer.colors, 2)
    assert answer.bound is None or answer.bound >= brute_force(graph, 2)


@pytest.mark.parametrize("seed", range(5))
def test_cpsat_keeps_to_shuffled_lists(seed):
    rng = np.random.default_rng(seed)
    graph = Graph.from_edges(7, rng.integers(7, size=(9, 2)), rng.integers(1, 9, size=7))
    allowed = rng.random((7, 3)) < 0.5
    colorings = map(np.array, itertools.product(*([-1, *np.flatnonzero(row)] for row in allowed)))
    best = max(graph.value(colors) for colors in colorings if graph.is_proper(colors, 3))
    task = shuffled(Task(graph, 3, 600, seed, allowed))
    row = with_answer(Row("g:3:lists", "cpsat", 600, seed), task, SOLVERS["cpsat"].load()(task)())
    assert row.value == row.upper_bound == best
