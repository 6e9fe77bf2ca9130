"""SCS through its own interface, in rounds short enough to be stopped between them."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
import scs
from scipy import sparse

from mkcs_exact.algorithms.sdp.interrupts import pass_on_interrupt, silenced
from mkcs_exact.algorithms.sdp.program import Iterate, Program
from mkcs_exact.algorithms.sdp.scaling import Scaling, balanced_rows

# SCS looks for Ctrl-C at every 25th iteration and forgets one that comes later, so a round ends on a look.
LOOK_EVERY = 25
LONGEST_ROUND = 50
# Iterations times the cubed orders of the cones: about a second.
ROUND_WORK = 1.5e9
# The caller decides when the bound is good enough.
ACCURACY = 1e-9


class Scs:
    is_iterative = True

    def __init__(self, program: Program, start: Iterate | None) -> None:
        self._program = program
        self.iterations = 0
        self.scaling = Scaling.of(program, balanced_rows(program, start)) if start else Scaling.plain(program)
        # SCS packs as we do, with √2 on the entries off the diagonal.
        self._forward = self.scaling.factors * np.sqrt(program.copies)
        self._floors = np.flatnonzero(~program.lower_implied)
        self._ceilings = np.flatnonzero(~program.upper_implied)
        identity = sparse.eye_array(len(program.objective), format="csr")
        cones = sparse.diags_array(self._forward) @ program.cone_matrix
        parts = [program.row_matrix, identity[self._floors], -identity[self._ceilings], cones]
        self._matrix = sparse.csc_matrix(-sparse.vstack(parts))
        limits = [-program.lower[self._floors], program.upper[self._ceilings]]
        self._constant = np.concatenate(
            [program.row_constant, *limits, self._forward * program.cone_constant]
        )
        self._linear = len(self._constant) - len(self._forward)
        work = sum(cone.size**3 for cone in program.cones)
        self._round = 1 + LOOK_EVERY * max(1, int(min(LONGEST_ROUND, ROUND_WORK / work)) // LOOK_EVERY)
        self._solver = scs.SCS(
            {"A": self._matrix, "b": self._constant, "c": -program.objective / program.unit},
            {
                "z": program.equalities,
                "l": self._linear - program.equalities,
                "s": [cone.size for cone in program.cones],
            },
            eps_abs=ACCURACY,
            eps_rel=ACCURACY,
            # Its adaptive step favors the primal: with it, the bound took three times the iterations.
            scale=1.0,
            adaptive_scale=False,
            linear_solver="qdldl",
            verbose=False,
        )
        self._guess = self._translate(start or program.origin())

    def advance(self, most: int, stop: Callable[[], bool]) -> Iterate:
        """Run a round of up to `most` iterations, and at least one."""
        self._solver.update(max_iters=min(most, self._round))
        with silenced():
            answer = self._solver.solve(warm_start=True, **self._guess)
        self.iterations += max(1, answer["info"]["iter"])
        if answer["info"]["status_val"] == scs.SIGINT:
            pass_on_interrupt()
        elif all(np.isfinite(answer[name]).all() for name in self._guess):
            self._guess = {name: answer[name] for name in self._guess}
        else:
            # Stopped early, SCS may guess "infeasible" and return no point; the same round would again.
            self._round += LONGEST_ROUND
        program, y = self._program, self._guess["y"] * self._program.unit
        x = np.clip(self._guess["x"], program.lower, program.upper)
        return Iterate(x, y[self._linear :] * self._forward / program.copies, y[: len(program.row_constant)])

    def _translate(self, start: Iterate) -> dict[str, np.ndarray]:
        program = self._program
        costs = program.objective + program.slopes(start.duals, start.multipliers)
        limits = [np.maximum(-costs[self._floors], 0), np.maximum(costs[self._ceilings], 0)]
        y = np.concatenate([start.multipliers, *limits, start.duals * program.copies / self._forward])
        return {"x": start.x, "y": y / program.unit, "s": self._constant - self._matrix @ start.x}
