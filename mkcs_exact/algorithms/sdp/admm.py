"""ADMM in its Douglas–Rachford form: project on the cones, project on the polyhedron, repeat."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mkcs_exact.algorithms.sdp.anderson import Anderson
from mkcs_exact.algorithms.sdp.program import Iterate, Program
from mkcs_exact.algorithms.sdp.scaling import Scaling, balanced_rows, next_step
from mkcs_exact.algorithms.sdp.spectrum import Projector
from mkcs_exact.model.graph import Floats

OVER_RELAXATION = 1.6
ROW_SWEEPS = 5
SINGLE_PRECISION_FROM = 64
# An eigenbasis serves until the state has moved by this share of its length, or for this many iterations.
BASIS_REACH = 0.05
BASIS_AGE = 15
# Rounds grow from the first length to the second, since each one ends in the cost of a bound.
SHORTEST_ROUND, LONGEST_ROUND = 10, 50
# From this order on, the first rounds are shorter still, so that a short run has a bound.
SLOW_FROM = 1000
# A new scaling or step wipes the acceleration's memory, so tunings thin out and ignore small changes.
TUNING_PAUSE, TUNING_GROWTH = 20, 1.2
ROW_CHANGE, STEP_CHANGE = 1.22, 1.5


def next_tuning(iterations: int) -> int:
    return max(iterations + TUNING_PAUSE, int(TUNING_GROWTH * iterations))


class Admm:
    """The state is one packed vector: the scaled primal matrices minus the scaled duals over the step."""

    is_iterative = True
    _state: NDArray[Any]
    # The state at which the projectors' eigenbases were computed, if they were kept.
    _anchor: NDArray[Any] | None

    def __init__(self, program: Program, start: Iterate | None) -> None:
        self._program = program
        self.iterations = 0
        order = max(cone.size for cone in program.cones)
        self._dtype = np.float32 if order >= SINGLE_PRECISION_FROM else np.float64
        self._is_slow = order >= SLOW_FROM
        self._projectors = [Projector(cone.size) for cone in program.cones]
        # With these factors, the length of a packed vector is the Frobenius norm.
        self._isometry = np.sqrt(program.copies).astype(self._dtype)
        self._anderson = Anderson(len(program.copies), self._dtype)
        # An implied limit must not take a multiplier, since `repair` cancels those.
        self._lower = np.where(program.lower_implied, -np.inf, program.lower)
        self._upper = np.where(program.upper_implied, np.inf, program.upper)
        self._stride, self._basis_age = np.inf, 0
        self._next_tuning = SHORTEST_ROUND
        self._last_tuned: Iterate | None = None
        if start is None:
            self._restart(program.origin(), Scaling.plain(program), 1.0)
        else:
            scaling = Scaling.of(program, balanced_rows(program, start))
            self._restart(start, scaling, next_step(program, scaling, start))

    def advance(self, most: int, stop: Callable[[], bool]) -> Iterate:
        """Run a round of up to `most` iterations, and at least one."""
        length = np.clip(self.iterations // 80 * SHORTEST_ROUND, SHORTEST_ROUND, LONGEST_ROUND)
        if self._is_slow:
            length = min(length, max(2, self.iterations))
        for _ in range(min(most, int(length)) - 1):
            if stop():
                break
            self._iterate(exactly=False)
        x, negative = self._iterate(exactly=True)
        scale = self._step * self._program.unit
        duals = negative * (-scale * self._forward / self._program.copies)
        iterate = Iterate(x, duals, self._multipliers * scale)
        if self.iterations >= self._next_tuning:
            self._next_tuning = next_tuning(self.iterations)
            self._tune(iterate)
        return iterate

    def _iterate(self, exactly: bool) -> tuple[Floats, NDArray[Any]]:
        negative = self._negative_part(exactly)
        positive = self._state - negative
        x = self._project(self._backward @ (positive - negative) + self._pull)
        residual = self._scaled_matrix @ x.astype(self._dtype) + self._scaled_constant - positive
        self._stride = float(np.linalg.norm(residual))
        self._state = self._anderson.next_point(self._state, OVER_RELAXATION * residual)
        self.iterations += 1
        return x, negative

    def _negative_part(self, exactly: bool) -> NDArray[Any]:
        """Eigenvectors are computed anew only when the state has left the point where they were."""
        reach = BASIS_REACH * float(np.linalg.norm(self._state))
        self._basis_age += 1
        if self._anchor is None or self._basis_age >= BASIS_AGE:
            exactly = True
        else:
            exactly = exactly or float(np.linalg.norm(self._state - self._anchor)) > reach
        settled = 2 * self._stride < reach
        entries = self._state / self._isometry
        for cone, projector in zip(self._program.cones, self._projectors, strict=True):
            matrix = cone.unpack(entries)
            part = projector.exact(matrix, keep_basis=settled) if exactly else projector.nearby(matrix)
            entries[cone.span] = part[cone.triangle]
        if exactly:
            self._anchor = self._state if settled else None
            self._basis_age = 0
        return entries * self._isometry

    def _project(self, point: Floats) -> Floats:
        program, rows = self._program, self._program.row_matrix
        if len(program.row_constant):
            # Numba takes longer to import than a small θ³, which has no rows, takes to solve.
            from mkcs_exact.algorithms.sdp.polyhedron import ascend

            ascend(
                point,
                self._multipliers,
                rows.indptr.astype(np.int32, copy=False),
                rows.indices.astype(np.int32, copy=False),
                rows.data,
                program.row_constant,
                program.equalities,
                self._lower,
                self._upper,
                self._mobility,
                ROW_SWEEPS,
            )
        return np.clip(point, self._lower, self._upper, out=point)

    def _tune(self, iterate: Iterate) -> None:
        program = self._program
        rows = balanced_rows(program, iterate)
        rescale = np.abs(np.log(rows / self.scaling.by_label)).max() > np.log(ROW_CHANGE)
        scaling = Scaling.of(program, rows) if rescale else self.scaling
        step = next_step(program, scaling, iterate, self._step, self._last_tuned)
        self._last_tuned = iterate
        if rescale or abs(np.log(step / self._step)) > np.log(STEP_CHANGE):
            self._restart(iterate, scaling, step)

    def _restart(self, iterate: Iterate, scaling: Scaling, step: float) -> None:
        program = self._program
        self.scaling, self._step = scaling, step
        scale = step * program.unit
        self._forward = scaling.factors * np.sqrt(program.copies)
        self._mobility = 1 / scaling.metric
        matrix = program.cone_matrix.copy()
        matrix.data *= np.repeat(self._forward, np.diff(matrix.indptr))
        constant = program.cone_constant * self._forward
        self._scaled_matrix = matrix.astype(self._dtype)
        self._scaled_constant = constant.astype(self._dtype)
        # The columns are orthogonal, so the least-squares x for packed matrices M is backward @ M + pull.
        self._pull = (program.objective / scale - matrix.T @ constant) * self._mobility
        matrix.data *= self._mobility[matrix.indices]
        self._backward = matrix.astype(self._dtype).T
        self._multipliers = iterate.multipliers / scale
        duals = iterate.duals * program.copies / (scale * self._forward)
        self._state = (program.matrices(iterate.x) * self._forward - duals).astype(self._dtype)
        self._anderson.reset()
        self._anchor = None
