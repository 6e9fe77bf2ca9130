"""Why a problem is infeasible: a few required vertices that cannot all be colored."""

from __future__ import annotations

import contextlib
from collections.abc import Callable

import numpy as np

from mkcs_exact.algorithms.sat.coloring import FullColoring, formula_fits
from mkcs_exact.algorithms.sat.kept_sets import KeptSets
from mkcs_exact.model.graph import Ints
from mkcs_exact.model.problem import Problem
from mkcs_exact.support.jit.supply import NoLongerWanted
from mkcs_exact.support.jit.waiting import compiling_until


def small_clash(problem: Problem, work: float, stop: Callable[[], bool]) -> Ints:
    """The problem must be infeasible. If about `work` suffices, the clash needs each of its vertices."""
    required = np.flatnonzero(problem.required_mask)
    hard = FullColoring(problem, required).vertices
    part = problem.on(hard)
    if not formula_fits(part):
        return hard
    with contextlib.suppress(NoLongerWanted), compiling_until(stop):
        sets = KeptSets(part)
        if (core := sets.color(np.arange(len(hard)), work / 2, stop).core) is not None:
            return hard[sets.shrink(core, work - sets.work, stop)]
    return hard
