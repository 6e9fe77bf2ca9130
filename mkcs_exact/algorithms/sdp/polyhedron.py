"""Projection on a box cut by sparse rows, by Hildreth's coordinate ascent on the rows' multipliers."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from mkcs_exact.model.graph import Floats, Ints
from mkcs_exact.support.jit import kernel


@kernel
def ascend(
    point: Floats,
    multipliers: Floats,
    start: Ints,
    columns: NDArray[np.int32],
    values: Floats,
    constant: Floats,
    equalities: int,
    lower: Floats,
    upper: Floats,
    mobility: Floats,
    sweeps: int,
) -> None:
    """Improve `multipliers`, and move `point` so that clipping it to the box gives the projection.

    `mobility` is the inverse of the diagonal metric. Only the first sweep visits every row.
    """
    for row in range(len(constant)):
        if multipliers[row] != 0.0:
            for place in range(start[row], start[row + 1]):
                point[columns[place]] += multipliers[row] * values[place] * mobility[columns[place]]
    active = np.arange(len(constant))
    count = len(constant)
    for _ in range(sweeps):
        kept = 0
        for position in range(count):
            row = active[position]
            slack = constant[row]
            for place in range(start[row], start[row + 1]):
                column = columns[place]
                slack += values[place] * min(max(point[column], lower[column]), upper[column])
            if row >= equalities and slack >= 0.0 and multipliers[row] == 0.0:
                continue
            active[kept] = row
            kept += 1
            curvature = 1e-300
            for place in range(start[row], start[row + 1]):
                curvature += values[place] ** 2 * mobility[columns[place]]
            change = -slack / curvature
            if row >= equalities:
                change = max(change, -multipliers[row])
            multipliers[row] += change
            for place in range(start[row], start[row + 1]):
                point[columns[place]] += change * values[place] * mobility[columns[place]]
        count = kept
