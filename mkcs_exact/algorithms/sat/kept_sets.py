"""Many questions about one problem: can this set be colored, and if not, which small part of it cannot?"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from mkcs_exact.algorithms.heuristics.greedy import color_in_order
from mkcs_exact.algorithms.heuristics.peeling import peel_and_label
from mkcs_exact.algorithms.ranks.edge_cover import edge_cover
from mkcs_exact.algorithms.ranks.sets import RankSets
from mkcs_exact.algorithms.sat.cliques import crowding
from mkcs_exact.algorithms.sat.formula import Formula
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
    """One incremental solver. `work` counts its work. The problem's required vertices play no part."""

    def __init__(self, problem: Problem) -> None:
        graph, allowed = problem.graph, problem.allowed
        self._problem = problem
        self._formula = Formula(Problem(graph, min(problem.k, graph.n)) if allowed is None else problem)
        self._known_cliques: set[frozenset[int]] = set()
        self._other_work = 0

    @property
    def work(self) -> int:
        return self._other_work + self._formula.solver.work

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
        formula = self._formula
        overfull, tight = crowding(cliques, formula.lists[vertices])
        if overfull is not None:
            return Verdict(core=np.sort(vertices[overfull]))
        self._learn_tight_cliques([vertices[clique] for clique in tight])
        if hint is not None:
            formula.start_near(vertices, hint[vertices])
        assumptions = [-formula.drops[vertices], np.delete(formula.drops, vertices)]
        if self._problem.colors_are_interchangeable:
            # Each component's colors can be renamed to fit one clique, here as the hint has it.
            largest = {components[clique[0]]: vertices[clique] for clique in sorted(cliques, key=len)}
            assumptions += [formula.takes[own, self._colors_for(own, hint)] for own in largest.values()]
        answer = formula.solver.solve(work, stop, np.concatenate(assumptions))
        if answer is not False:
            return Verdict(formula.colors()[vertices] if answer else None)
        failed = formula.solver.failed_assumptions()
        has_failed = np.isin(-formula.drops, failed) | np.isin(formula.takes, failed).any(axis=1)
        return Verdict(core=np.flatnonzero(has_failed))

    def _colors_for(self, clique: Ints, hint: Ints | None) -> list[int]:
        """Distinct colors, and those of the hint as far as it has any."""
        k = self._formula.lists.shape[1]
        wishes = [UNCOLORED] * len(clique) if hint is None else hint[clique].tolist()
        spare = iter(sorted(set(range(k)) - set(wishes)))
        return [c if 0 <= c < k and c not in wishes[:i] else next(spare) for i, c in enumerate(wishes)]

    def _learn_tight_cliques(self, cliques: list[Ints]) -> None:
        """If all the members of one are kept, each of their colors is used."""
        formula = self._formula
        new = [clique for clique in cliques if frozenset(clique.tolist()) not in self._known_cliques]
        self._known_cliques.update(frozenset(clique.tolist()) for clique in new)
        guards = formula.solver.new_guards(len(new))
        for clique, guard in zip(new, guards, strict=True):
            formula.solver.add(np.append(formula.drops[clique], [guard, 0]))
        formula.use_every_color(RankSets.of(new, [0] * len(new)), guards)
