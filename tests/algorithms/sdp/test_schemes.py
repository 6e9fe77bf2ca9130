from fractions import Fraction

import numpy as np
import pytest
from scipy.optimize import linprog

from mkcs_exact.algorithms.sdp.scheme_bounds import SCHEME_RELAXATIONS, scheme_bound
from mkcs_exact.algorithms.sdp.schemes import scheme_of
from mkcs_exact.algorithms.sdp.simplex import maximize
from mkcs_exact.inputs.loading import load
from mkcs_exact.relax import upper_bound


@pytest.mark.parametrize("seed", range(20))
def test_the_exact_simplex_agrees_with_highs(seed):
    rng = np.random.default_rng(seed)
    matrix = np.vstack([rng.integers(-4, 7, size=(8, 6)), -np.ones(6, dtype=int)])
    constants, objective = rng.integers(0, 3, size=9) + (np.arange(9) == 8), rng.integers(-2, 6, size=6)
    value = maximize(objective.tolist(), list(zip(constants.tolist(), matrix.tolist(), strict=True)), bool)
    assert float(value) == pytest.approx(-linprog(-objective, -matrix, constants).fun)


@pytest.mark.parametrize(
    ("name", "complement", "k"),
    [
        ("johnson:5,2,0", False, 2),
        ("johnson:7,4,2", False, 3),
        ("johnson:7,3,0", False, 2),
        ("johnson:6,2,0", True, 1),
        ("hamming:3,3,2", False, 3),
        ("hamming:5,2,4", False, 3),
        ("hamming-upto:5,2,2", False, 4),
    ],
)
def test_the_scheme_and_the_general_code_agree(name, complement, k):
    built = load(name, complement=complement)
    for relaxation in SCHEME_RELAXATIONS:
        exact = upper_bound(name, k, relaxation, complement=complement).bound
        assert exact * (1 - 1e-12) <= upper_bound(built, k, relaxation).bound <= exact * (1 + 2e-4)


def test_values_are_exact():
    kneser, upto = scheme_of("johnson", 14, 5, 0), scheme_of("hamming-upto", 12, 2, 7)
    assert scheme_bound("theta1", kneser, 2, bool) == (1386, True)
    assert scheme_bound("theta2", kneser, 2, bool) == (1430, True)
    assert scheme_bound("theta", upto, 531, bool) == (Fraction(12272, 3), True)


def test_the_golay_code_meets_the_bound_on_sixteen_million_vertices():
    assert scheme_bound("theta1", scheme_of("hamming-upto", 24, 2, 7), 3, bool) == (3 * 4096, True)


def test_a_stopped_solve_falls_back_on_the_vertex_count():
    assert scheme_bound("theta1", scheme_of("johnson", 14, 5, 0), 2, lambda: True) == (2002, False)
