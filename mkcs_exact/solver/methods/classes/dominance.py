"""Sets that need no child, because a set with a greater key answers for them.

A set's key is its price, then its bits read as a number. Both rules point to a greater key, so that
they hold together.
"""

from __future__ import annotations

import functools

import numpy as np

from mkcs_exact.algorithms.bits.rows import Rows, flip, list_common, pack, prices_of
from mkcs_exact.model.graph import Ints
from mkcs_exact.solver.methods.classes.symmetry import automorphisms as automorphisms
from mkcs_exact.support.jit import kernel

# In words. A longer list is compared under fewer generators.
_MOST_IMAGES = 1_000_000


def _as_numbers(sets: Rows) -> np.ndarray:
    """Byte strings that sort as the sets' bits do."""
    octets = np.ascontiguousarray(sets.view(np.uint8)[:, ::-1])
    return octets.view(f"S{octets.shape[1]}")[:, 0]


def within_caps(sets: Rows, cap_prices: Ints, cap_sets: Rows) -> Rows:
    """Drop each set that would have come before the class that an ancestor chose, at its prices."""
    for prices, chosen in zip(cap_prices, cap_sets[:, None], strict=True):
        excess = prices_of(sets, prices) - prices_of(chosen, prices)[0]
        sets = sets[(excess < 0) | ((excess == 0) & (_as_numbers(sets) <= _as_numbers(chosen)))]
    return sets


def _greatest_in_component(count: int, sources: Ints, images: Ints) -> Ints:
    """For each of `count` items, the greatest that it is linked to. A row of `images` has no repeats."""
    greatest = np.arange(count)
    while True:
        before = greatest.copy()
        for image in images:
            greatest[sources] = np.maximum(greatest[sources], greatest[image])
            greatest[image] = np.maximum(greatest[image], greatest[sources])
        greatest = greatest[greatest]
        if np.array_equal(greatest, before):
            return greatest


@kernel
def _images(sets: Rows, permutation: Ints, moved: Rows) -> Rows:
    images = np.empty_like(sets)
    members = np.empty(len(permutation), np.int64)
    for row in range(len(sets)):
        for at in range(len(moved)):
            images[row, at] = sets[row, at] & ~moved[at]
        for index in range(list_common(sets[row], moved, members)):
            flip(images[row], permutation[members[index]])
    return images


def vertex_orbits(generators: Ints) -> Ints:
    n = generators.shape[1]
    return _greatest_in_component(n, np.arange(n), generators)


def one_per_orbit(sets: Rows, generators: Ints) -> Rows:
    """Drop each set that the generators link to a greater one. The prices must be equal within orbits."""
    if len(generators) == 0 or len(sets) == 0:
        return sets
    generators = generators[-max(2, _MOST_IMAGES // sets.size) :]
    moved = pack(generators != np.arange(generators.shape[1]))
    everything = np.concatenate([sets, *map(functools.partial(_images, sets), generators, moved)])
    distinct, ranks = np.unique(_as_numbers(everything), return_inverse=True)
    ranks = ranks.reshape(len(generators) + 1, len(sets))
    return sets[_greatest_in_component(len(distinct), ranks[0], ranks[1:])[ranks[0]] == ranks[0]]
