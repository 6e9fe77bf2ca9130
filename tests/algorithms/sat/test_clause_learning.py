import itertools

import networkx as nx
import numpy as np
import pytest

from mkcs_exact.algorithms.sat.cliques import crowding
from mkcs_exact.algorithms.sat.coloring import FullColoring, refutation
from mkcs_exact.algorithms.sat.kept_sets import KeptSets
from mkcs_exact.model.graph import UNCOLORED
from mkcs_exact.model.problem import Problem
from mkcs_exact.proof.checker.clauses import refuted_set
from mkcs_exact.proof.checker.steps import Refusal
from tests.oracle import from_networkx
from tests.with_constraints import as_bits, colorable_subsets, small_problem

PLENTY = 10**7


def never():
    return False


def questions(seed):
    problem = small_problem(seed, lists=seed % 2, required=False)
    rng, n = np.random.default_rng(seed), problem.graph.n
    sets = [np.flatnonzero(rng.random(n) < share) for share in (0.6, 0.8, 1, 0.7)]
    return problem, colorable_subsets(problem), sets, rng.integers(-1, problem.k, n) if seed % 3 else None


def assert_colors_exactly(problem, colors, vertices):
    assert problem.is_proper(colors)
    assert np.flatnonzero(colors != UNCOLORED).tolist() == vertices.tolist()


def test_a_set_is_colored_or_refuted_with_a_proof():
    for seed in range(70):
        problem, colorable, sets, hint = questions(seed)
        for vertices in sets:
            search = FullColoring(problem, vertices, certify=True, hint=hint)
            assert search.run(PLENTY, never) == colorable[as_bits(vertices)]
            if colorable[as_bits(vertices)]:
                assert_colors_exactly(problem, search.colors(), vertices)
            else:
                assert set(refuted_set(problem, search.proof())) <= set(vertices)


def test_kept_sets_are_colored_or_give_minimal_cores():
    for seed in range(70):
        problem, colorable, sets, hint = questions(seed)
        solver = KeptSets(problem)
        for vertices in sets:
            colors, core = solver.color(vertices, PLENTY, never, hint)
            if core is None:
                assert_colors_exactly(problem, colors, vertices)
                continue
            small = solver.shrink(core, PLENTY, never)
            assert set(small) <= set(core) <= set(vertices)
            assert not colorable[as_bits(small)]
            assert all(colorable[as_bits(small) ^ 1 << vertex] for vertex in small.tolist())


def test_cliques_with_too_few_colors_are_found():
    rng = np.random.default_rng(0)
    for _ in range(60):
        lists = rng.random((5, 6)) < 0.35
        overfull = crowding([list(range(5))], lists).overfull
        matched = any(lists[range(5), colors].all() for colors in itertools.permutations(range(6), 5))
        assert matched if overfull is None else lists[overfull].any(axis=0).sum() < len(overfull)


def test_a_search_gives_up_goes_on_and_repeats():
    problem = Problem(from_networkx(nx.gnp_random_graph(60, 0.45, seed=1)), 8)
    searches = [FullColoring(problem, np.arange(60), certify=True) for _ in range(2)]
    for search in searches:
        assert search.run(100, never) is None
        assert search.run(PLENTY, never) is False
    assert searches[0].work == searches[1].work
    assert refuted_set(problem, searches[0].proof()).tolist() == searches[0].vertices.tolist()


def test_no_refutation_holds_for_a_set_that_can_be_colored():
    network = nx.mycielski_graph(5)
    step = refutation(Problem(from_networkx(network), 4), np.arange(23), PLENTY, never)
    for edge in list(network.edges)[::5]:
        with pytest.raises(Refusal):
            refuted_set(Problem(from_networkx(nx.restricted_view(network, [], [edge])), 4), step)
    with pytest.raises(Refusal):
        refuted_set(Problem(from_networkx(network), 5), step)


def test_made_up_lemmas_orders_and_cliques_refute_nothing_that_can_be_colored():
    for seed in range(90):
        problem, colorable, sets, _ = questions(seed % 30)
        rng = np.random.default_rng(seed)
        for vertices in (vertices for vertices in sets if len(vertices) and colorable[as_bits(vertices)]):
            size, count = len(vertices), int(rng.integers(4))
            literals = rng.integers(1, size * problem.k + 1, (count, 3)) * rng.choice([-1, 1], (count, 3))
            literals[:, 2] = 0
            step = {
                "vertices": vertices.tolist(),
                "order": rng.integers(size, size=size).tolist(),
                "cliques": [rng.permutation(size)[: problem.k].tolist()] * int(rng.integers(2)),
                "lemmas": literals.ravel().tolist(),
                "expiries": [count] * count,
            }
            with pytest.raises(Refusal):
                refuted_set(problem, step)
