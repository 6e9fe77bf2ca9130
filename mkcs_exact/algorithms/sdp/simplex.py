"""The simplex method in exact arithmetic, for the small programs of association schemes.

Their coefficients span hundreds of digits, which no floating-point LP solver can take.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction

import numpy as np


def maximize(
    objective: Sequence[int], rows: Sequence[tuple[int, Sequence[int]]], stop: Callable[[], bool]
) -> Fraction | None:
    """max objective·x over x ≥ 0 with `constant + coefficients·x ≥ 0` for each row; None if stopped.

    No constant may be negative, so that x = 0 is a start, and the maximum must be finite.
    """
    # Row r reads: divisor · (its basic variable) = table[r, 0] + table[r, 1:] · (the nonbasic ones).
    table = np.array([[0, *objective], *([constant, *row] for constant, row in rows)], dtype=object)
    divisor = 1
    nonbasic = list(range(table.shape[1]))
    basic = list(range(len(nonbasic), len(nonbasic) + len(table)))
    stalled = 0
    while improving := [column for column in range(1, len(nonbasic)) if table[0, column] > 0]:
        if stop():
            return None
        # The steepest column is usually faster; Bland's rule cannot cycle.
        if stalled > len(table):
            column = min(improving, key=nonbasic.__getitem__)
        else:
            column = max(improving, key=lambda c: Fraction(table[0, c] ** 2, table[:, c] @ table[:, c]))
        blocking = [row for row in range(1, len(table)) if table[row, column] < 0]
        row = min(blocking, key=lambda r: (Fraction(table[r, 0], -table[r, column]), basic[r]))
        stalled = 0 if table[row, 0] else stalled + 1
        pivot, old_row, old_column = -table[row, column], table[row].copy(), table[:, column].copy()
        # Every entry is a determinant of the data, so the division is exact (Edmonds).
        table = (pivot * table + np.outer(old_column, old_row)) // divisor
        table[row], table[:, column] = old_row, -old_column
        table[row, column] = -divisor
        divisor = pivot
        basic[row], nonbasic[column] = nonbasic[column], basic[row]
    return Fraction(table[0, 0], divisor)
