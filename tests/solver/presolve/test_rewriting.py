import importlib
import itertools
import json
from collections import Counter
from unittest import mock

import networkx as nx
import numpy as np
import pytest

from mkcs_exact import all_optima, solve, verify
from mkcs_exact.algorithms.heuristics.greedy import color_in_order
from mkcs_exact.model.graph import UNCOLORED, Graph
from mkcs_exact.model.instance import Instance
from mkcs_exact.model.problem import Problem
from mkcs_exact.proof.checker.rewriting import rewritten
from mkcs_exact.proof.checker.steps import Refusal
from mkcs_exact.solver.presolve import draft, effort
from mkcs_exact.solver.presolve.plan import Plan, Reducer
from mkcs_exact.solver.presolve.separators.rule import Separators
from mkcs_exact.solver.presolve.stable.crown import Crown
from mkcs_exact.solver.presolve.stable.rule import Struction
from tests.oracle import brute_force, from_networkx, small_graph
from tests.with_constraints import optimal_sets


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
    for (one, other), inner in zip(network.edges(), lengths, strict=False):
        nx.add_path(drawn, [one, *range(len(drawn), len(drawn) + inner), other])
    order = np.random.default_rng(0).permutation(len(drawn))
    return Graph.from_edges(len(drawn), order[np.array(drawn.edges)])


@pytest.mark.parametrize(("rule", "k"), [(Struction, 1), (Separators, 2)])
def test_edges_that_are_drawn_out_into_odd_paths_come_back(rule, k):
    core = nx.random_regular_graph(12, 60, seed=1)
    _, rest = applied(rule, drawn_out(core, 2 * np.random.default_rng(0).integers(12, size=360)), k)
    assert (rest.problem.graph.degrees == 12).all() and rest.problem.graph.total_weight == 60


def mutated(value, random):
    """One number changed, or one entry lost."""
    if not isinstance(value, list):
        return value + int(random.choice([-2, -1, 1, 2])) if isinstance(value, int) else value
    if not value:
        return value
    place = int(random.integers(len(value)))
    changed = [] if random.random() < 0.25 else [mutated(value[place], random)]
    return value[:place] + changed + value[place + 1 :]


@pytest.mark.parametrize(("rule", "k"), [(Struction, 1), (Separators, 1), (Separators, 2)])
def test_no_changed_move_lowers_the_bound_below_the_optimum(rule, k):
    random, outcomes = np.random.default_rng(k), Counter()
    for seed in range(40):
        graph = small_graph(seed, weighted=seed % 2)
        plan, _ = applied(rule, graph, k)
        moves, optimum = next(plan.proof())["moves"] if plan else [], brute_force(graph, k)
        for end in random.integers(len(moves), size=10) if moves else ():
            try:
                gain, rest = rewritten(graph, k, [*moves[:end], mutated(moves[end], random)])
            except Refusal:
                outcomes["refused"] += 1
            else:
                outcomes["accepted"] += 1
                assert gain + (brute_force(rest, k) if rest.n else 0) >= optimum
    assert min(outcomes["refused"], outcomes["accepted"]) > 10


@pytest.mark.parametrize(("rule", "k"), [(Struction, 1), (Separators, 2)])
def test_a_stop_keeps_the_moves_so_far_and_short_arrays_are_replaced(rule, k):
    graph, looks = with_gadgets(2, k), itertools.count(-2 if k == 1 else -60)
    whole = applied(rule, graph, k)[1].problem
    with mock.patch.object(effort, "_STEPS_BETWEEN_PAUSES", 300):
        plan, rest = applied(rule, graph, k, stop=lambda: next(looks) > 0)
    assert whole.graph.n < rest.problem.graph.n < graph.n
    assert rewritten(graph, k, next(plan.proof())["moves"])[1].n == rest.problem.graph.n

    empty_draft = draft._empty_draft
    with mock.patch.object(draft, "_empty_draft", lambda graph, spare: empty_draft(graph, spare // 100)):
        assert applied(rule, graph, k)[1].problem.fingerprint() == whole.fingerprint()


@pytest.mark.parametrize("k", [1, 2])
def test_hubs_take_linear_work(k):
    """Two hubs share paths of every short length."""

    def steps(paths):
        network = nx.MultiGraph([(0, 1)] * paths)
        graph = drawn_out(network, 1 + np.arange(paths) % 4)
        rule, drafts = Struction if k == 1 else Separators, []
        module = importlib.import_module(rule.__module__)
        with mock.patch.object(module, "outcome", lambda done: drafts.append(done) or draft.outcome(done)):
            assert applied(rule, graph, k)[1].problem.graph.n < 10
        return drafts[0].counts[draft.STEPS]

    assert steps(4000) < 5 * steps(1000)


@pytest.mark.parametrize("seed", range(6))
def test_a_crown_solves_a_bipartite_graph(seed, tmp_path):
    network = nx.bipartite.random_graph(60, 60, 0.08, seed) if seed % 3 else nx.grid_2d_graph(8, 8)
    weights = np.random.default_rng(seed).integers(1, [2, 10**12][seed % 2], len(network))
    graph = from_networkx(nx.convert_node_labels_to_integers(network), weights)
    plan, rest = applied(Crown, graph, 1)
    assert rest.problem.graph.n == 0 and graph.is_proper(plan.colors(), 1)
    instance = Instance(graph, range(graph.n))
    assert solve(instance, 1, workers=1, certificate=tmp_path / "proof.gz").value == graph.value(
        plan.colors()
    )
    assert verify(instance, tmp_path / "proof.gz").optimal


@pytest.mark.parametrize("k", [1, 2])
def test_all_optima_lose_no_tie(k):
    # A path may be dropped in the place of its ends, and each is a different optimum.
    graph = drawn_out(nx.complete_graph(4), [2, 0, 2, 1, 0, 2])
    optima = list(all_optima(Instance(graph, range(graph.n)), k, workers=1))
    assert len(optima) == len(optimal_sets(Problem(graph, k))[1]) > 1
