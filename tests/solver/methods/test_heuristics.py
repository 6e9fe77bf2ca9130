"""Annealing, edge weighting and the two searches of balls, each by itself."""

import networkx as nx
import numpy as np
import pytest

from mkcs_exact.algorithms.heuristics.crossover import crossover
from mkcs_exact.algorithms.heuristics.greedy import color_in_order, peel_stable_sets
from mkcs_exact.algorithms.ranks.ascent import POINT
from mkcs_exact.model.graph import Graph
from mkcs_exact.model.node import Node
from mkcs_exact.model.problem import Problem
from mkcs_exact.solver.methods.annealing import Annealing
from mkcs_exact.solver.methods.weighting import BallSearch, EdgeWeighting
from mkcs_exact.solver.search.explore import explore
from mkcs_exact.solver.search.task import Incumbent, Settings, Task
from tests.oracle import from_networkx, small_graph
from tests.with_constraints import mixed_problem, optimal_sets

HEURISTICS = [Annealing, EdgeWeighting, BallSearch]


def found_by(method, problem, work):
    """The incumbent refuses a coloring that is not proper."""
    incumbent = Incumbent(problem, peel_stable_sets(problem))
    task = Task(incumbent, 1, work, lambda: False)
    explore(method(problem, Settings(), {}), [Node.root(problem)], task)
    return incumbent.value


@pytest.mark.parametrize("method", HEURISTICS)
def test_most_small_problems_get_their_optimum(method):
    hits = 0
    for seed in range(60):
        problem = mixed_problem(seed) if seed % 2 else Problem(small_graph(seed, seed % 3 == 0), 1 + seed % 3)
        hits += found_by(method, problem, 5000) == (optimal_sets(problem)[0] or 0)
    assert hits >= 54


@pytest.mark.parametrize("method", HEURISTICS)
def test_a_large_graph_improves_on_greedy(method):
    problem = Problem(from_networkx(nx.gnm_random_graph(3000, 15_000, seed=1)), 3)
    assert found_by(method, problem, 100_000) > 1.03 * problem.value(peel_stable_sets(problem))


def test_balls_take_up_only_what_the_relaxation_keeps():
    stars = Graph.from_edges(300, [(v - v % 3, v) for v in range(300)], np.tile([5, 3, 3], 100))
    problem, is_leaf = Problem(stars, 1), np.arange(300) % 3 > 0
    start = np.where(is_leaf, -1, 0)
    for point, value in ((~is_leaf, 500), (is_leaf, 600)):
        incumbent = Incumbent(problem, start)
        search = BallSearch(problem, Settings(), {POINT: 1.0 * point})
        explore(search, [Node.root(problem)], Task(incumbent, 1, 20_000, lambda: False))
        assert incumbent.value == value


def test_weighting_walks_on_what_the_relaxation_keeps_and_then_on_all():
    problem = Problem(from_networkx(nx.gnp_random_graph(300, 0.1, seed=1)), 2)
    is_kept = np.arange(300) < 200
    incumbent = Incumbent(problem, np.full(300, -1))
    search = EdgeWeighting(problem, Settings(), {POINT: 1.0 * is_kept})
    explore(search, [Node.root(problem)], Task(incumbent, 1, 5000, lambda: False))
    assert incumbent.value > 60 and (incumbent.colors[~is_kept] >= 0).sum() < 12
    explore(search, [Node.root(problem)], Task(incumbent, 2, 300_000, lambda: False))
    assert (incumbent.colors[~is_kept] >= 0).sum() > 20


def test_annealing_finds_a_hidden_coloring():
    pairs = np.random.default_rng(0).integers(4000, size=(36_000, 2))
    graph = Graph.from_edges(4000, pairs[pairs[:, 0] % 3 != pairs[:, 1] % 3])
    assert found_by(Annealing, Problem(graph, 3), 600_000) > 0.98 * graph.n


def test_a_crossover_is_proper_and_as_good_as_both_parents():
    better = 0
    for seed in range(100):
        problem, parents = mixed_problem(seed), []
        for order in np.random.default_rng(seed).random((2, problem.graph.n)).argsort():
            parents.append(np.full(problem.graph.n, -1))
            color_in_order(problem, order, parents[-1])
        child, best = crossover(problem, *parents), max(map(problem.value, parents))
        assert problem.is_proper(child) and problem.value(child) >= best
        better += problem.value(child) > best
    assert better
