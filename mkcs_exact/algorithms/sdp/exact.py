"""Bounds in integer arithmetic. A matrix L Lᵀ is semidefinite whatever L is, so rounding cannot hurt."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from mkcs_exact.algorithms.sdp.program import Program
from mkcs_exact.model.graph import Floats, Ints, Mask

if TYPE_CHECKING:
    from mkcs_exact.algorithms.sdp.repair import Dual

Blocks = Sequence[tuple[Ints, int]]
# Fractions prove a bound, and floats foretell it.
Real = TypeVar("Real", Fraction, float)

# Every integer formed from a rounded dual stays below this; the rest of int64 absorbs the rounding.
ROOM = 2.0**61
HALF_BITS = 16


@dataclass(frozen=True, eq=False)
class IntegerDual:
    """Cone b has the matrix `factors[b] @ factors[b].T / scale`; row r has `multipliers[r] / scale`."""

    factors: list[Ints]
    multipliers: Ints
    scale: int


def round_dual(program: Program, dual: Dual) -> IntegerDual:
    """Round as finely as int64 allows. A dual too wild for that becomes zero."""
    factors = [_cholesky(cone.unpack(dual.matrices)) for cone in program.cones]
    products = [
        (factor @ factor.T)[cone.triangle] for cone, factor in zip(program.cones, factors, strict=True)
    ]
    size = _largest_number(program, np.concatenate(products), dual.multipliers)
    if not size < ROOM:
        zeros = [np.zeros((cone.size, 1), dtype=np.int64) for cone in program.cones]
        return IntegerDual(zeros, np.zeros(len(dual.multipliers), dtype=np.int64), 1)
    root = int(np.sqrt(ROOM / size))
    rounded = [np.rint(root * factor).astype(np.int64) for factor in factors]
    return IntegerDual(rounded, np.rint(root**2 * dual.multipliers).astype(np.int64), root**2)


def gram(factor: Ints) -> Ints:
    """`factor @ factor.T`, exactly, for rows shorter than 2³¹.

    NumPy multiplies integers without BLAS. Split in halves of 16 bits, every product and partial sum
    is an integer below 2⁵³, which doubles hold exactly.
    """
    high = (factor >> HALF_BITS).astype(np.float64)
    low = (factor & ((1 << HALF_BITS) - 1)).astype(np.float64)
    mixed = (high @ low.T).astype(np.int64)
    upper = ((high @ high.T).astype(np.int64) << HALF_BITS) + mixed + mixed.T
    return (upper << HALF_BITS) + (low @ low.T).astype(np.int64)


def exact_sum(values: Ints) -> int:
    """The sum of fewer than 2³¹ values, which cannot wrap around."""
    return (int((values >> 32).sum()) << 32) + int((values & 0xFFFFFFFF).sum())


def exact_bound(program: Program, dual: Dual) -> Fraction:
    """The maximum over the box of the Lagrangian, which no feasible point exceeds."""
    rounded = round_dual(program, dual)
    packed = [
        gram(factor)[cone.triangle] for cone, factor in zip(program.cones, rounded.factors, strict=True)
    ]
    matrices = np.concatenate(packed) * program.copies.astype(np.int64)
    multipliers = rounded.multipliers
    multipliers[program.equalities :] = np.maximum(multipliers[program.equalities :], 0)
    costs = (
        rounded.scale * program.objective
        + program.cone_matrix.astype(np.int64).T @ matrices
        + program.row_matrix.astype(np.int64).T @ multipliers
    )
    total = exact_sum(program.cone_constant.astype(np.int64) * matrices)
    total += exact_sum(program.row_constant.astype(np.int64) * multipliers)
    total += exact_sum(costs * np.where(costs > 0, program.upper, program.lower).astype(np.int64))
    return program.offset + Fraction(total, rounded.scale)


def certified_bound(
    adjacency: Mask, weights: Ints, blocks: Blocks, factors: Sequence[Ints], scale: int
) -> Fraction:
    """With Q = L Lᵀ / scale for each block, and max over the blocks that hold the vertex or the pair:

    Σ m Q_00  +  Σ_v max(0, max (c_v + 2 Q_0v + Q_vv))  +  Σ_{i≠j, ij∉E} max(0, max Q_ij)

    It holds because each color class x has (1, x)ᵀ Q (1, x) ≥ 0.
    """
    corners, surplus = bound_terms(adjacency, weights, blocks, factors, scale)
    return surplus + sum(m * corner for (_, m), corner in zip(blocks, corners, strict=True))


def bound_terms(
    adjacency: Mask, weights: Ints, blocks: Blocks, factors: Sequence[Ints], scale: int
) -> tuple[list[Fraction], Fraction]:
    """Of `certified_bound`: each block's corner Q_00, and the surplus of the vertices and the pairs."""
    corners = []
    gains = np.zeros(adjacency.shape, dtype=np.int64)
    for (vertices, _), factor in zip(blocks, factors, strict=True):
        matrix = gram(factor)
        corners.append(Fraction(int(matrix[0, 0]), scale))
        inner = matrix[1:, 1:]
        inner[np.diag_indices(len(vertices))] += scale * weights[vertices] + 2 * matrix[0, 1:]
        square: Any = np.ix_(vertices, vertices) if len(vertices) < len(weights) else ...
        gains[square] = np.maximum(gains[square], inner)
    return corners, Fraction(exact_sum(gains[~adjacency]), scale)


def whole_bound(corners: Sequence[Real], multiplicities: Sequence[int], surplus: Real) -> int:
    """The bound, given that each color class has a whole weight.

    A class weighs at most its corner plus what it takes of the surplus. So the surplus does most if it
    first lifts the corners that are nearest to the next whole number.
    """
    total = 0
    for corner, colors in sorted(
        zip(corners, multiplicities, strict=True), key=lambda block: -(block[0] % 1)
    ):
        lack = math.floor(corner) + 1 - corner
        lifted = min(colors, math.floor(surplus / lack))
        total += colors * math.floor(corner) + lifted
        surplus -= lifted * lack
    return total + max(0, math.floor(surplus))


def _cholesky(matrix: Floats) -> Floats:
    """A factor of the matrix, or of its leading part if the rest is not positive definite."""
    from scipy.linalg import lapack

    factor, failed_at = lapack.dpotrf(matrix, lower=1, clean=1)
    if failed_at:
        factor[failed_at - 1 :] = 0.0
    return np.ascontiguousarray(factor)


def _largest_number(program: Program, matrices: Floats, multipliers: Floats) -> float:
    """At least the size of every entry, partial sum and total that a bound is computed from."""
    sizes, weights = np.abs(matrices) * program.copies, np.abs(multipliers)
    columns = (
        np.abs(program.objective) + abs(program.cone_matrix).T @ sizes + abs(program.row_matrix).T @ weights
    )
    costs = program.objective + program.slopes(matrices, multipliers)
    total = np.abs(program.cone_constant) @ sizes + np.abs(program.row_constant) @ weights
    total += np.maximum(costs * program.lower, costs * program.upper).sum()
    return float(1 + total + columns.max(initial=0) + sizes.max() + weights.max(initial=0))
