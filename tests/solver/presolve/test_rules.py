import itertools

import networkx as nx
import numpy as np
import pytest

from mkcs_exact.algorithms.heuristics.greedy import color_in_order
from mkcs_exact.model.graph import UNCOLORED
from mkcs_exact.model.problem import Problem
from mkcs_exact.solver.presolve.plan import PIECE, Plan, PlanRecord
from mkcs_exact.solver.presolve.registry import RULES, Presolver, rebuild_plan
from tests.oracle import brute_force, from_networkx, maximal_stable_sets, small_graph

PLAIN = sorted(set(RULES) - {"anchor", "relax"})
COMBINATIONS = [rules for size in (1, 2, len(PLAIN)) for rules in itertools.combinations(PLAIN, size)]


class BruteForce(Plan):
    def __init__(self, problem):
        graph, k = problem.graph, problem.k
        self.graph = graph
        unions = {0: ()}
        sets = maximal_stable_sets(graph).tolist()
        for _ in range(k):
            unions = {union | added: (*classes, added) for union, classes in unions.items() for added in sets}
        bits = (np.array(list(unions))[:, None] >> np.arange(graph.n)) & 1
        self.best = np.full(graph.n, UNCOLORED)
        for color, members in enumerate(list(unions.values())[np.argmax(bits @ graph.weights)]):
            self.best[(members >> np.arange(graph.n)) & 1 == 1] = color

    def bounds(self):
        return self.graph.value(self.best), self.graph.value(self.best)

    def colors(self):
        return self.best

    def proof(self):
        return iter(())

    def records(self):
        yield PlanRecord(PIECE, {})


def check(plan, graph, k):
    optimum = brute_force(graph, k)
    assert plan.bounds() == (optimum, optimum)
    assert graph.is_proper(plan.colors(), k)
    assert graph.value(plan.colors()) == optimum


@pytest.mark.parametrize("rules", COMBINATIONS, ids="+".join)
def test_rules_alone_and_combined_against_brute_force(rules):
    used = set()
    for seed in range(24 if len(rules) == 2 else 84):
        graph, k = small_graph(seed, weighted=seed % 2), 1 + seed // 2 % 3
        plan = Presolver(BruteForce, lambda plan: True, lambda: False, frozenset(rules)).reduce(
            Problem(graph, k)
        )
        check(plan, graph, k)
        check(rebuild_plan(Problem(graph, k), plan.records(), BruteForce), graph, k)
        used.add(type(plan))
    assert used >= {RULES[rule] for rule in rules} or len(rules) > 1


class Offered(BruteForce):
    """It has nothing but the best coloring that it was offered."""

    def __init__(self, problem):
        self.problem, self.graph, self.best = problem, problem.graph, np.full(problem.graph.n, UNCOLORED)

    def offer(self, colors):
        assert self.problem.is_proper(colors)
        self.best = max(self.best, colors, key=self.graph.value)


@pytest.mark.parametrize("rule", sorted(set(PLAIN) - {"fold"}))
def test_a_start_passes_through_at_no_loss(rule):
    for seed in range(42):
        problem = Problem(small_graph(seed, weighted=seed % 2), 1 + seed // 2 % 3)
        start = np.full(problem.graph.n, UNCOLORED)
        color_in_order(problem, np.random.default_rng(seed).permutation(len(start)), start)
        plan = Presolver(Offered, lambda plan: False, lambda: False, frozenset([rule])).reduce(problem)
        plan.offer(start)
        assert problem.is_proper(plan.colors()) and problem.value(plan.colors()) >= problem.value(start)


def test_blocks_that_do_not_settle_stay_and_a_stop_can_come_at_any_moment():
    random = np.random.default_rng(0)
    for seed in range(300):
        graph = small_graph(seed, weighted=seed % 2, family="union" if seed % 5 == 0 else "glued")
        k, looks = 1 + seed % 3, itertools.count(-int(random.integers(30)))
        presolver = Presolver(
            BruteForce, lambda plan: random.random() < 0.7, lambda looks=looks: next(looks) > 0
        )
        check(presolver.reduce(Problem(graph, k)), graph, k)


def test_a_long_chain_of_blocks_is_solved_block_by_block():
    chain = nx.Graph()
    for first in range(0, 1200, 3):
        chain.add_edges_from(itertools.combinations(range(first, first + 4), 2))
    graph = from_networkx(chain)
    plan = Presolver(BruteForce, lambda plan: True, lambda: False).reduce(Problem(graph, 3))
    # One cut vertex hits two of the 400 cliques.
    assert plan.bounds() == (1001, 1001)
    assert graph.is_proper(plan.colors(), 3) and graph.value(plan.colors()) == 1001
