"""Congruences D M D of the cones, and ADMM's step. They change only how fast a solution is reached."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mkcs_exact.algorithms.sdp.program import Iterate, Program
from mkcs_exact.model.graph import Floats

# Keeps a row whose diagonal vanishes, relative to the mean, from getting an extreme factor.
DIAGONAL_FLOOR = 0.3
# The new step is a geometric mean of the old one, the ratio of movements and the ratio of sizes.
MOVEMENT_SHARE, SIZE_SHARE = 0.4, 0.2
# Below 1, it favors the dual, which is what the bound comes from.
MOVEMENT_BIAS = 0.7
FARTHEST_FROM_SIZES, LARGEST_JUMP = 30.0, 10.0


@dataclass(frozen=True, eq=False)
class Scaling:
    """A packed primal entry is multiplied by its factor, and a dual entry divided by it."""

    by_label: Floats
    factors: Floats
    # The squared length of each variable's scaled column.
    metric: Floats

    @classmethod
    def of(cls, program: Program, by_label: Floats) -> Scaling:
        factors = np.empty(len(program.cone_constant))
        for cone in program.cones:
            rows = by_label[cone.labels]
            factors[cone.span] = np.sqrt(cone.weight) * np.outer(rows, rows)[cone.triangle]
        return cls(by_label, factors, program.cone_matrix.power(2).T @ (program.copies * factors**2))

    @classmethod
    def plain(cls, program: Program) -> Scaling:
        return cls.of(program, np.ones(1 + max(int(cone.labels.max()) for cone in program.cones)))


def balanced_rows(program: Program, iterate: Iterate) -> Floats:
    """Row factors under which the primal and the dual diagonal are about proportional."""
    labels = np.concatenate([cone.labels for cone in program.cones])
    places = np.concatenate([cone.diagonal for cone in program.cones])
    weights = np.concatenate([np.full(cone.size, cone.weight**0.5) for cone in program.cones])
    primal = np.bincount(labels, np.abs(program.matrices(iterate.x)[places]) * weights)
    dual = np.bincount(labels, np.abs(iterate.duals[places]) / weights)
    return balanced(primal, dual)


def balanced(primal: NDArray[Any], dual: NDArray[Any]) -> Floats:
    if not (primal.any() and dual.any()):
        return np.ones(len(primal))
    ratios = (dual / dual.mean() + DIAGONAL_FLOOR) / (primal / primal.mean() + DIAGONAL_FLOOR)
    rows = ratios**0.25
    return rows / np.exp(np.log(rows).mean())


def next_step(
    program: Program,
    scaling: Scaling,
    iterate: Iterate,
    step: float | None = None,
    last: Iterate | None = None,
) -> float:
    """Weigh the dual against the primal: by their sizes, and by how far each has moved since `last`."""

    def lengths(matrices: Floats, duals: Floats) -> Floats:
        parts = matrices * scaling.factors, duals / (scaling.factors * program.unit)
        return np.sqrt([program.copies @ part**2 for part in parts])

    sizes = lengths(program.matrices(iterate.x), iterate.duals)
    if last is None:
        return weighed_step(step, sizes, None)
    moves = lengths(program.cone_matrix @ (iterate.x - last.x), iterate.duals - last.duals)
    return weighed_step(step, sizes, moves)


def weighed_step(
    step: float | None, sizes: Floats, moves: Floats | None, bias: float = MOVEMENT_BIAS
) -> float:
    """`sizes` and `moves` each hold the length of the primal and that of the dual."""
    if not sizes.all():
        return step or 1.0
    wish = by_size = float(sizes[1] / sizes[0])
    if step is None:
        return by_size
    if moves is not None:
        moves = moves + 1e-7 * sizes
        by_movement = bias * moves[1] / moves[0]
        wish = step * (by_movement / step) ** MOVEMENT_SHARE * (by_size / step) ** SIZE_SHARE
        wish = min(max(wish, by_size / FARTHEST_FROM_SIZES), by_size * FARTHEST_FROM_SIZES)
    return min(max(wish, step / LARGEST_JUMP), step * LARGEST_JUMP)
