"""Upper bounds on α_k of a graph with many automorphisms.

A coloring that weighs more than a limit has a class that weighs more than a k-th of it. The search for that
class branches on orbits (Ostrowski et al.): either it holds a given vertex of an orbit, or none. A case is
closed when its stable sets are too light, or when one is left and the other colors cannot make up for it.
The cases are kept, so a lower limit costs only what is new.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mkcs_exact.algorithms.bits.rows import Rows, pack, unpack
from mkcs_exact.algorithms.stable.search import StableSearch
from mkcs_exact.algorithms.symmetry import groups
from mkcs_exact.algorithms.symmetry.faces import faces
from mkcs_exact.algorithms.symmetry.jobs import Job, limited
from mkcs_exact.algorithms.symmetry.orbitals import Orbitals, find_orbitals
from mkcs_exact.algorithms.symmetry.search import find_automorphisms
from mkcs_exact.algorithms.symmetry.spectra import cheapest_spectrum
from mkcs_exact.algorithms.symmetry.theta import Dual, ReducedTheta
from mkcs_exact.model.graph import Graph, Ints, Mask
from mkcs_exact.proof import steps

# Tests switch these off, one by one.
RULES = ("theta", "average", "first_search")
# θ³ is tried up to so many orbits, at this work for an iteration, and for so many iterations.
_AT_THE_ROOT, _BELOW_THE_ROOT = (64, 100_000, 5000), (16, 3000, 300)
_TOLERANCE = 1e-6
_FIRST_SEARCH_WORK, _SLICE_WORK, _FACE_WORK = 2000, 20_000, 50_000
# With smaller orbits on average, the plain search is quicker than branching.
_LEAST_ORBIT = 3
# Cases and claims are nested generators.
_MOST_DEPTH = 60


@dataclass(eq=False)
class _Case:
    """The class holds `chosen`, and otherwise only `candidates`. The generators keep both sets.

    It weighs `bound` at most, by the steps of `leaf`.
    """

    chosen: Mask
    candidates: Mask
    generators: Ints
    depth: int
    bound: int
    leaf: Callable[[], list[steps.Step]] = lambda: [steps.stable_search()]
    has_tried_theta: bool = False
    # A vertex, the case in which the class holds it, and the one in which it holds none of its orbit.
    branches: tuple[int, _Case, _Case] | None = None
    others: Claim | None = None


class Claim:
    """That α_k of the graph is at most `bound`, which `proof` shows at any moment.

    `heaviest` is the heaviest stable set that the search has met.
    """

    def __init__(
        self,
        graph: Graph,
        k: int,
        random: np.random.Generator,
        uses: Callable[[str], bool],
        generators: Ints | None = None,
        depth: int = 0,
    ) -> None:
        self.graph, self.k, self._random, self._uses = graph, k, random, uses
        self.bound, self.heaviest = graph.total_weight, np.zeros(graph.n, dtype=bool)
        self._dual: Dual | None = None
        none = np.zeros((0, graph.n), np.int64)
        self._root = _Case(self.heaviest, ~self.heaviest, none, depth, self.bound)
        self._root_bounds = self._bound_the_root(generators)

    def descend(self, floor: Callable[[], int]) -> Job[None]:
        """Lower the bound toward `floor`, in steps that grow while they are cheap, until none can be made."""
        unit = max(1, self.k * int(self.graph.weights.min()))
        yield from self._root_bounds
        step, spent, unproved = unit, 0.0, 0
        while (gap := self.bound - max(floor(), unproved, int(self.graph.weights @ self.heaviest))) > 0:
            limit, before = self.bound - min(step, (gap + 1) // 2), spent
            for work in self.lower(limit):
                spent += work
                yield work
            unproved = unproved if self.bound <= limit else limit + 1
            step = 2 * step if spent < 2 * before + _SLICE_WORK else max(unit, step // 2)

    def lower(self, limit: int) -> Job[None]:
        """Try to bring the bound down to `limit`."""
        while self.bound > limit and (work := next(self._root_bounds, None)) is not None:
            yield work
        if self.bound > limit >= 0 and (bound := (yield from self._close(self._root, limit))) is not None:
            self.bound, self._dual = bound, None

    def proof(self) -> Iterator[steps.Step]:
        if self._dual is not None:
            yield self._dual.step()
        elif self.bound < self.graph.total_weight:
            yield steps.heaviest_class()
            yield from self._case_proof(self._root)
        else:
            yield steps.total_weight()

    def _case_proof(self, case: _Case) -> Iterator[steps.Step]:
        branches = []
        while self.k * case.bound > self.bound and case.branches:
            branches.append(case.branches)
            case = case.branches[2]
        if branches:
            yield steps.orbits(case.generators, [vertex for vertex, _, _ in branches])
        for _, holding, _ in branches:
            yield from self._case_proof(holding)
        if self.k * case.bound <= self.bound:
            yield from case.leaf()
        else:
            assert case.others is not None
            yield steps.other_colors()
            yield from case.others.proof()

    def _bound_the_root(self, generators: Ints | None) -> Job[None]:
        graph, root = self.graph, self._root
        root.has_tried_theta = True
        if generators is None:
            generators = yield from find_automorphisms(graph)
        root.generators = groups.few_generators(groups.random_elements(generators, self._random), graph.n)
        yield groups.drawing_work(generators, 12)
        # They may have come from a checkpoint.
        for images in root.generators:
            yield groups.confirm(graph, images)
        orbits = groups.class_count(groups.orbits(generators))
        if orbits > _AT_THE_ROOT[0] or not (
            orbitals := (yield from find_orbitals(graph, generators, self._random))
        ):
            return
        # With one orbit, θ³ is k times its value for one color, and that may be rounded down first.
        if orbits > 1 and self.k > 1:
            yield from self._theta(orbitals, self.k, _AT_THE_ROOT, self.bound, self._note_dual)
            return
        yield from self._theta(
            orbitals, 1, _AT_THE_ROOT, root.bound, lambda dual: self._note_leaf(root, dual)
        )
        subgraphs = (yield from faces(orbitals, self._random)) if self._uses("average") else []
        generators, orbitals = orbitals.generators, None
        for vertices in subgraphs:
            yield from self._average(generators, vertices)

    def _theta(
        self,
        orbitals: Orbitals,
        k: int,
        effort: tuple[int, int, int],
        enough: int,
        note: Callable[[Dual], None],
    ) -> Job[None]:
        """Until the whole part of θ³ is known, or it is clearly above `enough`. It notes each gain."""
        _, iteration_work, most_iterations = effort
        if not (
            self._uses("theta")
            and (spectrum := (yield from cheapest_spectrum(orbitals, iteration_work, self._random)))
        ):
            return
        theta = ReducedTheta(spectrum, k)
        proved, due, is_over = enough + 1, 100, False
        while not is_over:
            yield from theta.advance()
            whole, least = math.floor(theta.estimate), theta.estimate - 2 * theta.error
            is_over = least >= min(whole, enough + 1) or theta.error < _TOLERANCE * theta.estimate
            is_over |= theta.iterations >= most_iterations
            if whole < proved and (is_over or theta.iterations >= due):
                note((yield from theta.prove()))
                proved, due = whole, 2 * theta.iterations

    def _note_dual(self, dual: Dual) -> None:
        if math.floor(dual.bound) < self.bound:
            self.bound, self._dual = math.floor(dual.bound), dual

    def _note_leaf(self, case: _Case, dual: Dual) -> None:
        self._tighten(case, math.floor(dual.bound), lambda: [dual.step()])

    def _tighten(self, case: _Case, on_candidates: int, leaf: Callable[[], list[steps.Step]]) -> None:
        bound = int(self.graph.weights @ case.chosen) + on_candidates
        if bound < case.bound:
            case.bound, case.leaf = bound, leaf
        if case is self._root and self.k * bound < self.bound:
            self.bound, self._dual = self.k * bound, None

    def _average(self, generators: Ints, vertices: Ints) -> Job[None]:
        """On average, a stable set's images have their fair share in any subgraph (Albertson and Collins)."""
        part = Claim(self.graph.subgraph(vertices), 1, self._random, self._uses, depth=self._root.depth + 1)
        yield self.graph.degrees[vertices].sum() / 100
        if part.graph.edge_count:
            yield from part._root_bounds
            yield from limited(part.descend(int), _FACE_WORK)
            bound = self.graph.n * part.bound // len(vertices)
            self._tighten(
                self._root, bound, lambda: [steps.average(generators, vertices, part.bound), *part.proof()]
            )

    @cached_property
    def _rows(self) -> Rows:
        return pack(self.graph.matrix())

    def _close(self, case: _Case, limit: int) -> Job[int | None]:
        """A bound, at most `limit`, on the colorings whose heaviest class is of this case, or None."""
        if "_rows" not in vars(self):
            yield self._rows.size / 5
        graph, light, bound = self.graph, limit // self.k, 0
        while case.bound > light:
            if not case.branches and not case.others:
                yield from self._examine(case, light)
            if case.bound <= light:
                break
            if case.others:
                weight = graph.total_weight - case.others.graph.total_weight
                yield from case.others.lower(limit - weight)
                return max(bound, weight + case.others.bound) if weight + case.others.bound <= limit else None
            if not case.branches or (holding := (yield from self._close(case.branches[1], limit))) is None:
                return None
            bound, case = max(bound, holding), case.branches[2]
        return max(bound, self.k * case.bound)

    def _examine(self, case: _Case, light: int) -> Job[None]:
        """Show that the class weighs `light` at most, or prepare what is to be done instead."""
        graph, candidates = self.graph, np.flatnonzero(case.candidates)
        orbit_of = groups.orbits(case.generators)
        roots, sizes = np.unique(orbit_of[candidates], return_counts=True)
        degrees = np.bitwise_count((self._rows[roots] & pack(case.candidates)).view(np.uint64)).sum(axis=1)
        yield 100 + graph.n * (len(case.generators) + len(roots) / 50) / 200
        if not degrees.any():
            members = case.chosen | case.candidates
            self._meet(members)
            if self.k > 1 and case.depth < _MOST_DEPTH:
                rest = graph.subgraph(np.flatnonzero(~members))
                case.others = Claim(rest, self.k - 1, self._random, self._uses, depth=case.depth + 1)
                yield len(graph.adjacent) / 100
            return
        if len(candidates) < _LEAST_ORBIT * len(roots) or case.depth >= _MOST_DEPTH:
            yield from self._search(case, light)
            return
        if self._uses("first_search"):
            yield from limited(self._search(case, light), _FIRST_SEARCH_WORK)
        if case.bound > light and len(roots) <= _BELOW_THE_ROOT[0] and not case.has_tried_theta:
            case.has_tried_theta, part = True, graph.subgraph(candidates)
            yield graph.degrees[candidates].sum() / 100
            orbitals = yield from find_orbitals(
                part, groups.restricted(case.generators, candidates), self._random
            )
            if orbitals:
                enough = light - int(graph.weights @ case.chosen)
                yield from self._theta(
                    orbitals, 1, _BELOW_THE_ROOT, enough, lambda dual: self._note_leaf(case, dual)
                )
        if case.bound > light:
            yield from self._branch(case, int(roots[np.lexsort((sizes, degrees))[-1]]), orbit_of)

    def _branch(self, case: _Case, vertex: int, orbit_of: Ints) -> Job[None]:
        chosen, free = case.chosen.copy(), case.candidates.copy()
        chosen[vertex], free[vertex], free[self.graph.neighbors(vertex)] = True, False, False
        stabilizer, work = groups.stabilizer(case.generators, vertex, self._random)
        rest, weights = case.candidates & (orbit_of != orbit_of[vertex]), self.graph.weights
        holding = _Case(chosen, free, stabilizer, case.depth + 1, int(weights @ (chosen | free)))
        lacking = _Case(case.chosen, rest, case.generators, case.depth, int(weights @ (case.chosen | rest)))
        case.branches = vertex, holding, lacking
        yield work

    def _search(self, case: _Case, light: int) -> Job[None]:
        """For a class that weighs more than `light`."""
        room, weights = light - int(self.graph.weights @ case.chosen), self.graph.weights
        search, work = StableSearch.start(self._rows, weights, case.candidates, room + 1), _FIRST_SEARCH_WORK
        while not search.finished:
            found, done = search.advance(work, 1)
            yield done
            if len(found):
                return self._meet(case.chosen | unpack(found[0], self.graph.n))
            work = _SLICE_WORK
        return self._tighten(case, room, lambda: [steps.stable_search()])

    def _meet(self, members: Mask) -> None:
        if self.graph.weights @ members > self.graph.weights @ self.heaviest:
            self.heaviest = members
