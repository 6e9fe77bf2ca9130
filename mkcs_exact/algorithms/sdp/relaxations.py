"""The relaxations of Kuryatnikova, Sotirov and Vera, "The maximum k-colorable subgraph problem and
related problems". Every matrix variable is entrywise nonnegative unless it says otherwise."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from mkcs_exact.algorithms.sdp.affine import ABSENT, Affine, bordered
from mkcs_exact.algorithms.sdp.model import Model
from mkcs_exact.algorithms.sdp.program import Program
from mkcs_exact.model.graph import Ints, Mask

# I − Z ⪰ 0 is mostly slack, and at full weight it would only hold ADMM back.
CEILING_WEIGHT = 0.1


def theta(adjacency: Mask, k: int, nonnegative: bool) -> Program:
    """ϑ_k, or with Z ≥ 0, ϑ'_k:  max ⟨J, Z⟩  with  Z = 0 on edges,  tr Z = k,  0 ⪯ Z ⪯ I."""
    n = len(adjacency)
    model = Model()
    Z = model.symmetric(zero=adjacency, nonnegative=nonnegative)
    model.zero(Z.diagonal()[None, :] - k * np.eye(1, n, dtype=np.int64))
    model.semidefinite(Z, np.arange(n))
    model.semidefinite(np.eye(n, dtype=np.int64) - Z, np.arange(n), CEILING_WEIGHT)
    return model.maximize((np.ones((n, n), dtype=np.int64), Z))


def theta3(adjacency: Mask, weights: Ints, blocks: Sequence[tuple[Ints, int]]) -> Program:
    """θ³ with a matrix for each block of m interchangeable colors; the paper's has one block, of k:

    max Σ ⟨weights, diag Z⟩  with  Z = 0 on edges,  [[m, diag Zᵀ], [diag Z, Z]] ⪰ 0,  Σ diag Z ≤ 1.
    """
    model = Model()
    objective = []
    usage = np.full((len(weights), len(blocks)), ABSENT, dtype=np.int32)
    labeled = 0
    for b, (vertices, m) in enumerate(blocks):
        Z = model.symmetric(zero=adjacency[np.ix_(vertices, vertices)])
        model.semidefinite(bordered(m, Z.diagonal(), Z), labeled + np.arange(len(vertices) + 1), 1 / m)
        objective.append((weights[vertices], Z.diagonal()))
        usage[vertices, b] = Z.diagonal().terms[0][1]
        labeled += len(vertices) + 1
    shared = usage[shared_vertices(len(weights), blocks)]
    model.nonnegative(np.eye(1, len(blocks), dtype=np.int64) - Affine.of(shared))
    return model.maximize(*objective)


def shared_vertices(n: int, blocks: Sequence[tuple[Ints, int]]) -> Mask:
    """The vertices in two blocks or more: θ³ has one row for each."""
    return np.bincount(np.concatenate([vertices for vertices, _ in blocks]), minlength=n) > 1


def vector_lifting(adjacency: Mask, weights: Ints, k: int, products: bool) -> tuple[Program, Affine, Affine]:
    """θ², or with the products of the one-color constraints, θ¹. Also returns Z and X."""
    n = len(adjacency)
    model = Model()
    Z = model.symmetric(zero=adjacency)
    # With one color there is no pair of colors, and so no X.
    X = model.symmetric(zero=np.eye(n, dtype=bool) | (k == 1))
    both = Z + (k - 1) * X
    if k > 1:
        model.semidefinite(Z - X, np.arange(n) + 1, k - 1)
    model.semidefinite(bordered(1, Z.diagonal(), both), np.arange(n + 1))
    if products:
        i, j = np.triu_indices(n, 1)
        model.nonnegative(1 - Z[i, i] - Z[j, j] + both[i, j])
        model.nonnegative(Z[i, i] - both[i, j])
        model.nonnegative(Z[j, j] - both[i, j])
    return model.maximize((weights, Z.diagonal())), Z, X


def max_k_cut(adjacency: Mask, k: int) -> Program:
    """max ½⟨L, Z⟩  with  diag Z = 1,  Z − J/k ⪰ 0."""
    n = len(adjacency)
    model = Model()
    Z = model.symmetric(zero=np.eye(n, dtype=bool)) + np.eye(n, dtype=np.int64)
    model.semidefinite(k * Z - 1, np.arange(n))
    # With a diagonal of ones, ½⟨L, Z⟩ is the sum of 1 − Z_ij over the edges.
    edges = np.nonzero(np.triu(adjacency))
    return model.maximize((np.ones(len(edges[0]), dtype=np.int64), 1 - Z[edges]))


def equipartition(adjacency: Mask, k: int) -> Program:
    """The negative of  min ½⟨L, Z⟩  with  diag Z = 1,  Z e = (n/k) e,  Z − J/k ⪰ 0."""
    n = len(adjacency)
    model = Model()
    Z = model.symmetric(zero=np.eye(n, dtype=bool)) + np.eye(n, dtype=np.int64)
    model.zero(Z - (n // k) * np.eye(n, dtype=np.int64))
    # Given the row sums, this is the same as Z − J/k ⪰ 0, and unlike it has an interior point.
    model.semidefinite(Z, np.arange(n))
    edges = np.nonzero(np.triu(adjacency))
    return model.maximize((np.ones(len(edges[0]), dtype=np.int64), Z[edges] - 1))
