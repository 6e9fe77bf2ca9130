"""The best prices for a set of columns, as the duals of a linear program that HiGHS keeps warm."""

from __future__ import annotations

import highspy
import numpy as np

from mkcs_exact.model.graph import Floats, Mask
from mkcs_exact.support.highs import QuietHighs

_MOST_PIVOTS = 1000


class PriceProgram:
    """max Σ c_v y_v  with  y_v ≤ Σ_{S∋v} λ_S,  y ≤ 1  and  Σ λ_S ≤ colors."""

    def __init__(self, limits: Floats, colors: int) -> None:
        self._limits = limits
        self._scale = limits.max()
        n = len(limits)
        self._highs = QuietHighs()
        # New columns leave the basis primal feasible, so the primal simplex method goes on from it.
        options = {"presolve": "off", "simplex_strategy": 4}
        for name, setting in {**options, "simplex_iteration_limit": _MOST_PIVOTS}.items():
            self._highs.setOptionValue(name, setting)
        none = np.zeros(0, dtype=np.int32)
        upper = np.append(np.zeros(n), colors)
        self._highs.addRows(n + 1, np.full(n + 1, -highspy.kHighsInf), upper, 0, none, none, np.zeros(0))
        each = np.arange(n, dtype=np.int32)
        self._highs.addCols(n, -limits / self._scale, np.zeros(n), np.ones(n), n, each, each, np.ones(n))

    def add(self, columns: Mask) -> None:
        count, n = columns.shape
        owners, rows = np.nonzero(np.column_stack([columns, np.ones(count, dtype=bool)]))
        starts = np.searchsorted(owners, np.arange(count)).astype(np.int32)
        zeros, unbounded = np.zeros(count), np.full(count, highspy.kHighsInf)
        entries = np.where(rows == n, 1.0, -1.0)
        self._highs.addCols(count, zeros, zeros, unbounded, len(rows), starts, rows.astype(np.int32), entries)

    def solve(self) -> tuple[Floats | None, float, int]:
        """The prices (None if the pivots ran out), the LP's value and the work done."""
        self._highs.run()
        info = self._highs.getInfo()
        work = 300 + max(0, info.simplex_iteration_count) * (10 + len(self._limits) // 5)
        if self._highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return None, 0.0, work
        duals = -np.array(self._highs.getSolution().row_dual[:-1]) * self._scale
        return np.clip(duals, 0, self._limits), -info.objective_function_value * self._scale, work
