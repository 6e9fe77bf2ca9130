"""Many questions about one problem: can this set be colored, and if not, which small part of it cannot?"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from mkcs_exact.algorithms.heuristics.greedy import color_in_order
from mkcs_exact.algorithms.heuristics.peeling import peel_and_label
from mkcs_exact.algorithms.ranks.edge_cover import edge_cover
from mkcs_exact.algorithms.sat.cliques import crowding
from mkcs_exact.algorithms.sat.solver import Solver
from mkcs_exact.model.graph import UNCOLORED, Ints
from mkcs_exact.model.problem import Problem

_CALL_WORK = 200
# While a core shrinks, no one vertex gets more than this share of the work.
_TRIAL_SHARE = 0.1


class Verdict(NamedTuple):
    """A coloring of exactly the set; or ascending vertices of it that cannot all be colored; or neither."""

    colors: Ints | None = None
    core: Ints | None = None


class KeptSets:
    """One incremental solver, which learns of a vertex when a set first needs it. `work` counts its work.

    Variable v + 1 says that vertex v is kept. The problem's required vertices play no part.
    """

    def __init__(self, problem: Problem) -> None:
        n = problem.graph.n
        self._problem = problem
        self._lists = np.ones((n, min(problem.k, n)), bool) if problem.allowed is None else problem.allowed
        self._solver = Solver()
        self._takes = np.zeros(self._lists.shape, dtype=np.int64)
        self._known = np.zeros(n, dtype=bool)
        self._known_cliques: set[frozenset[int]] = set()
        # The vertex of each variable.
        self._owners = np.arange(-1, n)
        self._other_work = 0

    @property
    def work(self) -> int:
        return self._other_work + self._solver.work

    def color(self, kept: Ints, work: float, stop: Callable[[], bool], hint: Ints | None = None) -> Verdict:
        """Try for about `work` to color the ascending vertices `kept`, starting near the coloring `hint`."""
        part = self._problem.on(kept)
        peeled, labels = peel_and_label(part.graph.start, part.graph.adjacent, part.color_counts())
        hard, colors = kept[labels >= 0], np.full(self._problem.graph.n, UNCOLORED)
        self._other_work += _CALL_WORK + part.graph.edge_count // 20
        if len(hard):
            verdict = self._search(hard, labels[labels >= 0], work, stop, hint)
            if verdict.colors is None:
                return verdict
            colors[hard] = verdict.colors
        color_in_order(self._problem, kept[peeled[::-1]], colors)
        return Verdict(colors)

    def shrink(self, core: Ints, work: float, stop: Callable[[], bool]) -> Ints:
        """A part of `core` that still cannot be colored. With enough `work`, it is minimal."""
        part = self._problem.on(core)
        # A solver of its own, because a yes costs as much as the solver has variables.
        inner, left = KeptSets(part), np.arange(len(core))
        for vertex in np.argsort(part.graph.degrees, kind="stable").tolist():
            if inner.work >= work or stop():
                break
            if vertex in left:
                smaller = inner.color(left[left != vertex], _TRIAL_SHARE * work, stop).core
                left = left if smaller is None else smaller
        self._other_work += inner.work
        return core[left]

    def _search(
        self, vertices: Ints, components: Ints, work: float, stop: Callable[[], bool], hint: Ints | None
    ) -> Verdict:
        """As `color`, but the colors are those of `vertices` alone."""
        graph = self._problem.graph.subgraph(vertices)
        if (cliques := edge_cover(graph, stop)) is None:
            return Verdict()
        self._other_work += graph.edge_count
        overfull, tight = crowding(cliques, self._lists[vertices])
        if overfull is not None:
            return Verdict(core=np.sort(vertices[overfull]))
        self._learn_vertices(vertices[~self._known[vertices]])
        for clique in tight:
            self._learn_tight_clique(vertices[clique])
        assumptions = (vertices + 1).tolist()
        if self._problem.colors_are_interchangeable:
            # Each component's colors can be renamed to fit one clique, here as the hint has it.
            largest = {components[clique[0]]: clique for clique in sorted(cliques, key=len)}
            for clique in largest.values():
                assumptions += self._takes[
                    vertices[clique], self._colors_for(vertices[clique], hint)
                ].tolist()
        if hint is not None:
            takes, wanted = self._takes[vertices], hint[vertices, None] == np.arange(self._lists.shape[1])
            self._solver.prefer(np.where(wanted, takes, -takes)[takes > 0])
        answer = self._solver.solve(work, stop, assumptions)
        if answer:
            return Verdict(self._solver.model(len(self._owners))[self._takes[vertices]].argmax(axis=1))
        if answer is None:
            return Verdict()
        return Verdict(core=np.unique(self._owners[self._solver.failed_assumptions()]))

    def _colors_for(self, clique: Ints, hint: Ints | None) -> list[int]:
        """Distinct colors, and those of the hint as far as it has any."""
        k, wishes = self._lists.shape[1], [UNCOLORED] * len(clique) if hint is None else hint[clique].tolist()
        spare = iter(sorted(set(range(k)) - set(wishes)))
        return [c if 0 <= c < k and c not in wishes[:i] else next(spare) for i, c in enumerate(wishes)]

    def _learn_vertices(self, new: Ints) -> None:
        if not len(new):
            return
        rows, columns = np.nonzero(self._lists[new])
        self._takes[new[rows], columns] = len(self._owners) + np.arange(len(rows))
        self._owners = np.concatenate([self._owners, new[rows]])
        self._solver.add(
            [-vertex - 1, *filter(None, row)]
            for vertex, row in zip(new.tolist(), self._takes[new].tolist(), strict=True)
        )
        edges = self._problem.graph.edges()
        had = self._known[edges].all(axis=1)
        self._known[new] = True
        tails, heads = edges[self._known[edges].all(axis=1) & ~had].T
        for column in self._takes.T:
            self._solver.exclude(column[tails], column[heads])

    def _learn_tight_clique(self, clique: Ints) -> None:
        """If all its members are kept, each of their colors is used."""
        if (key := frozenset(clique.tolist())) not in self._known_cliques:
            self._known_cliques.add(key)
            dropped, columns = (-clique - 1).tolist(), self._takes[clique].T.tolist()
            self._solver.add([*dropped, *filter(None, column)] for column in columns if any(column))
