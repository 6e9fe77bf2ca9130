from pathlib import Path

import numpy as np
import pytest

import mkcs_exact
from mkcs_exact.algorithms.sdp.blocks import solve_blocks
from mkcs_exact.model.problem import Problem
from mkcs_exact.proof import steps
from mkcs_exact.proof.checker.leaves import check_theta
from mkcs_exact.proof.checker.position import Position
from mkcs_exact.proof.checker.steps import Refusal
from tests.oracle import small_graph

STORED = Path(__file__).parent / "version3"


def test_the_stored_proof_for_a_paley_graph_whose_theta3_exceeds_10():
    verification = mkcs_exact.verify(STORED / "theta-rounded.col", STORED / "theta-rounded.gz")
    assert verification.proved and verification.upper_bound == 9


@pytest.mark.parametrize("seed", range(8))
def test_the_checker_accepts_the_whole_bound_and_nothing_lower(seed):
    graph, k = small_graph(seed, weighted=seed % 2 == 1), 2 + seed % 3
    rest = np.arange(1, graph.n)
    blocks = [(np.setdiff1d(rest, graph.neighbors(0)), 1), (rest, k - 1)]
    result = solve_blocks(graph.matrix(), graph.weights, blocks, solver="scs", max_iterations=26, stop=bool)

    def check(bound):
        node = Position(Problem(graph, k), int(graph.weights[0]) + bound + 1)
        with node.deciding(0, 0):
            check_theta(node, steps.theta(result.scale, result.factors))

    check(result.whole)
    with pytest.raises(Refusal):
        check(result.whole - 1)
