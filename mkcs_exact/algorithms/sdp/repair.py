"""Turns a solver's nearly feasible dual into one that gives a good bound.

All of this is floating point, and none of it is trusted: `exact` derives the bound from the result.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.linalg import eigvalsh

from mkcs_exact.algorithms.sdp.program import Iterate, Program
from mkcs_exact.algorithms.sdp.scaling import Scaling
from mkcs_exact.model.graph import Floats

# Keeps the matrices far enough inside the cone for a Cholesky factorization.
MARGIN = 1e-12


@dataclass(frozen=True, eq=False)
class Dual:
    """Packed semidefinite matrices, the rows' multipliers, and about the bound that they prove."""

    matrices: Floats
    multipliers: Floats
    estimate: float

    @classmethod
    def of(cls, program: Program, matrices: Floats, multipliers: Floats) -> Dual:
        costs = program.objective + program.slopes(matrices, multipliers)
        best = np.maximum(costs * program.lower, costs * program.upper).sum()
        return cls(matrices, multipliers, program.offset + program.intercept(matrices, multipliers) + best)


def repair(program: Program, iterate: Iterate, scaling: Scaling) -> Dual:
    """Cancel the costs that would be charged at an implied limit, then shift back into the cones.

    There are about n² such costs, so the shift, which is charged n times, is far cheaper.
    """
    multipliers = iterate.multipliers.copy()
    multipliers[program.equalities :] = np.maximum(multipliers[program.equalities :], 0)
    costs = program.objective + program.slopes(iterate.duals, multipliers)
    excess = costs * np.where(costs > 0, program.upper_implied, program.lower_implied)
    scaled = iterate.duals / scaling.factors - scaling.factors * (
        program.cone_matrix @ (excess / scaling.metric)
    )
    for cone in program.cones:
        matrix = cone.unpack(scaled)
        margin = MARGIN * np.linalg.norm(matrix)
        least = eigvalsh(matrix.T, subset_by_index=(0, 0), overwrite_a=True, check_finite=False)[0]
        scaled[cone.diagonal] += margin - least
    matrices = scaled * scaling.factors
    costs = program.objective + program.slopes(matrices, multipliers)
    # The shift raises the cost of every diagonal variable, and one move can take most of that back.
    if program.equalities == 1:
        row = program.row_matrix[[0]].toarray()[0]
        multipliers[0] += _best_move(program, costs, row, program.row_constant[0])
    elif not program.objective[program.upper_implied].any():
        slopes = np.where(program.upper_implied, 0.0, costs - program.objective)
        stretch = max(0.0, 1 + _best_move(program, costs, slopes, program.intercept(matrices, multipliers)))
        matrices, multipliers = stretch * matrices, stretch * multipliers
    return Dual.of(program, matrices, multipliers)


def _best_move(program: Program, costs: Floats, direction: Floats, rate: float) -> float:
    """The t that minimizes  t·rate + max (costs + t·direction)·x  over the box."""
    moving = np.flatnonzero(np.abs(direction) > MARGIN * program.unit)
    if not len(moving):
        return 0.0
    direction, lower, upper = direction[moving], program.lower[moving], program.upper[moving]
    kinks = -costs[moving] / direction
    order = np.argsort(kinks)
    first_slope = rate + np.minimum(direction * lower, direction * upper).sum()
    slopes = first_slope + np.cumsum((np.abs(direction) * (upper - lower))[order])
    return float(kinks[order[min(int(np.searchsorted(slopes, 0.0)), len(order) - 1)]])
