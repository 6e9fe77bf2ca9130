"""Fold blocks into their cut vertices.

A block meets the rest in one vertex, and its colors can be permuted to suit that vertex. So it adds its
optimum without the vertex, and what the vertex adds to that becomes the vertex's weight.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from mkcs_exact.model.graph import UNCOLORED, Ints
from mkcs_exact.model.node import Arrays
from mkcs_exact.model.problem import Constraint, Problem
from mkcs_exact.proof import steps
from mkcs_exact.proof.steps import Step
from mkcs_exact.solver.presolve.plan import (
    Plan,
    PlanRecord,
    Reduce,
    Reducer,
    Reduction,
    Unsolved,
    group_by,
    packed,
    unpacked,
)
from mkcs_exact.support.jit import kernel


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


class _Folder:
    """Folds one block after another. A vertex that is gone has the weight 0."""

    def __init__(self, problem: Problem, reduce: Reduce) -> None:
        self.weights = problem.graph.weights.copy()
        self.folds: list[_Folded] = []
        self._problem = problem
        self._reduce = reduce

    def plan_for(self, vertices: Ints) -> Plan:
        return self._reduce(self._problem.on(vertices, self.weights[vertices]))

    def fold(self, cut: int, inner: Ints, settle: Callable[[Plan], bool]) -> bool:
        if not settle(without_cut := self.plan_for(inner)):
            return False
        if not settle(with_cut := self.plan_for(np.sort(np.append(inner, cut)))):
            return False
        self.folds.append(_Folded(cut, inner, without_cut, with_cut))
        self.weights[inner] = 0
        self.weights[cut] = with_cut.bounds()[0] - without_cut.bounds()[0]
        return True


class Fold(Reduction):
    name = "fold"
    handles = Constraint.NONE
    repeats = 1

    def __init__(self, folder: _Folder) -> None:
        self._n = len(folder.weights)
        self._folds = folder.folds
        self._remaining = np.flatnonzero(folder.weights)
        self.removed = self._n - len(self._remaining)
        self._rest = folder.plan_for(self._remaining)
        self._gain = sum(fold.without_cut.bounds()[0] for fold in self._folds)

    @classmethod
    def apply(cls, problem: Problem, reducer: Reducer) -> Self | None:
        """Fold all but the largest block, as far as they can be settled. The graph must be connected."""
        graph = problem.graph
        block_of, tops = _blocks(graph.start, graph.adjacent, 0)
        if len(tops) <= 1 or np.count_nonzero(block_of < 0) > 1:
            return None
        core = np.flatnonzero(block_of == np.bincount(block_of[block_of >= 0]).argmax())
        block_of, tops = _blocks(graph.start, graph.adjacent, int(core[0]))
        anchored = np.zeros(graph.n, dtype=bool)
        anchored[core[1:]] = True
        folder = _Folder(problem, reducer.reduce)
        for cut, members in zip(tops.tolist(), group_by(block_of), strict=True):
            if reducer.stop():
                break
            inner = members[folder.weights[members] > 0]
            if len(inner) and folder.weights[cut]:
                anchored[cut] |= anchored[inner].any() or not folder.fold(cut, inner, reducer.settle)
        return cls(folder) if folder.folds else None

    @classmethod
    def rebuild(cls, problem: Problem, arrays: Arrays, reduce: Reduce) -> Self:
        folder = _Folder(problem, reduce)
        for cut, inner in zip(arrays["cuts"].tolist(), unpacked(arrays), strict=True):
            if not folder.fold(cut, inner, lambda plan: plan.solved):
                raise Unsolved
        return cls(folder)

    def records(self) -> Iterator[PlanRecord]:
        cuts, inners = np.array([fold.cut for fold in self._folds]), [fold.inner for fold in self._folds]
        yield PlanRecord(self.name, {"cuts": cuts, **packed(inners)})
        for plan in self._plans():
            yield from plan.records()

    def _plans(self) -> Iterator[Plan]:
        for fold in self._folds:
            yield from (fold.without_cut, fold.with_cut)
        yield self._rest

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
        yield steps.fold((fold.cut, fold.inner) for fold in self._folds)
        for plan in self._plans():
            yield from plan.proof()

    def open_pieces(self) -> Iterator[Plan]:
        return self._rest.open_pieces()

    def offer(self, colors: Ints) -> None:
        self._rest.offer(colors[self._remaining])
