"""The cases of a search for one color class, which branches on orbits (Ostrowski et al.).

Either the class holds a given vertex of an orbit, or it holds none of that orbit. It is a maximal stable set.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mkcs_exact.algorithms.bits.rows import Rows, pack, unpack
from mkcs_exact.algorithms.stable.search import StableSearch
from mkcs_exact.algorithms.symmetry import groups
from mkcs_exact.algorithms.symmetry.cliques import cover_by_orbits
from mkcs_exact.algorithms.symmetry.jobs import Job, limited
from mkcs_exact.algorithms.symmetry.orbitals import find_orbitals
from mkcs_exact.algorithms.symmetry.theta import Dual, Effort, falling_bounds
from mkcs_exact.model.graph import Graph, Ints, Mask
from mkcs_exact.proof import steps

_THETA = Effort(orbits=12, iteration_work=2000, iterations=200)
_MOST_ORBITS_TO_COVER = 600
_FIRST_SEARCH_WORK, _SLICE_WORK = 2000, 20_000
# With smaller orbits on average, the plain search is quicker than branching.
_LEAST_ORBIT = 3
# Cases are nested generators.
MOST_DEPTH = 60

Leaf = Callable[[], list[steps.Step]]


@dataclass(eq=False)
class Context:
    """What the cases of one graph share. `heaviest` is the heaviest stable set that they have met."""

    graph: Graph
    random: np.random.Generator
    uses: Callable[[str], bool]
    heaviest: Mask

    @cached_property
    def rows(self) -> Rows:
        return pack(self.graph.matrix())

    def weight(self, members: Mask) -> int:
        return int(self.graph.weights @ members)


class Case:
    """The class holds `chosen`, and otherwise only `candidates`. The generators keep both sets.

    It weighs `bound` at most, by the steps of `leaf`. The `witness` is a stable set among these vertices.
    """

    def __init__(
        self, context: Context, chosen: Mask, candidates: Mask, generators: Ints, witness: Mask, depth: int
    ) -> None:
        self._context, self.chosen, self.candidates, self.generators = context, chosen, candidates, generators
        self._witness, self.depth = witness, depth
        self.bound = context.weight(chosen | candidates)
        self.leaf: Leaf = lambda: [steps.stable_search()]
        self.is_relaxed = self.is_stable = False
        # A vertex, the case in which the class holds it, and the one in which it holds none of its orbit.
        self.branches: tuple[int, Case, Case] | None = None

    def tighten(self, on_candidates: int, leaf: Leaf) -> None:
        if (bound := self._context.weight(self.chosen) + on_candidates) < self.bound:
            self.bound, self.leaf = bound, leaf

    def note_dual(self, dual: Dual) -> None:
        self.tighten(int(dual.bound), lambda: [dual.step()])

    def examine(self, light: int) -> Job[None]:
        """Show that the class weighs `light` at most. Else find that only one is left, or branch, or fail."""
        context, members, orbit_of = (
            self._context,
            self.chosen | self.candidates,
            groups.orbits(self.generators),
        )
        roots, sizes = np.unique(orbit_of, return_counts=True)
        degrees = np.bitwise_count((context.rows[roots] & pack(members)).view(np.uint64)).sum(axis=1)
        yield 200 + len(members) * (len(self.generators) + len(roots) / 50) / 100
        if len(outsiders := roots[(degrees == 0) & ~members[roots]]):
            self.bound, self.leaf = 0, lambda: [steps.not_maximal(int(outsiders[0]))]
            return
        roots, sizes, degrees = (each[self.candidates[roots]] for each in (roots, sizes, degrees))
        if not degrees.any():
            self.is_stable = True
            self.meet(members)
            return
        if (
            sizes.sum() < _LEAST_ORBIT * len(roots)
            and context.uses("plain_search")
            or self.depth >= MOST_DEPTH
        ):
            yield from self._search(light)
            return
        if context.uses("plain_search") and self._may_be(light):
            yield from limited(self._search(light), _FIRST_SEARCH_WORK)
        if self._may_be(light) and not self.is_relaxed:
            self.is_relaxed = True
            yield from self._relax(light, orbit_of, len(roots))
        if self.bound > light:
            # First the orbits that do not lead to the witness, and of those the one that excludes most.
            is_aside = (degrees > 0) & ~np.isin(roots, orbit_of[self._witness])
            orbit = orbit_of == roots[np.lexsort((sizes, degrees, is_aside))[-1]]
            yield from self._branch(int(np.argmax(orbit * (1 + self._witness))), ~orbit)

    def _may_be(self, light: int) -> bool:
        return self._context.weight(self._witness) <= light < self.bound

    def _search(self, light: int) -> Job[None]:
        """For a class that weighs more than `light`."""
        context, work = self._context, _FIRST_SEARCH_WORK
        room = light - context.weight(self.chosen)
        search = StableSearch.start(context.rows, context.graph.weights, self.candidates, room + 1)
        while not search.finished:
            found, done = search.advance(work, 1)
            # Long rows miss the cache.
            yield 50 + done * (1 + context.graph.n / 6000)
            if len(found):
                return self.meet(self.chosen | unpack(found[0], context.graph.n))
            work = _SLICE_WORK
        return self.tighten(room, lambda: [steps.stable_search()])

    def _relax(self, light: int, orbit_of: Ints, orbits: int) -> Job[None]:
        """By cliques, and then by θ³."""
        context, candidates = self._context, np.flatnonzero(self.candidates)
        graph, random, room = context.graph, context.random, light - context.weight(self.chosen)
        generators = groups.restricted(self.generators, candidates)
        if context.uses("cliques") and orbits <= _MOST_ORBITS_TO_COVER:
            cover = yield from cover_by_orbits(
                context.rows, graph.weights, candidates, orbit_of, room, random
            )
            if cover:
                self.tighten(
                    cover.bound, lambda: [steps.orbit_cliques(generators, cover.scale, cover.cliques)]
                )
                self.meet(self.chosen | cover.stable_set)
        if context.uses("theta") and orbits <= _THETA.orbits and self._may_be(light):
            yield graph.degrees[candidates].sum() / 50
            if orbitals := (yield from find_orbitals(graph.subgraph(candidates), generators, random)):
                yield from falling_bounds(orbitals, 1, _THETA, room, self.note_dual, random)

    def _branch(self, vertex: int, others: Mask) -> Job[None]:
        """`others` are the vertices outside its orbit."""
        context, chosen, free = self._context, self.chosen.copy(), self.candidates.copy()
        chosen[vertex], free[vertex], free[context.graph.neighbors(vertex)] = True, False, False
        stabilizer, work = groups.stabilizer(self.generators, vertex, context.random)
        witness = self._witness if self._witness[vertex] else chosen
        self.branches = (
            vertex,
            Case(context, chosen, free, stabilizer, witness, self.depth + 1),
            Case(
                context,
                self.chosen,
                self.candidates & others,
                self.generators,
                self._witness & others,
                self.depth,
            ),
        )
        yield work

    def meet(self, members: Mask) -> None:
        """A stable set of this case. No bound below its weight is tried."""
        context = self._context
        self._witness = max(self._witness, members, key=context.weight)
        context.heaviest = max(context.heaviest, members, key=context.weight)
