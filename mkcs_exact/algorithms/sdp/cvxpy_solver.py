"""Any semidefinite solver that CVXPY has. It runs once, to its own tolerance, and only suggests duals."""

from __future__ import annotations

import contextlib
import logging
import warnings
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from mkcs_exact.algorithms.sdp.program import Iterate, Program
from mkcs_exact.algorithms.sdp.scaling import Scaling
from mkcs_exact.support.errors import InputError


@contextlib.contextmanager
def _unlogged() -> Iterator[None]:
    """CVXPY logs each solver that it fails to import, and some releases log to standard output."""
    logger = logging.getLogger("__cvxpy__")
    was_disabled, logger.disabled = logger.disabled, True
    try:
        yield
    finally:
        logger.disabled = was_disabled


with _unlogged():
    import cvxpy as cp


@_unlogged()
def check_solver(name: str) -> None:
    if not _solves_sdps(name):
        choices = ", ".join(f"cvxpy:{each}" for each in cp.installed_solvers() if _solves_sdps(each))
        raise InputError(f"CVXPY has no installed SDP solver named {name!r}; it has {choices or 'none'}")


def _solves_sdps(name: str) -> bool:
    matrix = cp.Variable((3, 3), symmetric=True)
    try:
        cp.Problem(cp.Minimize(cp.trace(matrix)), [matrix >> 0]).get_problem_data(name.upper())
    except (cp.SolverError, ValueError):
        return False
    return bool(name)


class Cvxpy:
    is_iterative = False

    def __init__(self, program: Program, name: str) -> None:
        self._program, self._name = program, name.upper()
        self.iterations = 0
        self.scaling = Scaling.plain(program)

    def advance(self, most: int, stop: Callable[[], bool]) -> Iterate:
        """The one round takes the whole budget."""
        self.iterations += most
        program = self._program
        x = cp.Variable(len(program.objective))
        cones = [self._matrix(x, cone.unpack(np.arange(len(program.copies)))) >> 0 for cone in program.cones]
        rows = []
        if program.equalities:
            rows.append(self._rows(x, slice(program.equalities)) == 0)
        if len(program.row_constant) > program.equalities:
            rows.append(self._rows(x, slice(program.equalities, None)) >= 0)
        floors, ceilings = np.flatnonzero(~program.lower_implied), np.flatnonzero(~program.upper_implied)
        limits = [x[floors] >= program.lower[floors]] if len(floors) else []
        limits += [x[ceilings] <= program.upper[ceilings]] if len(ceilings) else []
        self._solve(cp.Problem(cp.Minimize(-program.objective / program.unit @ x), cones + rows + limits))

        duals = [each.dual_value[cone.triangle] for cone, each in zip(program.cones, cones, strict=True)]
        multipliers = np.concatenate([np.zeros(0), *(np.ravel(row.dual_value) for row in rows)])
        # CVXPY adds an equation's term to the cost that it minimizes, and subtracts an inequality's.
        multipliers[: program.equalities] *= -1
        point = np.clip(x.value, program.lower, program.upper)
        return Iterate(point, program.unit * np.concatenate(duals), program.unit * multipliers)

    def _matrix(self, x: cp.Variable, places: np.ndarray) -> Any:
        entries = self._program.cone_matrix[places.ravel()] @ x + self._program.cone_constant[places.ravel()]
        return cp.reshape(entries, places.shape, order="C")

    def _rows(self, x: cp.Variable, which: slice) -> Any:
        return self._program.row_matrix[which] @ x + self._program.row_constant[which]

    def _solve(self, problem: cp.Problem) -> None:
        try:
            with warnings.catch_warnings(), _unlogged():
                warnings.simplefilter("ignore")  # An inaccurate solution only gives a weaker bound.
                problem.solve(solver=self._name)
        except MemoryError:
            raise
        except Exception as error:  # Each solver has errors of its own, as for a missing license.
            raise InputError(f"{self._name} failed: {' '.join(str(error).split())}") from None
        duals = [constraint.dual_value for constraint in problem.constraints]
        if not all(
            part is not None and np.isfinite(part).all() for part in [problem.variables()[0].value, *duals]
        ):
            raise InputError(f"{self._name} gave no solution: its status is {problem.status}")
