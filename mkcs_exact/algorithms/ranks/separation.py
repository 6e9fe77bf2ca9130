"""Finds rank inequalities that a fractional point violates: cliques, odd cycles and small cores."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from mkcs_exact.algorithms.ranks.heavy_cliques import overloaded_cliques
from mkcs_exact.algorithms.ranks.odd_cycles import overloaded_cycles
from mkcs_exact.algorithms.ranks.sets import NO_SETS, RankSets, vertex_marks
from mkcs_exact.algorithms.ranks.small_cores import LARGEST_BALL, violated_cores
from mkcs_exact.model.graph import Floats, Graph, Ints, Mask
from mkcs_exact.model.problem import Problem

Stop = Callable[[], bool]

_STEPS_PER_UNIT = 200
_SOURCES_PER_CALL = 200
_SWEEP_WORK = 100_000
_PALETTES_PER_ROUND = 12
# The balls in which cores are sought have so many vertices for each color, in turn.
_BALLS = (3, 5, 9)


class Separator:
    """A checker confirms each of its sets from the members alone. A set of rank k or less is a clique."""

    def __init__(self, problem: Problem, seed: int) -> None:
        self.problem, self.graph, self.k = problem, problem.graph, problem.k
        self._work = self._core_rounds = 0
        self._random = np.random.default_rng(seed)
        self._members = np.empty(self.graph.n + 50_000, dtype=np.int64)
        self._ends = np.zeros(_SOURCES_PER_CALL + 1, dtype=np.int64)

    def take_work(self) -> int:
        """The work since the last call."""
        work, self._work = self._work, 0
        return work

    def cliques(self, point: Floats, stop: Stop) -> RankSets:
        """With allowed colors, also cliques of vertices that are all held to the same few colors."""
        # The noise varies the choice among equally heavy cliques.
        noisy = point * (1 + 1e-6 * self._random.random(len(point)))
        found = [self._collect(overloaded_cliques, self.graph, noisy / self.k, stop)]
        if (allowed := self.problem.allowed) is not None:
            for palette in self._palettes(allowed, point):
                held = np.flatnonzero(~allowed[:, ~palette].any(axis=1))
                load = noisy[held] / max(0.5, palette.sum())
                sets = self._collect(overloaded_cliques, self.graph.subgraph(held), load, stop)
                found.append(replace(sets, members=held[sets.members]))
                self._work += self.graph.edge_count // 100
        sets = RankSets.joined(found)
        return self._ranked(sets, np.full(len(sets), self.k))

    def odd_cycles(self, point: Floats, stop: Stop) -> RankSets:
        """Cycles of 2t + 1 classes of adjacent twins, of which each color can meet t."""
        classes, quotient = self._twins
        if self.k > 2 and quotient is self.graph:
            return NO_SETS
        load = classes.sums(point) / self.k
        cycles = self._collect(overloaded_cycles, quotient, load, stop, np.zeros(quotient.n, bool))
        expanded = classes.select(cycles.members)
        sets = replace(cycles, members=expanded.members, ends=expanded.ends[cycles.ends])
        return self._ranked(sets, self.k * (cycles.sizes // 2))

    def small_cores(self, point: Floats, stop: Stop) -> RankSets:
        self._core_rounds += 1
        size = min(LARGEST_BALL, self.k * _BALLS[self._core_rounds % len(_BALLS)])
        if not 2 < self.k < size - 2:
            return NO_SETS
        sets = self._collect(violated_cores, self.graph, point, stop, self.k, size)
        return self._ranked(sets, sets.sizes - 1)

    @cached_property
    def _twins(self) -> tuple[RankSets, Graph]:
        """The classes of adjacent twins, and the graph that has a vertex for each."""
        graph, class_of = self.graph, _adjacent_twin_classes(self.graph)
        ends = np.concatenate([[0], np.bincount(class_of).cumsum()])
        classes = RankSets.unranked(np.argsort(class_of, kind="stable"), ends)
        has_twins = len(classes) < graph.n
        return classes, Graph.from_edges(len(classes), class_of[graph.edges()]) if has_twins else graph

    def _palettes(self, allowed: Mask, point: Floats) -> list[Mask]:
        """A sample of the vertices' lists, and of the unions of two neighbors' lists."""
        limited = np.flatnonzero(~allowed.all(axis=1) & (point > 0))
        palettes = {}
        for vertex in self._random.permutation(limited)[:_PALETTES_PER_ROUND].tolist():
            partner = self._random.choice([vertex, *self.graph.neighbors(vertex)[:50]])
            for palette in (allowed[vertex], allowed[vertex] | allowed[partner]):
                palettes[palette.tobytes()] = palette
        return [palette for palette in palettes.values() if not palette.all()]

    def _ranked(self, sets: RankSets, ranks: Ints) -> RankSets:
        if self.problem.allowed is not None and len(sets):
            colors = np.logical_or.reduceat(self.problem.allowed[sets.members], sets.ends[:-1]).sum(axis=1)
            ranks = np.where(ranks <= self.k, colors, ranks)
        return replace(sets, ranks=ranks)

    def _collect(self, search: Any, graph: Graph, load: Floats, stop: Stop, *settings: Any) -> RankSets:
        """The sets that a kernel finds while its work lasts."""
        sources = self._random.permutation(np.flatnonzero(load > 1e-6))
        enough = self._work + _SWEEP_WORK + 5 * graph.n
        members, sizes = [sources[:0]], [np.zeros(1, dtype=np.int64)]
        for first in range(0, len(sources), _SOURCES_PER_CALL):
            batch = sources[first : first + _SOURCES_PER_CALL]
            arguments = graph.start, graph.adjacent, load, batch, self._members, self._ends
            count, steps = search(*arguments, *settings)
            self._work += 50 + graph.n // 300 + steps // _STEPS_PER_UNIT
            members.append(self._members[: self._ends[count]].copy())
            sizes.append(np.diff(self._ends[: count + 1]))
            if stop() or self._work > enough:
                break
        return RankSets.unranked(np.concatenate(members), np.concatenate(sizes).cumsum())


def _adjacent_twin_classes(graph: Graph) -> Ints:
    """A class number for each vertex. Vertices of one class have the same closed neighborhood."""
    marks = vertex_marks(graph.n)
    totals = np.concatenate([[0], marks[graph.adjacent].cumsum()])
    _, firsts, groups = np.unique(
        np.diff(totals[graph.start]) + marks, return_index=True, return_inverse=True
    )
    leader = firsts[groups]
    # Equal sums only suggest twins.
    for vertex in np.flatnonzero(leader != np.arange(graph.n)).tolist():
        own, other = ({v, *graph.neighbors(v).tolist()} for v in (vertex, int(leader[vertex])))
        if own != other:
            leader[vertex] = vertex
    return np.unique(leader, return_inverse=True)[1]
