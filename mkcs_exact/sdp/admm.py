"""ADMM in its Douglas–Rachford form: project on the cones, project on the polyhedron, repeat."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from mkcs_exact.graph import Floats
from mkcs_exact.sdp.anderson import Anderson
from mkcs_exact.sdp.program import Iterate, Program
from mkcs_exact.sdp.scaling import Scaling, balanced_rows
from mkcs_exact.sdp.spectrum import negative_part

P = dict(memory=10, relax=1.6, sweeps=5, balance=1.0, adapt=1, every=20, mode=0, tol=1.5, grow=1.3)
SINGLE_PRECISION_FROM = 64


class Admm:
    """The state is one packed vector: the scaled primal matrices minus the scaled duals over the step."""

    def __init__(self, program: Program, start: Iterate | None) -> None:
        self._program = program
        self.iterations = 0
        large = max(cone.size for cone in program.cones) >= SINGLE_PRECISION_FROM
        self._dtype = np.float32 if large else np.float64
        self._ranks = [cone.size // 2 for cone in program.cones]
        # With these factors, the length of a packed vector is the Frobenius norm.
        self._isometry = np.sqrt(program.copies).astype(self._dtype)
        self._anderson = Anderson(len(program.copies), P["memory"], self._dtype)
        # An implied limit must not take a multiplier, since `repair` cancels those.
        self._lower = np.where(program.lower_implied, -np.inf, program.lower)
        self._upper = np.where(program.upper_implied, np.inf, program.upper)
        self._next_tuning = 10
        self.scaling = Scaling.plain(program)
        self._step = 1.0
        if start is None:
            self._restart(program.origin())
        else:
            self._tune(start, force=True)

    def advance(self, most: int, stop: Callable[[], bool]) -> Iterate:
        """Run a round of up to `most` iterations, and at least one."""
        for _ in range(min(most, max(10, min(50, self.iterations // 80 * 10)))):
            self._iterate()
            if stop():
                break
        scale = self._step * self._program.unit
        duals = self._negative * (-scale * self._forward / self._program.copies)
        iterate = Iterate(self._x, duals, self._multipliers * scale)
        if self.iterations >= self._next_tuning:
            self._next_tuning = max(self.iterations + P["every"], int(P["grow"] * self.iterations))
            self._tune(iterate)
        return iterate

    def _iterate(self) -> None:
        program = self._program
        entries = self._state / self._isometry
        for index, cone in enumerate(program.cones):
            part, self._ranks[index] = negative_part(cone.unpack(entries), self._ranks[index])
            entries[cone.span] = part[cone.triangle]
        self._negative = entries * self._isometry
        positive = self._state - self._negative
        self._x = self._project(self._backward @ (positive - self._negative) + self._pull)
        residual = self._scaled_matrix @ self._x.astype(self._dtype) + self._scaled_constant - positive
        self._residual = residual
        self._state = self._anderson.next_point(self._state, P["relax"] * residual)
        self.iterations += 1

    def _project(self, point: Floats) -> Floats:
        program = self._program
        if len(program.row_constant):
            from mkcs_exact.sdp.polyhedron import ascend

            rows = program.row_matrix
            ascend(
                point,
                self._multipliers,
                rows.indptr,
                rows.indices,
                rows.data,
                program.row_constant,
                program.equalities,
                self._lower,
                self._upper,
                self._mobility,
                P["sweeps"],
            )
        return np.clip(point, self._lower, self._upper, out=point)

    def _tune(self, iterate: Iterate, force: bool = False) -> None:
        program = self._program
        rows = balanced_rows(program, iterate) if P["adapt"] else self.scaling.by_label
        rescale = force or np.abs(np.log(rows / self.scaling.by_label)).max() > 0.2
        scaling = Scaling.of(program, rows) if rescale else self.scaling
        primal = program.matrices(iterate.x) * scaling.factors
        dual = iterate.duals / scaling.factors / program.unit
        if P["mode"] == 0:
            sizes = [np.sqrt(program.copies @ part**2) for part in (primal, dual)]
        else:
            sizes = [sum(part[cone.diagonal].sum() for cone in program.cones) for part in (primal, dual)]
        step = P["balance"] * sizes[1] / sizes[0] if min(sizes) > 0 else self._step
        if not force:
            step = float(np.clip(step, self._step / 10, self._step * 10))
        if rescale or abs(np.log(step / self._step)) > np.log(P["tol"]):
            self.scaling, self._step = scaling, step
            self._restart(iterate)

    def _restart(self, iterate: Iterate) -> None:
        program = self._program
        scale = self._step * program.unit
        self._forward = self.scaling.factors * np.sqrt(program.copies)
        self._mobility = 1 / self.scaling.metric
        matrix = program.cone_matrix.copy()
        matrix.data *= np.repeat(self._forward, np.diff(matrix.indptr))
        constant = program.cone_constant * self._forward
        self._scaled_matrix = matrix.astype(self._dtype)
        self._scaled_constant = constant.astype(self._dtype)
        self._pull = (program.objective / scale - matrix.T @ constant) * self._mobility
        matrix.data *= self._mobility[matrix.indices]
        self._backward = matrix.astype(self._dtype).T
        self._multipliers = iterate.multipliers / scale
        duals = iterate.duals * program.copies / (scale * self._forward)
        self._state = (program.matrices(iterate.x) * self._forward - duals).astype(self._dtype)
        self._anderson.reset()
