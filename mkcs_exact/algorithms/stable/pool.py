"""The stable sets that were last of use in pricing, shared by all nodes and threads of a graph."""

from __future__ import annotations

import numpy as np

from mkcs_exact.algorithms.stable.columns import first_distinct
from mkcs_exact.model.graph import Ints
from mkcs_exact.model.node import Arrays

_POOL_SIZE = 1500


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
            self._pools["columns"] = first_distinct(np.concatenate([columns, *known]), _POOL_SIZE)
