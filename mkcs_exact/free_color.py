"""The lowest color that no neighbor has, for kernels."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from mkcs_exact.graph import Ints
from mkcs_exact.jit import inlined


@inlined
def first_free_color(start: Ints, adjacent: NDArray[np.int32], colors: Ints, vertex: int, least: int) -> int:
    color, arc = least, start[vertex]
    while arc < start[vertex + 1]:
        if colors[adjacent[arc]] == color:
            color, arc = color + 1, start[vertex]
        else:
            arc += 1
    return color
