"""Rounds of column generation in one kernel: some gradient steps for the prices, then a look for columns."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mkcs_exact.algorithms.bits.rows import Rows, copy_row
from mkcs_exact.algorithms.stable.columns import heaviest_of
from mkcs_exact.algorithms.stable.prices_smooth import descend
from mkcs_exact.algorithms.stable.tabu import heavy_sets, scrambled
from mkcs_exact.model.graph import Floats, Mask
from mkcs_exact.support.jit import kernel

# What the rounds keep from call to call. The first two are what the fresh colors and the choice are thought
# to gain at most, and are known to gain in the LP. `CALM` counts the rounds since the `BEST` estimate fell.
ESTIMATE, FRACTIONAL, HEAVIEST, BEST, CALM, WORK = range(6)
_NEW_COLUMNS, _BEST_CHOICES = 32, 100
# A round is this many gradient steps, then this many tabu walks of this many moves.
_STEPS, _STARTS, _MOVES = 25, 6, 150
# In average vertex weights: the soft maximum's lowest temperature, and the least gain that is progress.
_COLDEST, _PROGRESS = 0.12, 0.03


class Master(NamedTuple):
    """Prices up to `limits` for `colors` colors, and for one more that takes one of `choices`, if any."""

    matrix: Mask
    graph: Rows
    universe: Mask
    limits: Floats
    choices: Rows
    colors: int
    unit: float
    most_columns: int
    work_per_move: float


class Aim(NamedTuple):
    """Rounds go on past a result below `goal` only until the work `deadline`. They pause at `pause`."""

    goal: float
    deadline: float
    pause: float
    gives_up: bool


@kernel
def generate(
    master: Master, prices: Floats, columns: Rows, patience: int, seed: int, figures: Floats
) -> Rows:
    """Walk from some of the columns, the heavy ones above all."""
    starts = np.empty((_STARTS, columns.shape[1]), np.int64)
    for start in range(_STARTS):
        seed = scrambled(seed)
        copy_row(columns[int(((seed >> 20 & 1023) / 1024) ** 2 * len(columns))], starts[start])
    moves = patience * _MOVES
    figures[WORK] += 10 + _STARTS * moves * master.work_per_move
    most = np.int64(_NEW_COLUMNS)
    return heavy_sets(master.matrix, master.graph, master.universe, prices, starts, moves, most, seed)


@kernel
def review(master: Master, prices: Floats, columns: Rows, new: Rows, figures: Floats) -> tuple[Rows, Rows]:
    """Renew the estimate. Return the heaviest columns and choices."""
    figures[WORK] += (len(columns) + len(new) + len(master.choices)) / 30
    columns, figures[HEAVIEST] = heaviest_of(columns, new, prices, master.most_columns)
    choices, estimate = heaviest_of(master.choices, new[:0], prices, np.int64(_BEST_CHOICES))
    for vertex in range(len(prices)):
        estimate += master.limits[vertex] - prices[vertex]
    figures[ESTIMATE] = estimate + master.colors * figures[HEAVIEST]
    return columns, choices


@kernel
def run_rounds(
    master: Master, aim: Aim, prices: Floats, columns: Rows, seed: int, figures: Floats
) -> tuple[Rows, bool]:
    """Improve `prices` in place. Return the columns, and whether the prices have settled."""
    once = np.int64(1)
    columns, choices = review(
        master, prices, columns, generate(master, prices, columns, once, seed, figures), figures
    )
    while not (aim.gives_up and figures[FRACTIONAL] >= aim.goal):
        # Far from the goal, a higher temperature takes longer steps.
        distance = figures[ESTIMATE] - max(aim.goal, figures[FRACTIONAL])
        heat = max(_COLDEST * master.unit, distance / 20) / master.colors
        fractional, work = descend(
            choices, columns, master.colors, master.limits, prices, heat, np.int64(_STEPS)
        )
        figures[FRACTIONAL] = max(figures[FRACTIONAL], fractional)
        figures[WORK] += work
        columns, known = heaviest_of(columns, columns[:0], prices, master.most_columns)
        seed = scrambled(seed + 1)
        found = generate(master, prices, columns, once, seed, figures)
        columns, choices = review(master, prices, columns, found, figures)
        estimate, surprise = figures[ESTIMATE], master.colors * (figures[HEAVIEST] - known)
        figures[CALM] = 0 if figures[BEST] - estimate > _PROGRESS * master.unit else figures[CALM] + 1
        figures[BEST] = min(figures[BEST], estimate)
        is_safe = estimate + surprise + 0.1 * master.unit < aim.goal
        if figures[CALM] >= 10 or (figures[WORK] >= aim.deadline and (is_safe or figures[CALM] >= 3)):
            break
        if figures[WORK] >= aim.pause:
            return columns, False
    return columns, True
