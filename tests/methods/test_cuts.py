import pytest

from mkcs_exact.methods.cuts import method as cuts
from mkcs_exact.methods.cuts.method import BranchAndCut
from mkcs_exact.problem import Problem
from mkcs_exact.ranks import separation
from tests.methods.driving import run_alone, subsets, with_huge_weights
from tests.oracle import brute_force, small_graph


@pytest.mark.parametrize("certify", [False, True])
@pytest.mark.parametrize("weighted", [False, True])
def test_agrees_with_brute_force(certify, weighted):
    for seed in range(140):
        graph, k = small_graph(seed, weighted), 1 + seed % 4
        problem = Problem(graph, k)
        run_alone(
            BranchAndCut,
            problem,
            1 if seed % 5 == 0 else 10**6,
            brute_force(graph, k),
            seed=seed,
            certify=certify,
        )


@pytest.mark.parametrize("off", subsets(cuts.RULES), ids=lambda off: "without " + "+".join(sorted(off)))
def test_rules_alone_and_combined(off):
    first = 14 * subsets(cuts.RULES).index(off)
    for seed in range(first, first + 14):
        graph, k = small_graph(seed, seed % 3 == 0), 1 + seed % 4
        run_alone(BranchAndCut, Problem(graph, k), 10**6, brute_force(graph, k), switched_off=off)


def test_huge_weights():
    for seed in range(100):
        graph, k = with_huge_weights(small_graph(seed), seed), 1 + seed % 3
        run_alone(BranchAndCut, Problem(graph, k), 10**6, brute_force(graph, k))


def test_the_ascent_hands_over_to_the_simplex_method(monkeypatch):
    monkeypatch.setattr(cuts, "_ASCENT_VERTICES", 0)
    for seed in range(80):
        graph, k = small_graph(seed, seed % 3 == 0), 1 + seed % 4
        run_alone(BranchAndCut, Problem(graph, k), 1 if seed % 5 == 0 else 10**6, brute_force(graph, k))


def test_backtracking_decides_what_the_search_for_cores_cannot(monkeypatch):
    monkeypatch.setattr(separation, "_CORE_STEPS", 0)
    for seed in range(80):
        graph, k = small_graph(seed, seed % 3 == 0), 2 + seed % 2
        run_alone(BranchAndCut, Problem(graph, k), 10**6, brute_force(graph, k))
