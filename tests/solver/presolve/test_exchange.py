import itertools
from collections import Counter

import numpy as np

from mkcs_exact.model.graph import Graph
from mkcs_exact.model.problem import Problem
from mkcs_exact.proof.checker.exchange import after_moves
from mkcs_exact.solver.presolve.exchange import Exchange
from mkcs_exact.solver.presolve.plan import Reducer, Trivial
from tests.oracle import small_graph
from tests.with_constraints import mixed_problem, optimal_sets


def test_the_moves_keep_the_optimum_under_any_rules_and_the_checker_agrees():
    kinds = Counter()
    for seed in range(300):
        problem = mixed_problem(seed) if seed % 3 else Problem(small_graph(seed, seed % 2), 1 + seed % 4 // 2)
        rests = []

        def keep_rest(rest, rests=rests):
            rests.append(rest)
            return Trivial(Problem(rest.graph, 0))

        if plan := Exchange.apply(problem, Reducer(keep_rest, lambda _: False, lambda: False, keep_rest)):
            moves = next(plan.proof())["moves"]
            gain, weights = after_moves(problem, moves)
            assert np.array_equal(weights[weights > 0], rests[0].graph.weights)
            of_the_rest = optimal_sets(rests[0])[0] if rests[0].graph.n else 0
            assert optimal_sets(problem)[0] == (None if of_the_rest is None else gain + of_the_rest)
            kinds.update((move[0], problem.has_constraints) for move in moves)
    assert len(kinds) == 6


def test_hubs_are_searched_and_not_read_for_each_leaf():
    looks = itertools.count()
    for k in (1, 2):
        edges = [(0, k - 1), *itertools.product(range(k), range(k, 30_000))]
        problem = Problem(Graph.from_edges(30_000, edges, [60_000] * k + [1] * (30_000 - k)), k)
        plan = Exchange.apply(problem, Reducer(Trivial, None, lambda: next(looks) > 10, None))
        assert plan.bounds() == (60_000 * k, 60_000 * k)
    assert (
        after_moves(problem, next(plan.proof())["moves"][:500])[1].sum() == problem.graph.total_weight - 500
    )
    assert Exchange.apply(problem, Reducer(Trivial, None, lambda: True, None)) is None
