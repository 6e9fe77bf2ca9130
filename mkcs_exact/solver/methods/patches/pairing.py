"""Pairs up neighboring groups of vertices, those that share most edges for their sizes first."""

from __future__ import annotations

import numpy as np

from mkcs_exact.model.graph import Ints, Mask
from mkcs_exact.support.jit import kernel


def pair_up(edges: Ints, owners: Ints, barred: Ints) -> Ints:
    """Rows of two groups. A pair is `barred` by its key: the lower group times 2^32, plus the higher."""
    ends = np.sort(owners[edges], axis=1)
    ends = ends[ends[:, 0] != ends[:, 1]]
    keys, counts = np.unique((ends[:, 0] << 32) + ends[:, 1], return_counts=True)
    is_open = ~np.isin(keys, barred)
    pairs, sizes = np.column_stack([keys >> 32, keys & 0xFFFFFFFF])[is_open], np.bincount(owners)
    closeness = counts[is_open] / np.sqrt(sizes[pairs].prod(axis=1))
    pairs = pairs[np.argsort(-closeness, kind="stable")]
    return pairs[_first_come(pairs, len(sizes))]


@kernel
def _first_come(pairs: Ints, count: int) -> Mask:
    is_taken, is_chosen = np.zeros(count, np.bool_), np.zeros(len(pairs), np.bool_)
    for place in range(len(pairs)):
        first, second = pairs[place, 0], pairs[place, 1]
        if not (is_taken[first] or is_taken[second]):
            is_taken[first] = is_taken[second] = is_chosen[place] = True
    return is_chosen
