"""Upper bounds on α_k of a graph with many automorphisms.

A coloring that weighs more than a limit has a class that weighs more than a k-th of it. A case of the search
for that class is closed when its stable sets are too light, or when one is left and the other colors cannot
make up for it. The cases are kept, so a lower limit costs only what is new.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator

import numpy as np

from mkcs_exact.algorithms.symmetry import groups
from mkcs_exact.algorithms.symmetry.cases import MOST_DEPTH, Case, Context
from mkcs_exact.algorithms.symmetry.faces import faces
from mkcs_exact.algorithms.symmetry.jobs import Job, limited
from mkcs_exact.algorithms.symmetry.orbitals import find_orbitals
from mkcs_exact.algorithms.symmetry.search import find_automorphisms
from mkcs_exact.algorithms.symmetry.theta import Dual, Effort, falling_bounds
from mkcs_exact.model.graph import Graph, Ints, Mask
from mkcs_exact.proof import steps

RULES = ("theta", "average", "cliques", "plain_search")
_THETA = Effort(orbits=64, iteration_work=100_000, iterations=5000)
_CHEAP_STEP, _FACE_WORK = 20_000, 30_000


class Claim:
    """That α_k of the graph is at most `bound`, which `proof` shows at any moment."""

    def __init__(
        self,
        graph: Graph,
        k: int,
        random: np.random.Generator,
        uses: Callable[[str], bool],
        generators: Ints | None = None,
        depth: int = 0,
    ) -> None:
        nothing = np.zeros(graph.n, dtype=bool)
        self.graph, self.k, self._context = graph, k, Context(graph, random, uses, nothing)
        self._root = Case(self._context, nothing, ~nothing, np.zeros((0, graph.n), np.int64), nothing, depth)
        self.root_bounds = self._bound_the_root(generators)
        self._by_cases = graph.total_weight
        self._dual: Dual | None = None
        # For a case that is one stable set, the claim on the other vertices and colors.
        self._others: dict[Case, Claim] = {}

    @property
    def bound(self) -> int:
        return min(
            self._by_cases, self.k * self._root.bound, int(self._dual.bound) if self._dual else self._by_cases
        )

    @property
    def heaviest(self) -> Mask:
        return self._context.heaviest

    def meet(self, stable_set: Mask) -> None:
        self._root.meet(stable_set)

    def descend(self, floor: Callable[[], int]) -> Job[None]:
        """Lower the bound toward `floor`, in steps that grow while they are cheap, until none can be made."""
        unit = self.k * int(self.graph.weights.min())
        yield from self.root_bounds
        step, spent, unproved = unit, 0.0, 0
        while (gap := self.bound - max(floor(), unproved, self._context.weight(self.heaviest))) > 0:
            limit, before = self.bound - min(step, (gap + 1) // 2), spent
            for work in self.lower(limit):
                spent += work
                yield work
                if floor() > limit:
                    break
            unproved = unproved if self.bound <= limit else limit + 1
            step = 2 * step if spent < 2 * before + _CHEAP_STEP else max(unit, step // 2)

    def lower(self, limit: int) -> Job[None]:
        """Try to bring the bound down to `limit`."""
        while self.bound > limit and (work := next(self.root_bounds, None)) is not None:
            yield work
        if self.bound > limit >= 0:
            if not self._root.branches:
                yield self._context.rows.size / 5 + len(self.graph.adjacent) / 100
            if (bound := (yield from self._close(self._root, limit))) is not None:
                self._by_cases = bound

    def proof(self) -> Iterator[steps.Step]:
        if self.bound == self.graph.total_weight:
            yield steps.total_weight()
        elif self._dual and self.bound == int(self._dual.bound):
            yield self._dual.step()
        else:
            yield steps.heaviest_class()
            yield from self._case_proof(self._root, self.bound // self.k)

    def _case_proof(self, case: Case, light: int) -> Iterator[steps.Step]:
        branches = []
        while case.bound > light and case.branches:
            branches.append(case.branches)
            case = case.branches[2]
        if branches:
            yield steps.orbits(case.generators, [vertex for vertex, _, _ in branches])
        for _, holding, _ in branches:
            yield from self._case_proof(holding, light)
        yield from case.leaf() if case.bound <= light else [steps.other_colors(), *self._others[case].proof()]

    def _bound_the_root(self, generators: Ints | None) -> Job[None]:
        graph, root, random, uses = self.graph, self._root, self._context.random, self._context.uses
        if generators is None:
            generators = yield from find_automorphisms(graph)
        orbits = groups.class_count(groups.orbits(generators))
        if orbits > _THETA.orbits or not (orbitals := (yield from find_orbitals(graph, generators, random))):
            root.generators = generators
            for images in generators:
                yield groups.confirm(graph, images)
            return
        root.generators, root.is_relaxed = orbitals.generators, uses("theta")
        if uses("theta") and orbits > 1 and self.k > 1:
            yield from falling_bounds(orbitals, self.k, _THETA, self.bound, self._note_dual, random)
        # With one orbit, θ³ is k times its value for one color, and that may be rounded down first.
        if uses("theta"):
            yield from falling_bounds(orbitals, 1, _THETA, self.bound // self.k, root.note_dual, random)
        subgraphs = (yield from faces(orbitals, random)) if uses("average") else []
        del orbitals
        for vertices in subgraphs:
            yield from self._average(vertices)

    def _note_dual(self, dual: Dual) -> None:
        if dual.bound < self.bound:
            self._dual = dual

    def _part(self, vertices: Ints, k: int, depth: int) -> Job[Claim]:
        yield 100 + self.graph.degrees[vertices].sum() / 50
        return Claim(
            self.graph.subgraph(vertices), k, self._context.random, self._context.uses, None, depth + 1
        )

    def _average(self, vertices: Ints) -> Job[None]:
        """On average, a stable set's images have their fair share in any subgraph (Albertson and Collins)."""
        part, generators = (yield from self._part(vertices, 1, self._root.depth)), self._root.generators
        if part.graph.edge_count:
            yield from part.root_bounds
            yield from limited(part.descend(int), _FACE_WORK)
            bound = self.graph.n * part.bound // len(vertices)
            self._root.tighten(
                bound, lambda: [steps.average(generators, vertices, part.bound), *part.proof()]
            )

    def _close(self, case: Case, limit: int) -> Job[int | None]:
        """A bound, at most `limit`, on the colorings whose heaviest class is of this case, or None."""
        light, bound = limit // self.k, 0
        while case.bound > light:
            if self._context.weight(self.heaviest) > limit:
                return None
            if case.is_stable:
                own = yield from self._with_other_colors(case, limit)
                return None if own is None else max(bound, own)
            if case.branches:
                if (own := (yield from self._close(case.branches[1], limit))) is None:
                    return None
                bound, case = max(bound, own), case.branches[2]
            else:
                yield from case.examine(light)
                if case.bound > light and not (case.is_stable or case.branches):
                    return None
        return max(bound, self.k * case.bound)

    def _with_other_colors(self, case: Case, limit: int) -> Job[int | None]:
        if case.depth >= MOST_DEPTH:
            return None
        if case not in self._others:
            rest = np.flatnonzero(~(case.chosen | case.candidates))
            self._others[case] = yield from self._part(rest, self.k - 1, case.depth)
        others = self._others[case]
        yield from others.lower(limit - case.bound)
        return case.bound + others.bound if case.bound + others.bound <= limit else None
