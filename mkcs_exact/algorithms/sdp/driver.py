"""Runs a solver round by round, keeps the best dual, and decides when it is good enough."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Protocol

from mkcs_exact.algorithms.sdp.effort import TOLERANCE, tolerance_after
from mkcs_exact.algorithms.sdp.program import Iterate, Program
from mkcs_exact.algorithms.sdp.repair import Dual, repair
from mkcs_exact.algorithms.sdp.scaling import Scaling
from mkcs_exact.algorithms.sdp.solvers import CVXPY


class Solver(Protocol):
    is_iterative: bool
    iterations: int
    scaling: Scaling

    def advance(self, most: int, stop: Callable[[], bool]) -> Iterate: ...


@dataclass(frozen=True, eq=False)
class Standing:
    """A solve so far. The optimum is probably within `gap` below the estimate of the best dual."""

    iterate: Iterate
    dual: Dual
    gap: float
    iterations: int

    def converged(self, program: Program, tolerance: float = TOLERANCE) -> bool:
        tolerance = tolerance_after(self.iterations, tolerance)
        return self.gap <= tolerance * max(abs(self.dual.estimate), program.unit)

    def stays_above(self, target: float) -> bool:
        return self.dual.estimate - 2 * self.gap > target


def rounds(
    program: Program, solver: str, start: Iterate | None, max_iterations: int, stop: Callable[[], bool]
) -> Iterator[Standing]:
    """The standing before the first round and after each one, until the budget ends or `stop` says so."""
    origin = program.origin()
    best = Dual.of(program, origin.duals, origin.multipliers)
    yield Standing(start or origin, best, float("inf"), 0)
    if max_iterations < 1 or stop():
        return
    engine = _engine(program, solver, start)
    previous = float("-inf")
    while engine.iterations < max_iterations:
        iterate = engine.advance(max_iterations - engine.iterations, stop)
        dual = repair(program, iterate, engine.scaling)
        if dual.estimate < best.estimate:
            best = dual
        primal = program.offset + float(program.objective @ iterate.x)
        # The Lagrangian's error is the product of the primal and the dual error: the best guess we have.
        guess = primal + program.intercept(iterate.duals, iterate.multipliers)
        guess += float(program.slopes(iterate.duals, iterate.multipliers) @ iterate.x)
        gap = max(
            abs(best.estimate - value)
            for value in (primal, guess, previous if engine.is_iterative else guess)
        )
        previous = guess
        yield Standing(iterate, best, gap, engine.iterations)
        if stop():
            return


def _engine(program: Program, solver: str, start: Iterate | None) -> Solver:
    if solver.startswith(CVXPY):
        from mkcs_exact.algorithms.sdp.cvxpy_solver import Cvxpy

        return Cvxpy(program, solver.removeprefix(CVXPY))
    if solver == "scs":
        from mkcs_exact.algorithms.sdp.scs_solver import Scs

        return Scs(program, start)
    from mkcs_exact.algorithms.sdp.admm import Admm

    return Admm(program, start)
