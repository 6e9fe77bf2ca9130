"""The iteration of `admm`, written out for the one matrix [[k, zᵀ], [z, Z]] of θ³. Matrices are packed."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from mkcs_exact.algorithms.sdp import admm
from mkcs_exact.algorithms.sdp.anderson import Anderson
from mkcs_exact.algorithms.sdp.program import Cone
from mkcs_exact.algorithms.sdp.scaling import DIAGONAL_FLOOR, balanced, weighed_step
from mkcs_exact.algorithms.sdp.spectrum import Projector
from mkcs_exact.algorithms.sdp.warm import BlockWarmStart, first_guess
from mkcs_exact.model.graph import Floats, Ints, Mask

Packed = NDArray[Any]

ROUND = 5
# Above so many vertices, the single precision of SciPy's LAPACK repays its loading.
SCIPY_ABOVE = 450
# These have the meaning of their namesakes in `admm`, `anderson` and `scaling`, and were tuned on θ³.
BASIS_REACH, MEMORY, MOVEMENT_BIAS = 0.12, 6, 0.4
# The first step, times the mean of z.
FIRST_STEP = 0.4
# Keeps the dual far enough inside the cone for a Cholesky factorization.
MARGIN = 1e-10


class Theta3Admm:
    """For a graph with an edge and positive weights, which it divides by their mean, `unit`."""

    _state: Packed
    _anchor: Packed | None

    def __init__(self, adjacency: Mask, weights: Ints, k: int, warm: BlockWarmStart | None = None) -> None:
        n, self._k, self.iterations, self.decompositions = len(weights), k, 0, 0
        self.unit = float(weights.mean())
        self._weights = weights / self.unit
        cone = self._cone = Cone(0, np.arange(n + 1), 1.0)
        self._places = np.flatnonzero(cone.triangle)
        self._border, self._diagonal = slice(1, n + 1), cone.diagonal[1:]
        self._is_free = self._pack(np.pad(~adjacency, (1, 0))).astype(np.float32)
        self._is_free[cone.diagonal] = 0
        self._isometry = np.full(len(self._places), np.sqrt(2), dtype=np.float32)
        self._isometry[cone.diagonal] = 1
        self._projector = Projector(cone.size, uses_scipy=n > SCIPY_ABOVE)
        self._anderson = Anderson(len(self._places), np.float32, MEMORY)
        self._basis_age, self._next_tuning = 0, ROUND
        self._last_tuned: tuple[Packed, Packed] | None = None
        self._start(warm or first_guess(adjacency, weights, k))

    def iterate(self, exactly: bool = False) -> None:
        """The dual of an exact projection is semidefinite, so it needs less repair."""
        if self.iterations >= self._next_tuning and self.iterations % ROUND == 0:
            self._next_tuning = admm.next_tuning(self.iterations)
            self._tune()
        if exactly:
            self._anchor = None
        self._negative = self._negative_part()
        positive = self._state - self._negative
        self._primal, self._z = self._project(positive - self._negative)
        residual = self._primal - positive
        self._state = self._anderson.next_point(self._state, admm.OVER_RELAXATION * residual)
        self.iterations += 1

    def guesses(self) -> tuple[float, float]:
        """The objective and the Lagrangian at the last iterate."""
        objective = float(self._weights @ self._z)
        penalty = self._step * float(self._negative.astype(np.float64) @ self._primal)
        return self.unit * objective, self.unit * (objective - penalty)

    def repaired(self) -> tuple[float, Floats]:
        """About the bound that the last dual proves after the steps of `repair`, and that dual, unpacked."""
        scaled = -self._negative.astype(np.float64)
        scaled -= np.maximum(scaled, 0) * self._is_free
        dual = self._cone.unpack(scaled / self._isometry)
        dual[np.diag_indices(len(dual))] += MARGIN * np.linalg.norm(dual) - np.linalg.eigvalsh(dual)[0]
        dual *= self._step * np.outer(self._rows, self._rows)
        slopes = dual.diagonal()[1:] + 2 * dual[0, 1:]
        # The bound is piecewise linear in a factor on the dual, so it is least at a kink.
        stretches = np.append(-self._weights[slopes < 0] / slopes[slopes < 0], 1)
        surplus = np.maximum(0, self._weights + np.outer(stretches, slopes)).sum(axis=1)
        bounds = stretches * self._k * dual[0, 0] + surplus
        return self.unit * float(bounds.min()), self.unit * stretches[bounds.argmin()] * dual

    def solution(self) -> BlockWarmStart:
        primal = self._cone.unpack((self._primal / (self._factors * self._k)).astype(np.float32))
        dual = self._cone.unpack((self._negative * self._dual_factors * self.unit).astype(np.float32))
        prices = np.maximum(0, self.unit * self._weights + dual.diagonal()[1:] + 2 * dual[0, 1:])
        return BlockWarmStart([np.arange(len(prices))], [primal], [dual], prices)

    def _start(self, warm: BlockWarmStart) -> None:
        primal, dual = self._k * warm.primals[0].astype(np.float64), warm.duals[0] / np.float64(self.unit)
        k, z = self._k, max(float(primal.diagonal()[1:].mean()), MARGIN)
        prices = (np.abs(dual.diagonal()[1:]) + DIAGONAL_FLOOR) / (1 + DIAGONAL_FLOOR)
        rows = np.append(len(prices) * (z / k) ** 2, prices) ** 0.25
        self._restart(self._pack(primal), self._pack(dual), rows, FIRST_STEP / z)

    def _negative_part(self) -> Packed:
        matrix = self._cone.unpack(self._state / self._isometry)
        self._basis_age += 1
        if (
            self._anchor is not None
            and self._basis_age < admm.BASIS_AGE
            and np.linalg.norm(self._state - self._anchor) <= BASIS_REACH * np.linalg.norm(self._state)
        ):
            return self._pack(self._projector.nearby(matrix)) * self._isometry
        self._anchor, self._basis_age = self._state, 0
        self.decompositions += 1
        return self._pack(self._projector.exact(matrix, keep_basis=True)) * self._isometry

    def _project(self, point: Packed) -> tuple[Packed, Floats]:
        """On the linear constraints, pulled by the objective. Also z."""
        border, diagonal = self._factors[self._border], self._factors[self._diagonal]
        pull = border * point[self._border] + diagonal * point[self._diagonal] + self._weights / self._step
        z = np.clip(pull / (border**2 + diagonal**2), 0, 1)
        nearest = np.maximum(point, 0) * self._is_free
        nearest[0] = self._k * self._factors[0]
        nearest[self._border], nearest[self._diagonal] = z * border, z * diagonal
        return nearest, z

    def _tune(self) -> None:
        primal, dual = self._primal / self._factors, self._negative * self._dual_factors
        rows = balanced(np.abs(primal[self._cone.diagonal]), np.abs(dual[self._cone.diagonal]))
        rows *= np.exp(np.log(self._rows).mean())
        rescale = np.abs(np.log(rows / self._rows)).max() > np.log(admm.ROW_CHANGE)
        rows = rows if rescale else self._rows
        factors = self._factors_of(rows)

        def lengths(primal: Packed, dual: Packed) -> Floats:
            return np.linalg.norm([primal * factors, dual * self._isometry**2 / factors], axis=1)

        last, self._last_tuned = self._last_tuned, (primal, dual)
        moves = lengths(primal - last[0], dual - last[1]) if last else None
        step = weighed_step(self._step, lengths(primal, dual), moves, MOVEMENT_BIAS)
        if rescale or abs(np.log(step / self._step)) > np.log(admm.STEP_CHANGE):
            self._restart(primal, dual, rows, step)

    def _restart(self, primal: Packed, dual: Packed, rows: Floats, step: float) -> None:
        self._rows, self._step, self._factors = rows, step, self._factors_of(rows)
        self._dual_factors = -step * self._factors / self._isometry**2
        self._state = (primal * self._factors + dual / self._dual_factors).astype(np.float32)
        self._anderson.reset()
        self._anchor = None

    def _factors_of(self, rows: Floats) -> Floats:
        return self._pack(np.outer(rows, rows)) * self._isometry

    def _pack(self, matrix: NDArray[Any]) -> Packed:
        return matrix.take(self._places)
