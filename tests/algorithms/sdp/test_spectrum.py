import numpy as np
import pytest

from mkcs_exact.algorithms.sdp.spectrum import Projector


def negative_part(matrix):
    values, vectors = np.linalg.eigh(matrix)
    return vectors * np.minimum(values, 0) @ vectors.T


@pytest.mark.parametrize("negatives", [0, 2, 15, 38, 40])
def test_full_partial_and_linearized_projections(negatives):
    rng = np.random.default_rng(negatives)
    basis, noise = np.linalg.qr(rng.normal(size=(40, 40)))[0], rng.normal(size=(40, 40))
    matrix = basis * (rng.uniform(1, 5, 40) * np.where(np.arange(40) < negatives, -1, 1)) @ basis.T
    moved = matrix + 1e-4 * (noise + noise.T)
    projector = Projector(40)
    assert np.allclose(projector.exact(matrix, keep_basis=True), negative_part(matrix), atol=1e-12)
    assert np.allclose(projector.nearby(moved), negative_part(moved), rtol=0, atol=1e-6)
    # A rank that is nothing like the last one must not matter.
    for other in (moved, -moved):
        assert np.allclose(projector.exact(other, keep_basis=False), negative_part(other), atol=1e-12)
