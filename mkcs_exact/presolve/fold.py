"""Fold blocks into their cut vertices.

A block meets the rest in one vertex, and its colors can be permuted to suit that vertex. So it adds its
optimum without the vertex, and what the vertex adds to that becomes the vertex's weight.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mkcs_exact.graph import UNCOLORED, Graph, Ints
from mkcs_exact.jit import kernel
from mkcs_exact.presolve.plan import Plan, Reduce, Step, group_by


@kernel
def _blocks(start: Ints, adjacent: NDArray[np.int32], root: int) -> tuple[Ints, Ints]:
    """Tarjan's blocks, farthest from `root` first: the block of each other vertex, and each block's top."""
    n = len(start) - 1
    block_of, tops = np.full(n, -1), np.empty(n, np.int64)
    entered, low, next_arc = np.full(n, -1), np.empty(n, np.int64), start.copy()
    path, waiting = np.empty(n, np.int64), np.empty(n, np.int64)
    path[0], entered[root], low[root] = root, 0, 0
    depth = waiters = blocks = 0
    clock = 1
    while depth >= 0:
        vertex = path[depth]
        if next_arc[vertex] < start[vertex + 1]:
            other = adjacent[next_arc[vertex]]
            next_arc[vertex] += 1
            if entered[other] < 0:
                entered[other] = low[other] = clock
                clock += 1
                depth += 1
                path[depth] = waiting[waiters] = other
                waiters += 1
            low[vertex] = min(low[vertex], entered[other])
            continue
        depth -= 1
        if depth >= 0:
            parent = path[depth]
            low[parent] = min(low[parent], low[vertex])
            if low[vertex] >= entered[parent]:
                while block_of[vertex] < 0:
                    waiters -= 1
                    block_of[waiting[waiters]] = blocks
                tops[blocks] = parent
                blocks += 1
    return block_of, tops[:blocks]


class _Folded(NamedTuple):
    cut: int
    inner: Ints
    without_cut: Plan
    with_cut: Plan


class Fold(Plan):
    def __init__(self, n: int, folds: list[_Folded], remaining: Ints, rest: Plan) -> None:
        self._n = n
        self._folds = folds
        self._remaining = remaining
        self._rest = rest
        self._gain = sum(fold.without_cut.bounds()[0] for fold in folds)

    def bounds(self) -> tuple[int, int]:
        lower, upper = self._rest.bounds()
        return self._gain + lower, self._gain + upper

    def colors(self) -> Ints:
        colors = np.full(self._n, UNCOLORED)
        colors[self._remaining] = self._rest.colors()
        for cut, inner, without_cut, with_cut in reversed(self._folds):
            if colors[cut] == UNCOLORED:
                colors[inner] = without_cut.colors()
                continue
            # The cut vertex kept a positive weight, so the optimum with it colors it.
            own = with_cut.colors()
            place = int(np.searchsorted(inner, cut))
            given, wanted = own[place], colors[cut]
            own = np.delete(own, place)
            colors[inner] = np.where(own == given, wanted, np.where(own == wanted, given, own))
        return colors

    def proof(self) -> Iterator[Step]:
        yield {"step": "fold", "folds": [[fold.cut, fold.inner.tolist()] for fold in self._folds]}
        for fold in self._folds:
            yield from fold.without_cut.proof()
            yield from fold.with_cut.proof()
        yield from self._rest.proof()

    def open_pieces(self) -> Iterator[Plan]:
        return self._rest.open_pieces()

    def offer(self, colors: Ints) -> None:
        self._rest.offer(colors[self._remaining])


def fold_blocks(
    graph: Graph, k: int, reduce: Reduce, settle: Callable[[Plan], bool], stop: Callable[[], bool]
) -> Plan | None:
    """Fold all but the largest block, as far as `settle` can solve them. The graph must be connected."""
    block_of, tops = _blocks(graph.start, graph.adjacent, 0)
    if len(tops) <= 1 or np.count_nonzero(block_of < 0) > 1:
        return None
    core = np.flatnonzero(block_of == np.bincount(block_of[block_of >= 0]).argmax())
    block_of, tops = _blocks(graph.start, graph.adjacent, int(core[0]))
    anchored = np.zeros(graph.n, dtype=bool)
    anchored[core[1:]] = True
    weights = graph.weights.copy()

    def plan_for(vertices: Ints) -> Plan:
        return reduce(graph.subgraph(vertices).with_weights(weights[vertices]), k)

    folds = []
    for cut, members in zip(tops.tolist(), group_by(block_of), strict=True):
        if stop():
            break
        inner = members[weights[members] > 0]
        if len(inner) == 0 or weights[cut] == 0:
            continue
        if (
            not anchored[inner].any()
            and settle(without_cut := plan_for(inner))
            and settle(with_cut := plan_for(np.sort(np.append(inner, cut))))
        ):
            folds.append(_Folded(cut, inner, without_cut, with_cut))
            weights[inner] = 0
            weights[cut] = with_cut.bounds()[0] - without_cut.bounds()[0]
        else:
            anchored[cut] = True
    remaining = np.flatnonzero(weights)
    return Fold(graph.n, folds, remaining, plan_for(remaining)) if folds else None
