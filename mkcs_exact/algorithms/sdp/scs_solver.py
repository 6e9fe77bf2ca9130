"""SCS through its own interface, in rounds short enough to be stopped between them.

SCS's own scaling treats a cone as a whole and its adaptive step favors the primal, while a bound comes from
the dual. So both are switched off, and the program is scaled here, anew when the iterates call for it.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
import scs
from scipy import sparse

from mkcs_exact.algorithms.sdp.admm import OVER_RELAXATION, ROW_CHANGE, STEP_CHANGE, next_tuning
from mkcs_exact.algorithms.sdp.chordal import SplitCones
from mkcs_exact.algorithms.sdp.interrupts import pass_on_interrupt, silenced
from mkcs_exact.algorithms.sdp.program import Iterate, Program
from mkcs_exact.algorithms.sdp.scaling import Scaling, balanced_rows, weighed_step
from mkcs_exact.model.graph import Floats

# SCS looks for Ctrl-C at every 25th iteration and forgets one that comes later, so a round ends on a look.
LOOK_EVERY = 25
# The caller decides when the bound is good enough.
ACCURACY = 1e-9
# The length of a linear row in the cones' metric. Most are slack, and longer ones hold the iterates back.
ROW_LENGTH = 0.5
# Both lower the step, in favor of the dual.
SIZE_BIAS, MOVEMENT_BIAS = 0.7, 0.25


class Scs:
    """It keeps its point in the program's units: the variables `x`, the slacks `s` and the duals `y`."""

    is_iterative = True
    _x: Floats
    _s: Floats
    _y: Floats
    _iterate: Iterate
    _solver: scs.SCS

    def __init__(self, program: Program, start: Iterate | None) -> None:
        self._program, self._split = program, SplitCones(program)
        self.iterations, self._round, self._next_tuning = 0, 1 + LOOK_EVERY, 1
        self._floors = np.flatnonzero(~program.lower_implied)
        self._ceilings = np.flatnonzero(~program.upper_implied)
        identity = sparse.eye_array(len(program.objective), format="csr")
        rows = sparse.vstack([program.row_matrix, identity[self._floors], -identity[self._ceilings]], "csr")
        self._squared_rows = rows.power(2)
        rows.resize(rows.shape[0], self._split.matrix.shape[1])
        self._matrix = sparse.vstack([rows, self._split.matrix], "csr").tocsc()
        limits = [-program.lower[self._floors], program.upper[self._ceilings]]
        self._constant = np.concatenate([program.row_constant, *limits, self._split.constant])
        self._in_cones = slice(rows.shape[0], None)
        self._copies = program.copies[self._split.source]
        self._last_tuned: tuple[Floats, Floats] | None = None
        self._move_to(start or program.origin())
        scaling = Scaling.of(program, balanced_rows(program, self._iterate))
        self._set_up(scaling, weighed_step(None, self._sizes(scaling), None))

    def advance(self, most: int, stop: Callable[[], bool]) -> Iterate:
        """Run a round of up to `most` iterations, and at least one."""
        if self.iterations >= self._next_tuning:
            self._next_tuning = next_tuning(self.iterations)
            self._tune()
        program, factors = self._program, self._factors
        self._solver.update(max_iters=min(most, self._round))
        with silenced():
            answer = self._solver.solve(warm_start=True, x=self._x, y=self._y / factors, s=self._s * factors)
        self.iterations += max(1, answer["info"]["iter"])
        if answer["info"]["status_val"] == scs.SIGINT:
            pass_on_interrupt()
        elif all(np.isfinite(answer[name]).all() for name in "xys"):
            self._x, self._y, self._s = answer["x"], answer["y"] * factors, answer["s"] / factors
        else:
            # Stopped early, SCS may guess "infeasible" and return no point; the same round would again.
            self._round += 2 * LOOK_EVERY
        x = np.clip(self._x[: len(program.objective)], program.lower, program.upper)
        y, entries = self._y * program.unit, self.scaling.factors
        duals = self._split.completed(y[self._in_cones] / (self._copies * entries[self._split.source]))
        self._iterate = Iterate(x, duals * entries, y[: len(program.row_constant)])
        return self._iterate

    def _move_to(self, start: Iterate) -> None:
        program, self._iterate = self._program, start
        costs = program.objective + program.slopes(start.duals, start.multipliers)
        limits = [np.maximum(-costs[self._floors], 0), np.maximum(costs[self._ceilings], 0)]
        duals = start.duals[self._split.source] * self._copies
        self._x = self._split.variables(start.x)
        self._y = np.concatenate([start.multipliers, *limits, duals]) / program.unit
        self._s = self._constant + self._matrix @ self._x

    def _tune(self) -> None:
        rows = balanced_rows(self._program, self._iterate)
        rescale = np.abs(np.log(rows / self.scaling.by_label)).max() > np.log(ROW_CHANGE)
        scaling = Scaling.of(self._program, rows) if rescale else self.scaling
        last, self._last_tuned, moves = self._last_tuned, (self._s, self._y), None
        if last is not None:
            factors = self._factors_of(scaling)
            moved = np.array([(self._s - last[0]) * factors, (self._y - last[1]) / factors])
            moves = np.linalg.norm(moved[:, self._in_cones], axis=1)
        step = weighed_step(self._step, self._sizes(scaling), moves, MOVEMENT_BIAS)
        if rescale or abs(np.log(step / self._step)) > np.log(STEP_CHANGE):
            self._set_up(scaling, step)

    def _sizes(self, scaling: Scaling) -> Floats:
        """Of the primal and the dual, by the roots of their traces. Norms ask for far too long a step."""
        program, iterate = self._program, self._iterate
        places = np.concatenate([cone.diagonal for cone in program.cones])
        primal, dual = program.matrices(iterate.x)[places], iterate.duals[places] / program.unit
        factors = scaling.factors[places]
        return np.sqrt([np.abs(primal) @ factors, np.abs(dual) @ (1 / factors)]) * [1, SIZE_BIAS]

    def _factors_of(self, scaling: Scaling) -> Floats:
        """One for each row of SCS's matrix. SCS packs as we do, with √2 on the entries off the diagonal."""
        lengths = np.sqrt(self._squared_rows @ (1 / scaling.metric))
        rows = ROW_LENGTH / np.where(lengths > 0, lengths, 1)
        return np.concatenate([rows, scaling.factors[self._split.source] * np.sqrt(self._copies)])

    def _set_up(self, scaling: Scaling, step: float) -> None:
        program = self._program
        self.scaling, self._step, self._factors = scaling, step, self._factors_of(scaling)
        matrix = sparse.csc_matrix(self._matrix, copy=True)
        matrix.data *= -self._factors[matrix.indices]
        costs = np.zeros(len(self._x))
        costs[: len(program.objective)] = -program.objective / program.unit
        self._solver = scs.SCS(
            {"A": matrix, "b": self._constant * self._factors, "c": costs},
            {
                "z": program.equalities,
                "l": self._in_cones.start - program.equalities,
                "s": [cone.size for cone in self._split.cones],
            },
            eps_abs=ACCURACY,
            eps_rel=ACCURACY,
            normalize=False,
            scale=step,
            adaptive_scale=False,
            alpha=OVER_RELAXATION,
            # Rounds are too short for the default, which accelerates every fifth iteration.
            acceleration_interval=1,
            acceleration_type_1=0,
            linear_solver="qdldl",
            verbose=False,
        )
