"""Every optimal vertex set, once, by the binary partition of Hamacher and Queyranne.

A region is a known optimum with some vertices fixed in or out as it has them. A second optimum in the region
splits it in two, at a vertex where they differ. So each optimum costs two searches at most.
"""

from __future__ import annotations

import itertools
import time
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mkcs_exact.model.breaches import find_breaches
from mkcs_exact.model.constraints import Constraints
from mkcs_exact.model.graph import MAX_TOTAL_WEIGHT, UNCOLORED, Graph, Ints, Mask
from mkcs_exact.model.instance import Instance
from mkcs_exact.model.options import Options
from mkcs_exact.model.problem import Problem
from mkcs_exact.model.progress import Progress
from mkcs_exact.model.result import INFEASIBLE, INTERRUPTED, OPTIMAL, ROUNDED, Result
from mkcs_exact.solver.questions.formulation import Formulation
from mkcs_exact.solver.questions.optimum import find_optimum
from mkcs_exact.solver.questions.run import Callback, Run
from mkcs_exact.support.errors import InputError

_OUT_OF_TIME = "the time limit came before all optima were listed"
# A swap may break a capacity or a separation. After this many, a search takes over.
_SWAPS = 20


class _Region(NamedTuple):
    colors: Ints
    fixed: Mask


def each_optimum(
    instance: Instance, constraints: Constraints, options: Options, progress: Callback
) -> Iterator[Result]:
    first = find_optimum(instance, constraints, options, progress)
    if first.status == OPTIMAL:
        yield from _Listing(first, constraints, options, progress)
    elif first.status == INTERRUPTED:
        raise KeyboardInterrupt
    elif first.status == ROUNDED:
        raise InputError("the weights are too fine to tell which sets are optimal: round them")
    elif first.status != INFEASIBLE:
        raise TimeoutError(_OUT_OF_TIME)


def with_optima(
    first: Result, constraints: Constraints, options: Options, progress: Callback, most: int
) -> tuple[Result, bool]:
    """`first` with a list of up to `most` optima, and whether Ctrl-C cut the list short."""
    if first.status != OPTIMAL:
        return replace(first, _lists_optima=True, _optima_are_all=first.status == INFEASIBLE or None), False
    listing, found, interrupted = _Listing(first, constraints, options, progress), list[Result](), False
    are_all: bool | None = None
    try:
        for _, optimum in zip(range(most + 1), listing, strict=False):
            found.append(optimum)
        are_all = len(found) <= most
    except (TimeoutError, KeyboardInterrupt) as stop:
        interrupted = isinstance(stop, KeyboardInterrupt)
    listed = replace(first, _lists_optima=True, _optima=tuple(found[:most]), _optima_are_all=are_all)
    return replace(listed, seconds=listing.seconds, nodes=listing.nodes), interrupted


class _Listing:
    """Its clock stands still while the caller holds an optimum."""

    def __init__(self, first: Result, constraints: Constraints, options: Options, progress: Callback) -> None:
        self._first, self._constraints, self._progress = first, constraints, progress
        self._options = replace(options, certificate=None, checkpoint=None, target=None)
        instance = first._instance
        # Rounded in favor of one optimum, the weights keep every other one optimal.
        favorite = None if instance.exact_weights is None else first._colors
        self._groups = Formulation(instance, constraints, favorite).groups
        self._problem = self._groups.merged
        self._start = first._colors[self._groups.leaders]
        self.nodes = first.nodes
        self._started = time.monotonic() - first.seconds

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._started

    def __iter__(self) -> Iterator[Result]:
        first, instance = self._first, self._first._instance
        worth = instance.worth(first._colors)
        for own in itertools.chain([self._start], self._others()):
            colors, is_best = (
                own[self._groups.group_of],
                self._problem.value(own) == self._problem.value(self._start),
            )
            if not is_best or find_breaches(instance.graph, self._constraints, colors):
                raise AssertionError("a coloring in the list is not optimal")
            if instance.worth(colors) == worth:
                seconds = self.seconds
                yield Result.from_colors(
                    instance,
                    first.k,
                    colors,
                    status=OPTIMAL,
                    upper_bound=worth,
                    seconds=seconds,
                    nodes=self.nodes,
                    stats=first.stats,
                    constraints=self._constraints,
                )
                self._started = time.monotonic() - seconds

    def _others(self) -> Iterator[Ints]:
        """Those that a swap reaches come first, since they need no search."""
        decided = self._problem.required_mask | self._groups.is_hopeless
        fresh, hard = [_Region(self._start, decided)], list[_Region]()
        while fresh or hard:
            if self._time_left() == 0:
                raise TimeoutError(_OUT_OF_TIME)
            if fresh:
                region = fresh.pop()
                if (second := _swapped(self._problem, region)) is None:
                    hard.append(region)
            else:
                region, second = self._search(hard.pop())
            if second is not None:
                fixed = region.fixed.copy()
                fixed[np.argmax((second == UNCOLORED) != (region.colors == UNCOLORED))] = True
                fresh += [_Region(region.colors, fixed), _Region(second, fixed)]
                yield second

    def _time_left(self) -> float | None:
        limit = self._options.time_limit
        return None if limit is None else max(0, limit - self.seconds)

    def _search(self, region: _Region) -> tuple[_Region, Ints | None]:
        """A second optimum colors a vertex that the first does not. A bonus on those makes it the better one.

        The fixed vertices are held by weights too, so the search gets only the constraints of the user.
        """
        graph, kept, fixed = self._problem.graph, region.colors != UNCOLORED, region.fixed.copy()
        most = max(1, MAX_TOTAL_WEIGHT // (graph.total_weight + graph.n + 1) - 1)
        while len(favored := np.flatnonzero(~kept & ~fixed)[:most]):
            weights = len(favored) * np.where(fixed, kept * (graph.weights + 1), graph.weights)
            weights[favored] += 1
            if (
                second := self._better(Graph(graph.start, graph.adjacent, weights), region.colors)
            ) is not None:
                return _Region(region.colors, fixed), second
            fixed[favored] = True
        return region, None

    def _report(self, own: Progress) -> None:
        if self._progress is not None:
            value = self._first.value
            self._progress(Progress(self.seconds, self.nodes + own.nodes, value, value, own.method))

    def _better(self, graph: Graph, colors: Ints) -> Ints | None:
        form = Formulation.of(replace(self._problem, graph=graph))
        run = Run(form, replace(self._options, time_limit=self._time_left()))
        is_better = run.beat(colors[form.vertices], self._report)
        self.nodes += run.stats.get("nodes", 0)
        if run.interrupted:
            raise KeyboardInterrupt
        if is_better is None:
            raise TimeoutError(_OUT_OF_TIME)
        better = np.full(graph.n, UNCOLORED)
        better[form.vertices] = run.colors
        return better if is_better else None


def _swapped(problem: Problem, region: _Region) -> Ints | None:
    """Drop a vertex that weighs nothing, or color one in place of neighbors that weigh as much."""
    graph, colors, fixed = problem.graph, region.colors.copy(), region.fixed
    kept = colors != UNCOLORED
    if len(weightless := np.flatnonzero(kept & ~fixed & (graph.weights == 0))):
        colors[weightless[0]] = UNCOLORED
        return colors
    k = min(problem.k, int(colors.max(initial=0)) + 2) if problem.colors_are_interchangeable else problem.k
    waiting = ~kept & ~fixed
    vertices = np.flatnonzero(waiting)
    rows = np.repeat(np.arange(len(vertices)), graph.degrees[vertices])
    heads = graph.adjacent[np.repeat(waiting, graph.degrees)]
    rows, heads = rows[kept[heads]], heads[kept[heads]]
    prices = np.where(fixed[heads], np.inf, graph.weights[heads])
    costs = np.bincount(rows * k + colors[heads], prices, len(vertices) * k).reshape(len(vertices), k)
    ties = costs == graph.weights[vertices, None]
    for row, color in np.argwhere(ties if problem.allowed is None else ties & problem.allowed[vertices])[
        :_SWAPS
    ]:
        swapped, neighbors = colors.copy(), graph.neighbors(vertices[row])
        swapped[neighbors[colors[neighbors] == color]] = UNCOLORED
        swapped[vertices[row]] = color
        if not problem.is_planning or problem.is_proper(swapped):
            return swapped
    return None
