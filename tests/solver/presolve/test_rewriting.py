import json

import networkx as nx
import numpy as np
import pytest

from mkcs_exact.algorithms.heuristics.greedy import color_in_order
from mkcs_exact.model.graph import UNCOLORED, Graph
from mkcs_exact.model.problem import Problem
from mkcs_exact.proof.checker.rewriting import rewritten
from mkcs_exact.solver.presolve.plan import Plan, Reducer
from mkcs_exact.solver.presolve.separators.rule import Separators
from mkcs_exact.solver.presolve.stable.rule import Struction


class Held(Plan):
    """It has the coloring that it was last offered."""

    def __init__(self, problem):
        self.problem, self.held = problem, np.full(problem.graph.n, UNCOLORED)

    def bounds(self):
        return self.problem.value(self.held), self.problem.graph.total_weight

    def colors(self):
        return self.held

    def offer(self, colors):
        assert self.problem.is_proper(colors)
        self.held = colors

    def proof(self):
        return iter(())

    records = proof


def applied(rule, graph, k, stop=lambda: False):
    rests = []
    plan = rule.apply(
        Problem(graph, k), Reducer(lambda p: rests.append(Held(p)) or rests[0], None, stop, Held)
    )
    return plan, rests and rests[0]


def random_coloring(problem, random):
    colors = np.full(problem.graph.n, UNCOLORED)
    color_in_order(problem, random.permutation(problem.graph.n)[random.integers(3) :].copy(), colors)
    return colors


def with_gadgets(seed, k):
    """A random core, with small random parts that hang on up to three earlier vertices."""
    random = np.random.default_rng(seed)
    n = int(random.integers(15, 60))
    edges = random.integers(n, size=(int(n * random.uniform(1.2, 2.5) * k), 2)).tolist()
    for _ in range(random.integers(25)):
        size, border = int(random.integers(1, 3 + 2 * k)), random.choice(n, random.integers(1, 4))
        members = np.append(border, np.arange(n, n + size))
        edges += random.choice(members, size=(int(size * (k + 1) * random.uniform(0.5, 1.3)), 2)).tolist()
        n += size
    return Graph.from_edges(n, edges, random.integers(1, [2, 4, 100, 10**12][seed % 4], n))


@pytest.mark.parametrize(("rule", "k"), [(Struction, 1), *((Separators, k) for k in (1, 2, 3))])
def test_the_checker_follows_the_moves_and_colorings_pass_both_ways_at_no_loss(rule, k):
    """Together these show that the optimum is kept: the checker bounds it, and the way back reaches it."""
    kinds = set()
    for seed in range(80):
        graph, random = with_gadgets(seed, k), np.random.default_rng(seed)
        plan, rest = applied(rule, graph, k)
        if plan is None:
            continue
        moves, gain = json.loads(json.dumps(next(plan.proof())["moves"])), plan.bounds()[0]
        kinds |= {move[0] for move in moves}
        checked_gain, checked = rewritten(graph, k, moves)
        assert (checked_gain, Problem(checked, k).fingerprint()) == (gain, rest.problem.fingerprint())
        for _ in range(3):
            rest.offer(random_coloring(rest.problem, random))
            assert graph.is_proper(plan.colors(), k) and graph.value(plan.colors()) >= plan.bounds()[0]
            plan.offer(start := random_coloring(Problem(graph, k), random))
            assert plan.bounds()[0] >= graph.value(start)
    assert kinds == ({"struction", "unconfined", "twin"} if rule is Struction else {"peel", "replace"})


def drawn_out(network, lengths):
    drawn = nx.empty_graph(len(network))
    for (one, other), inner in zip(network.edges, lengths, strict=False):
        nx.add_path(drawn, [one, *range(len(drawn), len(drawn) + inner), other])
    order = np.random.default_rng(0).permutation(len(drawn))
    return Graph.from_edges(len(drawn), order[np.array(drawn.edges)])


@pytest.mark.parametrize(("rule", "k"), [(Struction, 1), (Separators, 2)])
def test_edges_that_are_drawn_out_into_odd_paths_come_back(rule, k):
    core = nx.random_regular_graph(12, 60, seed=1)
    _, rest = applied(rule, drawn_out(core, 2 * np.random.default_rng(0).integers(12, size=360)), k)
    assert (rest.problem.graph.degrees == 12).all() and rest.problem.graph.total_weight == 60
