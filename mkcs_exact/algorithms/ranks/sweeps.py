"""The proximal point method for max c·y over sums of y with limits, 0 ≤ y ≤ 1, one row at a time."""

from __future__ import annotations

from mkcs_exact.model.graph import Floats, Ints
from mkcs_exact.support.jit import float_kernel

# How far y moves for a unit of gain, and the sweeps between two moves of the proximal center.
_STRIDE = 1.0
_SWEEPS_PER_CENTER = 2


@float_kernel
def sweep(
    members: Ints, ends: Ints, limits: Ints, duals: Floats, gains: Floats, point: Floats, moves: int
) -> None:
    """Improve `duals` and `point` in place. `gains` are c less the duals of each vertex's rows."""
    for _ in range(moves):
        for _ in range(_SWEEPS_PER_CENTER):
            for row in range(len(limits)):
                excess = -1.0 * limits[row]
                for place in range(ends[row], ends[row + 1]):
                    excess += min(1.0, max(0.0, point[members[place]] + _STRIDE * gains[members[place]]))
                change = max(-duals[row], excess / (_STRIDE * (ends[row + 1] - ends[row])))
                if change != 0:
                    duals[row] += change
                    for place in range(ends[row], ends[row + 1]):
                        gains[members[place]] -= change
        for vertex in range(len(point)):
            point[vertex] = min(1.0, max(0.0, point[vertex] + _STRIDE * gains[vertex]))
