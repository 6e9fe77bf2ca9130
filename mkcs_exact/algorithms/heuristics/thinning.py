"""A thinner graph that still holds a coloring, and most of what the linear relaxation keeps."""

from __future__ import annotations

import numpy as np

from mkcs_exact.model.graph import UNCOLORED, Floats, Ints, Mask
from mkcs_exact.model.problem import Problem

# A vertex is sure to stay if the relaxation keeps this much of it.
_SURE_TO_STAY = 0.3


def promising(problem: Problem, colors: Ints, point: Floats, random: np.random.Generator) -> Mask:
    """The colored and the required vertices, and others with a chance that grows with their `point`."""
    stays = _SURE_TO_STAY * random.random(len(colors)) < point
    return stays | (colors != UNCOLORED) | problem.required_mask
