"""θ³ in CVXPY: the plain statement that the assembled matrices are tested against."""

from __future__ import annotations

import cvxpy as cp
import numpy as np

from mkcs_exact.model.graph import Ints, Mask


def theta3_problem(adjacency: Mask, weights: Ints, k: int) -> cp.Problem:
    n = len(weights)
    Z = cp.Variable((n, n), symmetric=True)
    z = cp.reshape(cp.diag(Z), (n, 1), order="F")
    constraints = [
        cp.multiply(adjacency, Z) == 0,
        z <= 1,
        Z >= 0,
        cp.bmat([[np.full((1, 1), k), z.T], [z, Z]]) >> 0,
    ]
    return cp.Problem(cp.Maximize(weights @ z), constraints)
