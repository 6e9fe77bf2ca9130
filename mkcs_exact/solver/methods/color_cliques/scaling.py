"""The linear program over x[vertex, color], smoothed by entropy and solved by iterative scaling.

Each row in turn is scaled until it is full or its price is 0, as in Sinkhorn's method. Colors that the same
vertices may take are one column, with their count as its limit.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mkcs_exact.model.graph import Floats, Ints, Mask
from mkcs_exact.support.jit import float_kernel, inlined

# Exponents are cut off here, far from both overflow and denormal numbers.
_LARGEST_EXPONENT = 80.0


class Relaxation(NamedTuple):
    """`x[v, c]` is exp((the weight of v, less its own price and those of its cliques for c) / heat)."""

    weights: Floats
    takers: Mask
    limits: Floats
    own_prices: Floats
    x: Floats


@inlined
def _growth(price: float, heat: float) -> float:
    """The factor by which a row's x can grow before its price is 0."""
    return np.exp(min(price / heat, _LARGEST_EXPONENT)) if price > 0 else 1.0


@inlined
def _new_price(price: float, heat: float, growth: float) -> float:
    if price <= 0 and growth <= 1:
        return 0.0
    price += heat * np.log(growth) - min(price, heat * _LARGEST_EXPONENT)
    return price if price > 1e-6 * heat else 0.0


@float_kernel
def rescale(
    relaxation: Relaxation, members: Ints, ends: Ints, prices: Floats, heat: float, sweeps: int
) -> None:
    """Improve `prices`, by clique and color, in place."""
    weights, takers, limits, own_prices, x = relaxation
    n, width = x.shape
    growths, own_growths, factors = np.empty_like(prices), np.empty(n), np.empty(width)
    for vertex in range(n):
        for color in range(width):
            x[vertex, color] = weights[vertex]
    for clique in range(len(prices)):
        for color in range(width):
            growths[clique, color] = _growth(prices[clique, color], heat)
        for vertex in members[ends[clique] : ends[clique + 1]]:
            for color in range(width):
                x[np.uint64(vertex), color] -= prices[clique, color]
    for vertex in range(n):
        own_growths[vertex] = _growth(own_prices[vertex], heat)
        for color in range(width):
            exponent = (x[vertex, color] - own_prices[vertex]) / heat
            x[vertex, color] = takers[vertex, color] * np.exp(
                max(-_LARGEST_EXPONENT, min(exponent, _LARGEST_EXPONENT))
            )
    for _ in range(sweeps):
        for clique in range(len(prices)):
            for color in range(width):
                factors[color] = 1e-300
            for vertex in members[ends[clique] : ends[clique + 1]]:
                for color in range(width):
                    factors[color] += x[np.uint64(vertex), color]
            for color in range(width):
                factors[color] = min(limits[color] / factors[color], growths[clique, color])
                growths[clique, color] /= factors[color]
            for vertex in members[ends[clique] : ends[clique + 1]]:
                for color in range(width):
                    x[np.uint64(vertex), color] *= factors[color]
        for vertex in range(n):
            total = 1e-300
            for color in range(width):
                total += x[vertex, color]
            factor = min(1 / total, own_growths[vertex])
            own_growths[vertex] /= factor
            for color in range(width):
                x[vertex, color] *= factor
    for clique in range(len(prices)):
        for color in range(width):
            prices[clique, color] = _new_price(prices[clique, color], heat, growths[clique, color])
    for vertex in range(n):
        own_prices[vertex] = _new_price(own_prices[vertex], heat, own_growths[vertex])
