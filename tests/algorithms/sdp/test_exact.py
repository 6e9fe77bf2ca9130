import numpy as np
import pytest

from mkcs_exact.algorithms.sdp.exact import exact_bound, exact_sum, gram
from mkcs_exact.algorithms.sdp.repair import Dual
from mkcs_exact.algorithms.sdp.root import build
from tests.oracle import brute_force, small_graph


def test_gram_is_exact_up_to_the_largest_rows():
    factor = np.random.default_rng(0).integers(-(2**28), 2**28, size=(20, 64))
    factor[0], factor[1] = 0, -1
    factor[0, 0] = 1 - 2**31
    assert (gram(factor) == factor.astype(object) @ factor.astype(object).T).all()


def test_a_sum_does_not_wrap_around():
    values = [2**63 - 1, 2**63 - 1, -5, -(2**63), 2**62]
    assert exact_sum(np.array(values)) == sum(values)


@pytest.mark.parametrize("relaxation", ["theta", "theta3", "theta1"])
@pytest.mark.parametrize("size", [1e-9, 1.0, 1e9, 1e17, 1e30, float("nan")])
def test_any_dual_at_all_gives_a_true_bound(relaxation, size):
    graph, rng = small_graph(0), np.random.default_rng(0)
    program = build(relaxation, graph, 2)
    for shift in (0, 10):
        matrices = rng.normal(size=len(program.copies)) + shift * (program.copies == 1)
        dual = Dual(size * matrices, size * rng.normal(size=len(program.row_constant)), 0.0)
        assert exact_bound(program, dual) >= brute_force(graph, 2)
