"""The stable-set bound on χ: for any prices w, each color takes at most α(G, w) of the Σ w."""

from __future__ import annotations

import numpy as np

from mkcs_exact.algorithms.bits.rows import prices_of
from mkcs_exact.algorithms.stable.pool import ColumnPool
from mkcs_exact.algorithms.stable.prices import Pricing, PricingData
from mkcs_exact.algorithms.stable.search import StableSearch
from mkcs_exact.proof import steps
from mkcs_exact.solver.chromatic.bracket import Part
from mkcs_exact.solver.chromatic.method import Context, Turns, budgets

_MOST_VERTICES = 2000
_SETUP_WORK, _PRICING_WORK = 20_000, 100_000


def by_stable_sets(part: Part, context: Context) -> Turns:
    """The prices that refute k colors often refute many more."""
    graph, k = part.problem.graph, part.problem.k
    if graph.n > _MOST_VERTICES:
        return
    yield _SETUP_WORK
    data = PricingData(graph, int(context.random.integers(1 << 31)), ColumnPool({}))
    everything = np.ones(graph.n, dtype=bool)
    pricing = Pricing(data, everything, k, np.ones(graph.n))
    while pricing.fractional < graph.n - 0.01:
        before = pricing.work
        pricing.settle(graph.n, _PRICING_WORK, context.stop)
        if pricing.estimate >= graph.n > pricing.fractional + 0.01:
            pricing.polish(graph.n, _PRICING_WORK, context.stop)
        yield pricing.work - before
        if pricing.estimate >= graph.n:
            continue
        prices = pricing.rounded()
        total, heaviest = int(prices.sum()), int(prices_of(pricing.best_columns(10), prices).max())
        search, turns = StableSearch.start(data.rows, prices, everything, 0), budgets()
        while heaviest and (most := (total - 1) // heaviest) >= k:
            if search.finished:
                lines = [steps.tree(graph.n - 1), steps.classes(data.scale, prices), steps.end()]
                part.refute(most, lines.copy)
                return
            search.threshold = -(-total // most)
            found, work = search.advance(next(turns), most=1)
            if len(found):
                heaviest = int(prices_of(found, prices)[0])
                pricing.add(found)
            yield work
