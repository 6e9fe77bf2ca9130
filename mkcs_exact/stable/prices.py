"""Column generation for the stable-set bound. Any prices are valid: these only aim to be good."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from mkcs_exact.bits.rows import Rows, pack, unpack
from mkcs_exact.graph import Floats, Graph, Ints, Mask
from mkcs_exact.stable.pool import ColumnPool, distinct
from mkcs_exact.stable.prices_smooth import descend, float_prices_of
from mkcs_exact.stable.tabu import heavy_sets, moves_for

_NEW_COLUMNS = 32
# Rounding the prices must not lift a bound to the goal.
_MARGIN = 2e-3
# Pricing cannot pause, so one call does no more than this beyond its effort.
_MOST_WORK = 200_000
_GRIDS = (2, 4, 8, 16)
# Below this much work in the exact search, coarse prices do not repay the look for them.
COARSEN_FROM = 10_000
# A round is this many gradient steps, then this many tabu walks of this many moves.
_STEPS, _STARTS, _MOVES = 25, 6, 150
# In average vertex weights: the soft maximum's lowest temperature, and the least gain that is progress.
_COLDEST, _PROGRESS = 0.12, 0.03


class PricingData:
    """What all the nodes of a graph share: its bitsets, and a pool of the columns that were last of use."""

    def __init__(self, graph: Graph, seed: int, pool: ColumnPool, ceilings: Ints | None = None) -> None:
        self.plain_weights = graph.weights
        # No price exceeds these.
        self.weights = graph.weights if ceilings is None else ceilings
        self.matrix = graph.matrix()
        self.rows = pack(self.matrix)
        self.pool = pool
        self.random = np.random.default_rng(seed)
        # Fine enough that rounding hardly moves a bound, and coarse enough for 64 bits.
        self.scale = 1 << max(0, 16 - (graph.total_weight // graph.n).bit_length())


def _heaviest(rows: Rows, prices: Floats, most: int) -> tuple[Rows, float]:
    totals = float_prices_of(rows, prices)
    order = np.argsort(-totals, kind="stable")[:most]
    return rows[order], float(totals[order[0]])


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
        self._choices = None if choices is None else choices & inside
        pooled = data.pool.columns
        self._columns = np.zeros_like(inside)[None] if pooled is None else pooled & inside
        count = int(universe.sum())
        self._most_columns = 100 + count
        self.unit = float(data.plain_weights[universe].sum()) / count
        self._cold = _COLDEST * self.unit / colors
        self._heat = self._cold
        self.work = 100 + len(self._columns) // 10
        # What the fresh colors and the choice are thought to gain at most, and are known to gain in the LP.
        self.estimate = self.heaviest = self.fractional = 0.0
        self._review()

    def _review(self) -> None:
        self._columns, self.heaviest = _heaviest(self._columns, self.prices, self._most_columns)
        self.estimate = float((self._limits - self.prices).sum()) + self._colors * self.heaviest
        if self._choices is not None:
            self._best_choices, heaviest_choice = _heaviest(self._choices, self.prices, 100)
            self.estimate += heaviest_choice

    def add(self, columns: Rows) -> float:
        """Add columns, and return how far they raise the estimate."""
        before = self.estimate
        self._columns = distinct(np.concatenate([self._columns, columns]))
        self._review()
        return self.estimate - before

    def _generate(self, patience: int) -> Rows:
        data = self._data
        draws = data.random.random(_STARTS + 1)
        starts = self._columns[(draws[1:] ** 2 * len(self._columns)).astype(np.int64)]
        moves = patience * _MOVES
        self.work += 150 + _STARTS * moves * 1000 // moves_for(1000, len(self.prices))
        seed = int(draws[0] * (1 << 31))
        return heavy_sets(
            data.matrix, data.rows, self._universe, self.prices, starts, moves, _NEW_COLUMNS, seed
        )

    def probe(self, patience: int = 1) -> float:
        """Look for heavier sets, and return how far they raise the estimate."""
        return self.add(self._generate(patience))

    def adjust(self) -> None:
        blocks = [self._columns] if self._choices is None else [self._best_choices, self._columns]
        ends = np.cumsum([len(block) for block in blocks])
        multiplicities = np.array([1.0, self._colors][-len(blocks) :], dtype=np.float64)
        rows = np.concatenate(blocks)
        use, summed = descend(rows, ends, multiplicities, self._limits, self.prices, self._heat, _STEPS)
        self.fractional = max(self.fractional, float(self._limits @ np.minimum(use, 1)))
        self.work += 60 + summed // 1500
        self._review()

    def settle(self, goal: float, effort: int, stop: Callable[[], bool], give_up: bool = False) -> None:
        """Alternate prices and columns. Go on past a result below `goal` only for `effort`."""
        calm = 0
        deadline = self.work + effort
        best = np.inf
        self.probe()
        while self.work < deadline + _MOST_WORK and not stop() and not (give_up and self.fractional >= goal):
            # Far from the goal, a higher temperature takes longer steps.
            distance = self.estimate - max(goal, self.fractional)
            self._heat = max(self._cold, distance / 20 / self._colors)
            self.adjust()
            surprise = self.probe()
            progress = best - self.estimate > _PROGRESS * self.unit
            best = min(best, self.estimate)
            calm = 0 if progress else calm + 1
            safe = self.estimate + surprise + 0.1 * self.unit < goal
            if (safe and self.work >= deadline) or calm >= (3 if self.work >= deadline else 10):
                break

    def polish(self, goal: float, effort: int, stop: Callable[[], bool]) -> None:
        """Column generation on the LP itself. Its prices are kept only if they get below `goal`."""
        from mkcs_exact.stable.prices_lp import PriceProgram

        central, central_columns = self.prices, self._columns
        program = PriceProgram(self._limits[self._universe], self._colors)
        program.add(unpack(self._columns, len(central))[:, self._universe])
        deadline = self.work + effort
        goal -= _MARGIN
        while self.work < deadline and not stop():
            duals, value, work = program.solve()
            self.work += work
            if duals is None:
                continue
            self.fractional = max(self.fractional, value)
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
