"""The maximal stable sets of a node down to a floor price, and whether one of them can lead to the target."""

from __future__ import annotations

from functools import cached_property
from typing import NamedTuple

import numpy as np

from mkcs_exact.model.graph import Ints, Mask
from mkcs_exact.proof.checker.compiled import ONE, Bits, compiled, trailing_zeros
from mkcs_exact.proof.checker.families import add_prices, as_numbers
from mkcs_exact.proof.checker.position import Position
from mkcs_exact.proof.checker.stable_search import heavy_sets


def _members(number: int) -> Ints:
    data = np.frombuffer(number.to_bytes(number.bit_length() // 8 + 1, "little"), np.uint8)
    return np.unpackbits(data, bitorder="little").nonzero()[0]


def _number(flags: Mask) -> int:
    return int.from_bytes(np.packbits(flags, bitorder="little").tobytes(), "little")


class _Family(NamedTuple):
    """Sets with their prices, heaviest first."""

    sets: Bits
    totals: Ints


class Catalog:
    """Vertex sets are numbers here: Σ 2^v."""

    def __init__(self, node: Position, sets: Bits, prices: Ints, floor: int) -> None:
        self._node, self._prices, self._floor = node, prices, floor
        totals = np.zeros(len(sets), dtype=np.int64)
        add_prices(sets, prices, totals)
        order = np.argsort(-totals)
        self._all = _Family(sets[order], totals[order])
        self._undecided = sum(1 << vertex for vertex in node.undecided().tolist())

    def reaching(self, price: int) -> Bits:
        return self._all.sets[self._all.totals >= min(max(price, 0), 2**62)]

    def may_complete(self, first: int, scale: int, need: int) -> bool:
        """False if no classes after `first`, each no dearer than the one before, reach the target.

        The prices of all fresh classes must add up to `need`, and to the margins of what stays uncolored.
        """
        node = self._node
        margins = scale * node.graph.weights - self._prices
        pending = [(first, self._undecided, node.fresh, need, node.missing(), self._all)]
        while pending:
            chosen, rest, fresh, need, missing, family = pending.pop()
            members = _members(chosen)
            cap = int(self._prices[members].sum())
            rest, fresh, need = rest & ~chosen, fresh - 1, need - cap
            missing -= int(node.graph.weights[members].sum())
            if fresh == 0:
                if missing <= 0 and not node.required[_members(rest)].any():
                    return True
                continue
            threshold = max(0, -(-need // fresh))
            usable = self._fix_by_slack(rest, margins, cap - need) if fresh == 1 else rest
            if threshold > cap or usable is None:
                continue
            if threshold >= self._floor:
                partners = as_numbers(family.sets[self._costing(family, rest, threshold, cap)])
                if fresh > 2 and partners:
                    rows = self._costing(family, rest, max(0, self._floor), 2**62)
                    family = _Family(family.sets[rows], family.totals[rows])
                pending += [
                    (other, rest, fresh, need, missing, family) for other in {p & rest for p in partners}
                ]
            elif fresh > 1:
                return True
            else:
                vertices = _members(usable)
                if next(heavy_sets(node.graph, vertices, node.graph.weights, missing, 1), None) is not None:
                    return True
        return False

    @cached_property
    def _neighbors(self) -> list[int]:
        graph = self._node.graph
        return [sum(1 << other for other in graph.neighbors(vertex).tolist()) for vertex in range(graph.n)]

    def _fix_by_slack(self, rest: int, margins: Ints, slack: int) -> int | None:
        """What the last class may use. It holds each vertex that is required or has a margin over `slack`."""
        needed, excluded = rest & _number(self._node.required | (margins > min(slack, 2**62))), 0
        for vertex in _members(needed).tolist():
            excluded |= self._neighbors[vertex]
        return None if needed & excluded else rest & ~excluded

    def _costing(self, family: _Family, rest: int, least: int, most: int) -> Ints:
        """The rows whose part in `rest` costs from `least` to `most`."""
        used = (self._undecided & ~rest).to_bytes(8 * family.sets.shape[1], "little")
        rows: Ints = _within(*family, self._prices, np.frombuffer(used, "<u8").astype(np.uint64), least, most)
        return rows


@compiled
def _within(sets: Bits, totals: Ints, prices: Ints, used: Bits, least: int, most: int) -> Ints:
    """The rows that cost from `least` to `most` without the `used` vertices. They are heaviest first."""
    rows, count = np.empty(len(sets), np.int64), 0
    for row in range(len(sets)):
        price = totals[row]
        if price < least:
            break
        for i in range(len(used)):
            common = sets[row, i] & used[i]
            while common and price >= least:
                price -= prices[64 * i + trailing_zeros(common)]
                common &= common - ONE
        if least <= price <= most:
            rows[count] = row
            count += 1
    return rows[:count]
