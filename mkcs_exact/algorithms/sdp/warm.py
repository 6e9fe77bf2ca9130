"""Where a solve of θ³ on blocks starts: at an earlier solution, or at a guess."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mkcs_exact.model.graph import Floats, Ints, Mask


@dataclass(frozen=True, eq=False)
class BlockWarmStart:
    """For each block its vertices, its matrix for one color and its dual; for each vertex its price."""

    vertices: list[Ints]
    primals: list[NDArray[Any]]
    duals: list[NDArray[Any]]
    prices: Floats

    def of_blocks(self, blocks: Sequence[int]) -> BlockWarmStart:
        primals, duals = [self.primals[b] for b in blocks], [self.duals[b] for b in blocks]
        return BlockWarmStart([self.vertices[b] for b in blocks], primals, duals, self.prices)


def first_guess(adjacency: Mask, weights: Ints, k: int) -> BlockWarmStart:
    """One block, with the means of the solution for k colors on a random graph of this density."""
    n = len(adjacency)
    density = max(float(adjacency.mean()), 1 / n**2 / 2)
    z = min(0.9, 1.6 * k * ((1 - density) / (density * n)) ** 0.5)
    primal = np.pad(~adjacency * (z * z / (k * (1 - density))), (1, 0), constant_values=z)
    np.fill_diagonal(primal, np.append(k, np.full(n, z)))
    roots = np.sqrt(weights)
    dual = np.pad(adjacency * np.outer(roots, roots) * (k / (n * z * density)), (1, 0))
    dual[0, 1:] = dual[1:, 0] = -weights
    np.fill_diagonal(dual, np.append(weights.mean() * n * z / k, weights))
    return BlockWarmStart([np.arange(n)], [primal / k], [dual], np.zeros(n))
