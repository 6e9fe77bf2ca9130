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
class PieceView:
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


class Rounds:
    """A solve. `standing` is where it is, also before the first round."""

    def __init__(self, program: Program, solver: str, start: Iterate | None) -> None:
        self._program, self._solver, self._start = program, solver, start
        self._engine: Solver | None = None
        self._previous = float("-inf")
        origin = program.origin()
        best = Dual.of(program, origin.duals, origin.multipliers)
        self.standing = PieceView(start or origin, best, float("inf"), 0)

    def advance(self, most: int, stop: Callable[[], bool]) -> PieceView:
        """Run a round of up to `most` iterations."""
        program = self._program
        engine = self._engine = self._engine or _engine(program, self._solver, self._start)
        iterate = engine.advance(most, stop)
        best = min(
            self.standing.dual, repair(program, iterate, engine.scaling), key=lambda dual: dual.estimate
        )
        primal = program.offset + float(program.objective @ iterate.x)
        # The Lagrangian's error is the product of the primal and the dual error: the best guess we have.
        guess = primal + program.intercept(iterate.duals, iterate.multipliers)
        guess += float(program.slopes(iterate.duals, iterate.multipliers) @ iterate.x)
        guesses = primal, guess, self._previous if engine.is_iterative else guess
        self._previous = guess
        gap = max(abs(best.estimate - value) for value in guesses)
        self.standing = PieceView(iterate, best, gap, engine.iterations)
        return self.standing


def rounds(
    program: Program, solver: str, start: Iterate | None, max_iterations: int, stop: Callable[[], bool]
) -> Iterator[PieceView]:
    """The standing before the first round and after each one, until the budget ends or `stop` says so."""
    solve = Rounds(program, solver, start)
    yield solve.standing
    while solve.standing.iterations < max_iterations and not stop():
        yield solve.advance(max_iterations - solve.standing.iterations, stop)


def _engine(program: Program, solver: str, start: Iterate | None) -> Solver:
    if solver.startswith(CVXPY):
        from mkcs_exact.algorithms.sdp.cvxpy_solver import Cvxpy

        return Cvxpy(program, solver.removeprefix(CVXPY))
    if solver == "scs":
        from mkcs_exact.algorithms.sdp.scs_solver import Scs

        return Scs(program, start)
    from mkcs_exact.algorithms.sdp.admm import Admm

    return Admm(program, start)
