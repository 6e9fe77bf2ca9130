"""Column generation for the stable-set bound. Any prices are valid: these only aim to be good."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from mkcs_exact.algorithms.bits.rows import Rows, pack, unpack
from mkcs_exact.algorithms.stable.pool import ColumnPool
from mkcs_exact.algorithms.stable.rounds import (
    BEST,
    CALM,
    ESTIMATE,
    FRACTIONAL,
    WORK,
    Aim,
    Master,
    generate,
    review,
    run_rounds,
)
from mkcs_exact.algorithms.stable.tabu import moves_for
from mkcs_exact.model.graph import Floats, Graph, Ints, Mask

# Rounding the prices must not lift a bound to the goal.
_MARGIN = 2e-3
# Pricing cannot pause, so one call does no more than this beyond its effort.
_MOST_WORK = 200_000
_GRIDS = (2, 4, 8, 16)
# Below this much work in the exact search, coarse prices do not repay the look for them.
COARSEN_FROM = 10_000
# The longest that rounds run without a look at the stop flag.
_SLICE = 20_000


class PricingData:
    """What all the nodes of a graph share: its bitsets, and a pool of the columns that were last of use."""

    def __init__(self, graph: Graph, seed: int, pool: ColumnPool, ceilings: Ints | None = None) -> None:
        self.plain_weights = graph.weights
        # No price exceeds these.
        self.weights = graph.weights if ceilings is None else ceilings
        self.rows = pack(graph.matrix())
        self.padded_matrix = unpack(self.rows, 64 * self.rows.shape[1])
        self.matrix = self.padded_matrix[:, : graph.n]
        self.pool = pool
        self.random = np.random.default_rng(seed)
        # Fine enough that rounding hardly moves a bound, and coarse enough for 64 bits.
        self.scale = 1 << max(0, 16 - (graph.total_weight // graph.n).bit_length())


class Pricing:
    """Prices for `colors` fresh colors on `universe`, and for one more color that takes one of `choices`."""

    def __init__(
        self, data: PricingData, universe: Mask, colors: int, prices: Floats, choices: Rows | None = None
    ) -> None:
        self._data = data
        self._universe = universe
        self._colors = colors
        self._limits = np.where(universe, data.weights, 0).astype(np.float64)
        self.prices = np.minimum(prices, self._limits)
        inside = pack(universe)
        count = int(np.count_nonzero(universe))
        self.unit = float(data.plain_weights @ universe) / count
        self._nothing = data.rows[:0]
        choices = self._nothing if choices is None else choices & inside
        move = 1000 / moves_for(1000, len(universe))
        self._master = Master(
            data.padded_matrix,
            data.rows,
            universe,
            self._limits,
            choices,
            colors,
            self.unit,
            100 + count,
            move,
        )
        self._figures = np.zeros(WORK + 1)
        self._figures[WORK] = 50
        pooled = data.pool.columns
        self._columns = np.zeros_like(inside)[None] if pooled is None else pooled & inside
        self._review()

    @property
    def estimate(self) -> float:
        """What the fresh colors and the choice are thought to gain at most."""
        return float(self._figures[ESTIMATE])

    @property
    def fractional(self) -> float:
        """What they are known to gain in the LP."""
        return float(self._figures[FRACTIONAL])

    @property
    def work(self) -> int:
        return int(self._figures[WORK])

    def _review(self) -> None:
        self.add(self._nothing)

    def add(self, columns: Rows) -> None:
        self._columns = review(self._master, self.prices, self._columns, columns, self._figures)[0]

    def _seed(self) -> int:
        return int(self._data.random.bit_generator.random_raw()) >> 1

    def _generate(self, patience: int) -> Rows:
        found: Rows = generate(
            self._master, self.prices, self._columns, patience, self._seed(), self._figures
        )
        return found

    def probe(self, patience: int = 1) -> None:
        """Look for heavier sets."""
        self.add(self._generate(patience))

    def settle(self, goal: float, effort: int, stop: Callable[[], bool], give_up: bool = False) -> None:
        """Alternate prices and columns. Go on past a result below `goal` only for `effort`."""
        deadline, figures = float(self.work + effort), self._figures
        figures[BEST], figures[CALM] = np.inf, 0
        while True:
            aim = Aim(float(goal), deadline, float(self.work + _SLICE), give_up)
            self._columns, is_settled = run_rounds(
                self._master, aim, self.prices, self._columns, self._seed(), figures
            )
            if is_settled or self.work >= deadline + _MOST_WORK or stop():
                return

    def polish(self, goal: float, effort: int, stop: Callable[[], bool]) -> None:
        """Column generation on the LP itself. Its prices are kept only if they get below `goal`."""
        from mkcs_exact.algorithms.stable.prices_lp import PriceProgram

        central, central_columns = self.prices, self._columns
        program = PriceProgram(self._limits[self._universe], self._colors)
        program.add(unpack(self._columns, len(central))[:, self._universe])
        deadline = self.work + effort
        goal -= _MARGIN
        while self.work < deadline and not stop():
            duals, value, work = program.solve()
            self._figures[WORK] += work
            if duals is None:
                continue
            self._figures[FRACTIONAL] = max(self.fractional, value)
            if value >= goal - _MARGIN / 10:
                break
            # Stay as near the central prices as the goal allows: they attract fewer new columns.
            extreme = np.zeros_like(central)
            extreme[self._universe] = duals
            self.prices = central
            self._review()
            if self.estimate >= goal:
                pull = (self.estimate - (value + goal) / 2) / (self.estimate - value)
                self.prices = central + pull * (extreme - central)
                self._review()
            columns = self._generate(2)
            self.add(columns)
            if self.estimate < goal:
                return
            program.add(unpack(columns, len(central))[:, self._universe])
        self.prices = central
        self.add(central_columns)

    def coarsen(self, goal: float) -> None:
        """Round to a coarse grid if that costs little: the exact search is faster when prices tie."""
        fine, estimate = self.prices, self.estimate
        columns = self._columns
        tolerance = (0.06 if estimate < goal else 0.03) * self._colors
        limit = min(estimate + tolerance, goal - _MARGIN if estimate < goal else np.inf)
        for levels in _GRIDS if self.unit < 4 else ():
            self.prices = np.rint(fine * levels) / levels
            self._review()
            if self.estimate <= limit:
                self.probe(2)
                if self.estimate <= limit:
                    return
        self.prices = fine
        self.add(columns)

    def minimize(self, worthwhile: float, stop: Callable[[], bool]) -> bool:
        """Move to the LP's optimum. Return whether that brings the estimate below `worthwhile`."""
        for _ in range(100):
            gap = self.estimate - self.fractional
            if stop() or gap < 2e-5 * self.estimate + 2 * _MARGIN:
                break
            self.polish(self.fractional + _MARGIN + gap / 4, 50 * _MOST_WORK, stop)
        return self.estimate < worthwhile

    def rounded(self, orbits: Ints | None = None) -> Ints:
        """The prices as integers at the common scale, equal within each orbit."""
        prices = self.prices
        if orbits is not None:
            prices = np.bincount(orbits, prices)[orbits] / np.bincount(orbits)[orbits]
        scale = self._data.scale
        return np.clip(np.rint(prices * scale).astype(np.int64), 0, scale * self._data.weights)

    def best_columns(self, most: int) -> Rows:
        return self._columns[:most]
