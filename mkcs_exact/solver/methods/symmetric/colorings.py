"""Colorings from the automorphisms: with a prescribed symmetry, and from the images of one class."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from mkcs_exact.algorithms.heuristics.episodes import Episodes
from mkcs_exact.algorithms.symmetry.jobs import Job, complete, metered
from mkcs_exact.algorithms.symmetry.screening import large_group
from mkcs_exact.model.graph import Graph, Ints
from mkcs_exact.model.problem import Constraint, Problem
from mkcs_exact.solver.methods.symmetric.base import GROUP, SymmetricMethod
from mkcs_exact.solver.methods.symmetric.bounds import OrbitBranching
from mkcs_exact.solver.search.method import PieceView
from mkcs_exact.solver.search.task import Settings

if TYPE_CHECKING:
    from mkcs_exact.algorithms.symmetry.prescribed import PrescribedSymmetry

# What the way that is behind gets, beside the one that has found the better coloring.
_OTHERS_SHARE = 0.5
# What the search for one class gets, beside the packing of its images.
_SEARCH_SHARE = 2
# A coloring is polished if twice the last such gain would bring it to this much of the incumbent's value.
_PROMISING = 0.99


class SymmetricColorings(SymmetricMethod):
    name = "symmetric"
    handles = Constraint.ALLOWED | Constraint.REQUIRED
    is_heuristic = replicates = True

    @staticmethod
    def fits(problem: Problem, settings: Settings) -> bool:
        return settings.heuristics and SymmetricMethod.fits(problem, settings)

    @classmethod
    def trial_work(cls, problem: Problem) -> float:
        return super().trial_work(problem) + 300 * problem.graph.n

    @classmethod
    def can_help(cls, view: PieceView) -> bool:
        # While the other method searches for the group, a second search would be wasted.
        is_sought = 0 < view.work_of(OrbitBranching.name) < OrbitBranching.trial_work(view.problem)
        return super().can_help(view) and (GROUP in view.pools or not is_sought)

    @staticmethod
    def warm_up() -> None:
        from mkcs_exact.algorithms.symmetry.prescribed import PrescribedSymmetry

        search = PrescribedSymmetry(
            Problem(Graph.from_edges(2, []), 1), np.array([[1, 0]]), np.random.default_rng(0)
        )
        complete(search.step())

    def _use(self, generators: Ints, random: np.random.Generator) -> Job[None]:
        from mkcs_exact.algorithms.symmetry.prescribed import PrescribedSymmetry

        problem = self.problem
        if problem.has_constraints:
            rows = np.packbits(np.column_stack([problem.choices(), problem.required_mask]), axis=1)
            generators = yield from large_group(
                self.graph, np.unique(rows, axis=0, return_inverse=True)[1].ravel()
            )
        if not len(generators):
            return
        self._episodes = Episodes(problem, int(random.integers(1 << 62)))
        ways = []
        if PrescribedSymmetry.fits(problem):
            ways.append(self._prescribing(PrescribedSymmetry(problem, generators, random)))
        if problem.k > 1:
            ways.append(self._packing(PrescribedSymmetry(Problem(self.graph, 1), generators, random), random))
        self._values, spent = np.zeros(len(ways)), np.zeros(len(ways))
        self._gains = np.full(len(ways), np.inf)
        while True:
            self._way = int(np.argmin(spent / np.where(self._values == self._values.max(), 1, _OTHERS_SHARE)))
            work = next(ways[self._way])
            spent[self._way] += work
            yield work

    def _prescribing(self, search: PrescribedSymmetry) -> Iterator[float]:
        while True:
            if (colors := (yield from search.step())) is not None:
                yield from self._polish(colors)

    def _packing(self, search: PrescribedSymmetry, random: np.random.Generator) -> Iterator[float]:
        """The class comes from `search`, which has one color, or is the incumbent's heaviest."""
        from mkcs_exact.algorithms.symmetry.groups import random_elements
        from mkcs_exact.algorithms.symmetry.images import images_of, pack_images, translations

        graph, members, credit = self.graph, np.zeros(self.graph.n, dtype=bool), 0.0
        abelian = yield from translations(search.elements)
        sources = [random_elements(abelian, random)] if len(abelian) else []
        # None stands for the images that share the class's symmetry.
        for elements in itertools.cycle([*sources, None, search.elements]):
            classes = [self._new_class()]
            while credit > 0:
                colors, work = yield from metered(search.step())
                classes.append(None if colors is None else colors == 0)
                credit -= work
            members = max([*(each for each in classes if each is not None), members], key=graph.weights.dot)
            images = None if elements else (yield from search.kindred_classes())
            images = np.argwhere(members) if images is None else images
            images = yield from images_of(
                images, self.problem.k, elements or search.elements, search.elements
            )
            colors, work = yield from metered(pack_images(self.problem, images, random))
            credit += _SEARCH_SHARE * (work + (yield from metered(self._polish(colors)))[1])

    def _polish(self, colors: Ints) -> Job[None]:
        """Vertices that the symmetry left out can often be added."""
        graph, task, before = self.graph, self._task, self.graph.value(colors)
        if before + 2 * self._gains[self._way] >= _PROMISING * task.incumbent.value:
            work = 2 * graph.n + graph.edge_count // 100
            colors = self._episodes.improve(colors, work)
            self._gains[self._way] = graph.value(colors) - before
            task.offer(colors)
            yield 2 * work
        self._values[self._way] = max(self._values[self._way], self.problem.value(colors))
