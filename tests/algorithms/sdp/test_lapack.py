import numpy as np
import pytest

from mkcs_exact.algorithms.sdp.lapack import all_eigenpairs, eigenpairs_between


@pytest.mark.parametrize("real", [np.float32, np.float64])
@pytest.mark.parametrize("n", [1, 2, 40])
def test_eigenpairs_agree_with_numpy_and_leave_the_matrix_alone(n, real):
    half = np.random.default_rng(n).normal(size=(n, n))
    matrix = (half + half.T).astype(real)
    before, spectrum = matrix.copy(), np.linalg.eigvalsh(matrix)
    for (values, vectors), expected in [
        (all_eigenpairs(matrix), spectrum),
        (eigenpairs_between(matrix, 0, 99), spectrum[spectrum > 0]),
        (eigenpairs_between(matrix, 98, 99), spectrum[:0]),
    ]:
        assert values.dtype == vectors.dtype == real
        assert values == pytest.approx(expected, abs=1e-3)
        assert np.allclose(matrix @ vectors, vectors * values, atol=1e-3)
        assert np.allclose(vectors.T @ vectors, np.eye(len(values)), atol=1e-3)
    assert np.array_equal(matrix, before)
