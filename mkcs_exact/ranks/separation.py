"""Finds rank inequalities that a fractional point violates: cliques, odd cycles and cores."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from mkcs_exact.graph import UNCOLORED, Floats, Graph, Ints, Mask
from mkcs_exact.ranks.cores import COLORED, REFUTED, UNKNOWN, color_or_refute
from mkcs_exact.ranks.heavy_cliques import overloaded_cliques
from mkcs_exact.ranks.odd_cycles import overloaded_cycles
from mkcs_exact.ranks.sets import RankSets, vertex_marks

_STEPS_PER_UNIT = 200
_SOURCES_PER_CALL = 200
_SWEEP_WORK = 100_000
_CORE_STEPS = 20_000_000
_CORES_PER_ROUND = 6
_FULLY = 0.99
_MAX_CORE_VERTICES = 10_000


class Cores(NamedTuple):
    sets: RankSets
    # A coloring of what was left after a vertex of each core was dropped, if the search got that far.
    colors: Ints | None


class Separator:
    """With `plain`, it finds only sets whose rank the plain search of a checker can confirm."""

    def __init__(self, graph: Graph, k: int, seed: int, plain: bool) -> None:
        self.graph, self.k = graph, k
        self._work = 0
        self._random = np.random.default_rng(seed)
        self._members = np.empty(graph.n + 50_000, dtype=np.int64)
        self._ends = np.zeros(_SOURCES_PER_CALL + 1, dtype=np.int64)
        self._class_of = np.arange(graph.n) if plain else _adjacent_twin_classes(graph)
        self._classes = RankSets(
            np.argsort(self._class_of, kind="stable"),
            np.concatenate([[0], np.bincount(self._class_of).cumsum()]),
            np.full(self._class_of.max() + 1, k),
        )
        has_twins = len(self._classes) < graph.n
        self._quotient = (
            Graph.from_edges(len(self._classes), self._class_of[graph.edges()]) if has_twins else graph
        )
        self._has_cycles = k == 2 or has_twins or (k == 1 and not plain)

    def take_work(self) -> int:
        """The work since the last call."""
        work, self._work = self._work, 0
        return work

    def cliques(self, point: Floats, stop: Callable[[], bool]) -> RankSets:
        # The noise varies the choice among equally heavy cliques.
        load = point / self.k * (1 + 1e-6 * self._random.random(len(point)))
        members, ends = self._collect(overloaded_cliques, self.graph, load, stop)
        return RankSets(members, ends, np.full(len(ends) - 1, self.k))

    def odd_cycles(self, point: Floats, stop: Callable[[], bool]) -> RankSets:
        """Cycles of 2t + 1 classes of adjacent twins, of which each color can meet t."""
        if not self._has_cycles:
            return RankSets.of([], [])
        load = self._classes.sums(point) / self.k
        classes, ends = self._collect(overloaded_cycles, self._quotient, load, stop)
        expanded = self._classes.select(classes)
        return RankSets(expanded.members, expanded.ends[ends], self.k * (np.diff(ends) // 2))

    def cores(self, point: Floats, stop: Callable[[], bool]) -> Cores:
        """Minimal cores among the vertices that the point colors fully."""
        found: list[Ints] = []
        inside, outcome = point >= _FULLY, UNKNOWN
        colors = np.full(self.graph.n, UNCOLORED)
        activity = (
            self.graph.degrees
            / (1 + self.graph.degrees.mean())
            * (point + self._random.random(len(point)) / 4)
        )
        enough = self._work + 2 * _CORE_STEPS // _STEPS_PER_UNIT
        while (
            self.graph.n <= _MAX_CORE_VERTICES
            and len(found) < _CORES_PER_ROUND
            and self._work < enough
            and not stop()
        ):
            core = inside.copy()
            outcome = self._refute(self.graph, core, activity, colors, _CORE_STEPS)
            if outcome != REFUTED:
                break
            found.append(self._shrunk(np.flatnonzero(core), point, activity, stop))
            loss = self.graph.weights[found[-1]] / self.graph.degrees[found[-1]]
            inside[found[-1][np.argmin(loss * (1 + self._random.random(len(loss))))]] = False
        return Cores(
            RankSets.of(found, [len(core) - 1 for core in found]), colors if outcome == COLORED else None
        )

    def _shrunk(self, vertices: Ints, point: Floats, activity: Floats, stop: Callable[[], bool]) -> Ints:
        """Leave out each vertex that the core does not need, those with the least values first."""
        part, activity = self.graph.subgraph(vertices), activity[vertices]
        core, colors = np.ones(part.n, dtype=bool), np.empty(part.n, dtype=np.int64)
        enough = self._work + 2 * _CORE_STEPS // _STEPS_PER_UNIT
        for vertex in np.lexsort((activity, point[vertices].round(3))).tolist():
            if core[vertex] and self._work < enough and not stop():
                smaller = core.copy()
                smaller[vertex] = False
                if self._refute(part, smaller, activity, colors, _CORE_STEPS // 8) == REFUTED:
                    core = smaller
        self._work += 100
        return vertices[core]

    def _refute(self, graph: Graph, inside: Mask, activity: Floats, colors: Ints, step_limit: int) -> int:
        outcome, steps = color_or_refute(
            graph.start, graph.adjacent, self.k, inside, activity, colors, step_limit
        )
        self._work += 5 + steps // _STEPS_PER_UNIT
        return outcome

    def _collect(
        self, search: Any, graph: Graph, load: Floats, stop: Callable[[], bool]
    ) -> tuple[Ints, Ints]:
        """The members and ends of the sets that a kernel finds while its work lasts."""
        sources = self._random.permutation(np.flatnonzero(load > 1e-6))
        enough = self._work + _SWEEP_WORK + 5 * graph.n
        members, sizes = [sources[:0]], [np.zeros(1, dtype=np.int64)]
        for first in range(0, len(sources), _SOURCES_PER_CALL):
            batch = sources[first : first + _SOURCES_PER_CALL]
            count, steps = search(graph.start, graph.adjacent, load, batch, self._members, self._ends)
            self._work += 50 + steps // _STEPS_PER_UNIT
            members.append(self._members[: self._ends[count]].copy())
            sizes.append(np.diff(self._ends[: count + 1]))
            if stop() or self._work > enough:
                break
        return np.concatenate(members), np.concatenate(sizes).cumsum()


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
