import itertools
import math
from fractions import Fraction

import numpy as np
import pytest

from mkcs_exact.algorithms.sdp.blocks import BlockSolve, solve_blocks
from mkcs_exact.algorithms.sdp.exact import whole_bound
from mkcs_exact.model.graph import Graph
from tests.algorithms.sdp.readable import theta3_problem
from tests.oracle import small_graph, stable_subsets, subset_weights

both_solvers = pytest.mark.parametrize("solver", ["scs", "admm"])


def run(graph, blocks, solver, max_iterations=5000, stop=lambda: False, **options):
    return solve_blocks(
        graph.matrix(),
        graph.weights,
        blocks,
        solver=solver,
        max_iterations=max_iterations,
        stop=stop,
        **options,
    )


def random_blocks(graph, seed):
    rng = np.random.default_rng(seed)
    opened = [(np.flatnonzero(rng.random(graph.n) < rng.random()), 1) for _ in range(seed % 3)]
    return [*opened, (np.flatnonzero(rng.random(graph.n) < 0.9), 1 + seed % 2)]


def best_cover(graph, blocks):
    stable = np.flatnonzero(stable_subsets(graph))
    unions = np.zeros(1, dtype=np.int64)
    for vertices, multiplicity in blocks:
        inside = np.unique(stable & int((1 << vertices).sum()))
        for _ in range(multiplicity):
            unions = np.unique(unions[:, None] | inside)
    return int(subset_weights(graph.weights)[unions].max())


def formula(graph, blocks, factors, scale):
    """The certificate's bound, in Python's unbounded integers."""
    adjacency, total, gains = graph.matrix(), 0, {}
    for (vertices, multiplicity), factor in zip(blocks, factors, strict=True):
        assert factor.dtype == np.int64 and len(factor) == 1 + len(vertices)
        Q = factor.astype(object) @ factor.astype(object).T
        total += multiplicity * Q[0, 0]
        for a, u in enumerate(vertices, 1):
            for b, v in enumerate(vertices, 1):
                gain = Q[a, b] + (scale * int(graph.weights[u]) + 2 * Q[0, a] if u == v else 0)
                gains[u, v] = max(gains.get((u, v), 0), 0 if adjacency[u, v] else gain)
    total += sum(gains.values())
    assert total < 2**63
    return Fraction(total, scale)


@both_solvers
@pytest.mark.parametrize("iterations", [0, 1, 3, 12, 60])
def test_the_bound_is_valid_however_early_the_solver_stops(solver, iterations):
    for seed in range(14):
        graph = small_graph(seed, weighted=seed % 2 == 0)
        blocks = random_blocks(graph, seed)
        result = run(graph, blocks, solver, iterations)
        assert result.iterations <= iterations
        assert result.bound == formula(graph, blocks, result.factors, result.scale)
        assert result.bound >= result.whole >= best_cover(graph, blocks)


@both_solvers
@pytest.mark.parametrize("seed", range(5))
def test_the_root_agrees_with_cvxpy(solver, seed):
    graph = small_graph(seed, weighted=seed % 2 == 1)
    expected = theta3_problem(graph.matrix(), graph.weights, 2).solve(solver="CLARABEL")
    result = run(graph, [(np.arange(graph.n), 2)], solver)
    assert result.finished
    assert expected * (1 - 1e-6) <= result.bound <= expected * (1 + 3e-4)
    assert 2 * graph.weights @ result.values[0] == pytest.approx(expected, rel=1e-3)


@both_solvers
def test_a_block_of_three_colors_equals_three_blocks_of_one(solver):
    graph = small_graph(7, weighted=True)
    everything = np.arange(graph.n)
    together, apart = run(graph, [(everything, 3)], solver), run(graph, [(everything, 1)] * 3, solver)
    assert float(apart.bound) == pytest.approx(float(together.bound), rel=3e-4)


@both_solvers
@pytest.mark.parametrize("weights", [[2 * 10**14] * 5, [10**15 - 4, 1, 1, 1, 1]])
def test_huge_weights(solver, weights):
    graph = Graph.from_edges(5, [(v, (v + 1) % 5) for v in range(5)], weights)
    blocks = [(np.arange(5), 1)]
    result = run(graph, blocks, solver)
    assert result.bound == formula(graph, blocks, result.factors, result.scale)
    assert best_cover(graph, blocks) <= result.bound <= max(weights[0], 5**0.5 * weights[1]) * 1.001


def root_and_child(solver):
    rng = np.random.default_rng(0)
    graph = Graph.from_edges(30, rng.integers(30, size=(260, 2)))
    root = run(graph, [(np.arange(30), 3)], solver)
    rest = np.arange(1, 30)
    return graph, root, [(np.setdiff1d(rest, graph.neighbors(0)), 1), (rest, 2)]


@both_solvers
def test_a_warm_start_reaches_the_same_bound_and_resumes_where_it_ended(solver):
    graph, root, child = root_and_child(solver)
    cold, warm = run(graph, child, solver), run(graph, child, solver, warm=root.warm, parents=[0, 0])
    assert float(warm.bound) == pytest.approx(float(cold.bound), rel=3e-4)
    resumed = run(graph, child, solver, 5, warm=warm.warm)
    assert resumed.bound < cold.bound * Fraction(101, 100) < run(graph, child, solver, 5).bound


@both_solvers
def test_a_target_ends_the_solve_early_from_either_side(solver):
    graph, root, _ = root_and_child(solver)
    blocks = [(np.arange(30), 3)]
    above = run(graph, blocks, solver, target=int(root.bound) + 2)
    below = run(graph, blocks, solver, target=int(root.bound) - 3)
    assert above.finished and above.whole < int(root.bound) + 2
    assert below.finished and below.bound >= root.bound * Fraction(999, 1000)
    assert above.iterations < root.iterations and below.iterations <= root.iterations


@both_solvers
def test_stopping_and_empty_blocks(solver):
    graph = small_graph(0)
    stopped = run(graph, [(np.arange(graph.n), 2)], solver, stop=lambda: True)
    assert (stopped.bound, stopped.iterations, stopped.finished) == (graph.n, 0, False)
    nothing = np.zeros(0, dtype=np.int64)
    assert run(graph, [], solver).bound == run(graph, [(nothing, 2)], solver).bound == 0
    assert 1 <= run(graph, [(nothing, 1), (np.array([3]), 2)], solver).bound < 1.001


def test_the_whole_bound_is_the_most_that_the_surplus_can_buy():
    rng = np.random.default_rng(0)
    for _ in range(150):
        corners = [Fraction(int(quarters), 4) for quarters in rng.integers(12, size=rng.integers(1, 4))]
        multiplicities, quarters = rng.integers(1, 3, len(corners)).tolist(), int(rng.integers(7))
        colors = np.repeat(corners, multiplicities)
        best = max(
            sum(math.floor(corner + Fraction(takers.count(color), 4)) for color, corner in enumerate(colors))
            for takers in itertools.combinations_with_replacement(range(len(colors)), quarters)
        )
        assert whole_bound(corners, multiplicities, Fraction(quarters, 4)) == best


@both_solvers
def test_each_color_of_a_paley_graph_is_rounded_down(solver):
    squares = {x * x % 13 for x in range(1, 13)}
    graph = Graph.from_edges(13, [(v, (v + step) % 13) for v in range(13) for step in squares])
    result = run(graph, [(np.arange(13), 3)], solver)
    assert float(result.bound) == pytest.approx(3 * 13**0.5, rel=1e-3) and result.whole == 9


def larger_graph():
    rng = np.random.default_rng(1)
    return Graph.from_edges(45, rng.integers(45, size=(500, 2)), rng.integers(100, 200, 45))


@both_solvers
def test_a_solve_loses_nothing_by_its_pauses(solver):
    graph, blocks = larger_graph(), [(np.arange(45), 3)]
    at_once = run(graph, blocks, solver)
    solve = BlockSolve(graph.matrix(), graph.weights, blocks, solver)
    turns = [solve.advance(1, 5000, None, False, bool)]
    while not turns[-1].finished:
        turns.append(solve.advance(1, 5000, None, False, bool))
    wholes = [turn.whole for turn in turns]
    assert len(set(wholes)) > 2 and wholes == sorted(wholes, reverse=True)
    assert (sum(turn.iterations for turn in turns), wholes[-1]) == (at_once.iterations, at_once.whole)
    assert all(turn.bound == formula(graph, blocks, turn.factors, turn.scale) for turn in turns[::30])


def test_the_iteration_for_whole_graphs_agrees_with_scs_and_resumes_from_its_matrices():
    graph, blocks = larger_graph(), [(np.arange(45), 3)]
    admm, scs = run(graph, blocks, "admm"), run(graph, blocks, "scs")
    assert float(admm.bound) == pytest.approx(float(scs.bound), rel=1e-3)
    for solver in ("admm", "scs"):
        assert run(graph, blocks, solver, 10, warm=admm.warm).bound < admm.bound * Fraction(1005, 1000)


def test_a_solve_that_is_restarted_for_each_short_turn_still_gets_a_bound():
    graph, blocks, warm = larger_graph(), [(np.arange(45), 3)], None
    for _ in range(6):
        turn = BlockSolve(graph.matrix(), graph.weights, blocks, "admm", warm).advance(
            1, 5000, None, True, bool
        )
        warm = turn.warm
    assert turn.bound < run(graph, blocks, "admm").bound * Fraction(105, 100)
