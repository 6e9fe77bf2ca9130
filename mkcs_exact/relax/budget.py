"""The checked settings and the clock of one computation."""

from __future__ import annotations

import math
import time

from mkcs_exact.algorithms.sdp.effort import Effort
from mkcs_exact.algorithms.sdp.solvers import CVXPY
from mkcs_exact.model.options import SDP_SOLVERS, check_choice, check_seconds, whole_number

CONVERGED, TIME_LIMIT, ITERATION_LIMIT, INTERRUPTED = (
    "converged",
    "time_limit",
    "iteration_limit",
    "interrupted",
)


class Budget:
    def __init__(self, sdp_solver: str, time_limit: float | None, cut_rounds: int) -> None:
        if isinstance(sdp_solver, str) and sdp_solver.startswith(CVXPY):
            from mkcs_exact.algorithms.sdp.cvxpy_solver import check_solver

            check_solver(sdp_solver.removeprefix(CVXPY))
        else:
            check_choice("the SDP solver", sdp_solver, (*SDP_SOLVERS, f"{CVXPY}NAME"))
        if time_limit is not None:
            check_seconds("the time limit", time_limit)
        self._solver = sdp_solver
        self._cut_rounds = whole_number("the number of rounds of cuts", cut_rounds, 0)
        self._limit = math.inf if time_limit is None else time_limit
        self._started = time.monotonic()
        self.interrupted = False

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._started

    def effort(self) -> Effort:
        return Effort(self._solver, self._cut_rounds, lambda: self.interrupted or self.seconds >= self._limit)

    def status(self, finished: bool) -> str:
        if self.interrupted:
            return INTERRUPTED
        if finished:
            return CONVERGED
        return TIME_LIMIT if self.seconds >= self._limit else ITERATION_LIMIT
