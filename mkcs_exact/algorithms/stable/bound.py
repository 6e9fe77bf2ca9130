"""The stable-set bound: for prices 0 ≤ w ≤ c, f colors gain at most Σ (c − w) + f · α(G, w)."""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Iterator
from fractions import Fraction

import numpy as np

from mkcs_exact.algorithms.bits.rows import prices_of
from mkcs_exact.algorithms.ranks.clique_cover import clique_cover
from mkcs_exact.algorithms.stable.pool import ColumnPool
from mkcs_exact.algorithms.stable.prices import Pricing, PricingData
from mkcs_exact.algorithms.stable.search import StableSearch
from mkcs_exact.algorithms.stable.tabu import MOST_VERTICES
from mkcs_exact.model.graph import Graph, Ints, Mask
from mkcs_exact.support.jit.supply import NoLongerWanted

_SLICE = 100_000
_PRICING_EFFORT = 1_000_000
_TOLERANCE = 1e-4


def unpriced_weight(weights: Ints, prices: Ints, scale: int, universe: Mask) -> int:
    """Σ (c − w) over `universe`, at the scale of the prices."""
    return int((scale * weights - prices)[universe].sum())


def stable_set_bound(graph: Graph, k: int, stop: Callable[[], bool]) -> Fraction:
    """The bound at the best prices, or the best that was proved when `stop` became true."""
    best = Fraction(graph.total_weight)
    # On a first run, `stop` may come while a kernel is being compiled.
    with contextlib.suppress(NoLongerWanted):
        for bound in _falling_bounds(graph, k, stop):
            best = bound
    return best


def _falling_bounds(graph: Graph, k: int, stop: Callable[[], bool]) -> Iterator[Fraction]:
    yield (bound := Fraction(clique_cover(graph, k).bound if k else 0))
    if not 0 < k < graph.n <= MOST_VERTICES:
        return
    data = PricingData(graph, 0, ColumnPool({}))
    everything = np.ones(graph.n, dtype=bool)
    pricing = Pricing(data, everything, k, graph.weights.astype(np.float64))
    pricing.settle(0, _PRICING_EFFORT, stop)
    while not stop():
        prices = pricing.rounded()
        heaviest = int(prices_of(pricing.best_columns(10), prices).max())
        search = StableSearch.start(data.rows, prices, everything, heaviest + 1)
        while not search.finished:
            if stop():
                return
            found, _ = search.advance(_SLICE, most=1)
            if len(found):
                search.threshold = int(prices_of(found, prices)[0]) + 1
                pricing.add(found)
        unpriced = unpriced_weight(graph.weights, prices, data.scale, everything)
        bound = min(bound, Fraction(unpriced + k * (search.threshold - 1), data.scale))
        yield bound
        if not pricing.minimize(float(bound) * (1 - _TOLERANCE), stop):
            break
