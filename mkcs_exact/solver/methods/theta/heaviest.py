"""A cheap bound before the relaxation: no color gains more than the heaviest stable set of its block."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from mkcs_exact.algorithms.bits.rows import Rows, prices_of
from mkcs_exact.algorithms.stable.search import StableSearch
from mkcs_exact.model.graph import Ints

if TYPE_CHECKING:
    from mkcs_exact.algorithms.sdp.exact import Blocks

_CALL_WORK = 20


def can_gain(graph: Rows, weights: Ints, blocks: Blocks, needed: int) -> tuple[bool, int]:
    """False if the colors cannot gain `needed` even if they may share vertices. Also the work.

    A block's search may take about as long as one iteration of its relaxation.
    """
    work = 0
    for vertices, multiplicity in blocks:
        universe = np.zeros(len(weights), dtype=bool)
        universe[vertices] = True
        search = StableSearch.start(graph, weights, universe, 1)
        limit = work + 500 + len(vertices) ** 2 // 2
        while not search.finished:
            if work >= limit or multiplicity * (search.threshold - 1) >= needed:
                return True, work
            found, spent = search.advance(limit - work, most=1)
            work += _CALL_WORK + spent
            if len(found):
                search.threshold = int(prices_of(found, weights)[0]) + 1
        needed -= multiplicity * (search.threshold - 1)
    return needed <= 0, work
