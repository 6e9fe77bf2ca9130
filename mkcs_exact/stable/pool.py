"""The stable sets that were last of use in pricing, shared by all nodes and threads of a graph."""

from __future__ import annotations

import numpy as np

from mkcs_exact.graph import Ints
from mkcs_exact.node import Arrays

_POOL_SIZE = 1500


def distinct(columns: Ints) -> Ints:
    """Drop repeated bitsets, by hash: to lose a column by chance does no harm."""
    mixed = (columns ^ (columns >> 31)) * (np.arange(1, 2 * columns.shape[1], 2) * 0x2545F4914F6CDD1D)
    return columns[np.sort(np.unique((mixed ^ (mixed >> 29)).sum(axis=1), return_index=True)[1])]


class ColumnPool:
    """Newest first. Columns that no node has used for a while drop off the end."""

    def __init__(self, pools: Arrays) -> None:
        self._pools = pools

    @property
    def columns(self) -> Ints | None:
        return self._pools.get("columns")

    def remember(self, columns: Ints) -> None:
        if len(columns):
            known = [] if self.columns is None else [self.columns]
            self._pools["columns"] = distinct(np.concatenate([columns, *known]))[:_POOL_SIZE]
