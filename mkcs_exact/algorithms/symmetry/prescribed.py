"""A search for colorings with a prescribed symmetry, which tries many subgroups and stays with the best."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

import numpy as np

from mkcs_exact.algorithms.bits.rows import pack, unpack
from mkcs_exact.algorithms.stable.tabu import heavy_sets, moves_for
from mkcs_exact.algorithms.symmetry import groups
from mkcs_exact.algorithms.symmetry.jobs import Job
from mkcs_exact.algorithms.symmetry.quotients import Quotient
from mkcs_exact.algorithms.symmetry.search import find_automorphisms
from mkcs_exact.model.graph import Graph, Ints, Mask
from mkcs_exact.model.problem import Problem

_MOST_ORBITS, _DRAWS = 4000, 4
# A kind of element that has been tried counts as if it had this much more orbits than its order allows.
# So does one whose quotient has so many vertices, since its search is slower.
_WEAR, _ORBITS_PER_WEAR = 0.3, 1000
_ELITE, _MEAN_RANK, _KINDRED = 24, 4, 31
# Moves for each orbit: in a first look, and the range of a later walk.
_FIRST_MOVES, _LATER_MOVES = 4, (2, 60)
# The shares of the work for new subgroups, larger ones, and more walks.
_SHARES = np.array([0.4, 0.15, 0.45])

# An element's order, its cycles as (length, count), and the length of the cycles of the colors.
_Kind = tuple[int, tuple[tuple[int, int], ...], int]


@dataclass(eq=False)
class _Subgroup:
    quotient: Quotient
    best: Mask
    value: int = 0
    walks: int = 0
    automorphisms: Ints | None = None


class PrescribedSymmetry:
    """The generators must keep the weights and the allowed colors."""

    def __init__(self, problem: Problem, generators: Ints, random: np.random.Generator) -> None:
        self._problem, self._random = problem, random
        self.elements = groups.random_elements(generators, random)
        self._is_open = problem.choices().T.ravel()
        # For each kind, an element with the exponent that makes it one, and what speaks against trying it.
        self._examples: dict[_Kind, tuple[Ints, int]] = {}
        self._demerits: dict[_Kind, float] = {}
        self._elite: list[_Subgroup] = []
        self._spent = np.zeros(len(_SHARES))

    @staticmethod
    def fits(problem: Problem) -> bool:
        """Whether an element of moderate order can make the quotient small enough."""
        return problem.graph.n * problem.k <= 32 * _MOST_ORBITS

    def step(self) -> Job[Ints | None]:
        """A coloring, if it is the best yet of one of the best subgroups."""
        activity = int(np.argmin(self._spent / _SHARES)) if self._elite else 0
        subgroup = None
        if activity:
            subgroup = self._elite[(self._random.geometric(1 / _MEAN_RANK) - 1) % len(self._elite)]
        found: list[Ints] = []
        for work in (
            self._walk(subgroup, found) if subgroup and activity == 2 else self._explore(subgroup, found)
        ):
            self._spent[activity] += work
            yield work
        return found[0] if found else None

    def _explore(self, parent: _Subgroup | None, found: list[Ints]) -> Job[None]:
        quotient = yield from (self._cyclic() if parent is None else self._larger(parent))
        yield 100
        if quotient is not None:
            yield len(quotient.labels) / 40
            least = self._elite[-1].value if len(self._elite) == _ELITE else 0
            if quotient.size <= _MOST_ORBITS and quotient.weights.sum() > least:
                yield from self._walk(_Subgroup(quotient, np.zeros(quotient.size, dtype=bool)), found)

    def _cyclic(self) -> Job[Quotient | None]:
        graph, k = self._problem.graph, self._problem.k
        for _ in range(_DRAWS):
            self._note_powers(next(self.elements))
            yield 150 + graph.n / 50
        if not self._demerits:
            return None
        kind = min(self._demerits, key=self._demerits.__getitem__)
        self._demerits[kind] += _WEAR
        element, exponent = self._examples[kind]
        images, length, colors = groups.power(element, exponent), kind[2], np.arange(k)
        colors = np.where(colors < k - k % length, colors - colors % length + (colors + 1) % length, colors)
        least = groups.orbits((colors[:, None] * graph.n + images).reshape(1, -1))
        yield len(graph.adjacent) * k / kind[0] / 400
        return Quotient.of(graph, least, self._is_open)

    def _note_powers(self, element: Ints) -> None:
        """Those with few short cycles promise most. A power's cycles follow from the element's."""
        n, k = self._problem.graph.n, self._problem.k
        cycles, order = groups.cycles(element)
        for own_order in groups.orders_of_powers(order):
            lengths: Counter[int] = Counter()
            for length, count in cycles.items():
                parts = math.gcd(length, order // own_order)
                lengths[length // parts] += count * parts
            if k * lengths.total() <= 2 * _MOST_ORBITS:
                for turn in range(1, min(k, own_order) + 1 if self._problem.allowed is None else 2):
                    if own_order % turn == 0:
                        kind = own_order, tuple(sorted(lengths.items())), turn
                        self._examples[kind] = element, order // own_order
                        size = k * lengths.total() / _ORBITS_PER_WEAR
                        self._demerits.setdefault(kind, lengths.total() * own_order / n + _WEAR * size)

    def kindred_classes(self) -> Job[Ints | None]:
        """With one color: a good class and images with the same symmetry, as columns.

        They overlap in whole orbits or not at all, so they are disjoint far more often than other images.
        """
        if not self._elite:
            return None
        subgroup = self._elite[(self._random.geometric(1 / 2) - 1) % len(self._elite)]
        elements, labels = (yield from self._normalizing(subgroup)), subgroup.quotient.labels
        sets = [subgroup.best, *(subgroup.best[element] for element in islice(elements, _KINDRED))]
        yield _KINDRED * (30 + len(labels) / 200)
        return np.column_stack([np.flatnonzero(np.append(chosen, False)[labels]) for chosen in sets])

    def _normalizing(self, subgroup: _Subgroup) -> Job[Iterator[Ints]]:
        """What normalizes a subgroup is an automorphism of its quotient. These are random ones."""
        quotient = subgroup.quotient
        if subgroup.automorphisms is None:
            graph = Graph.from_matrix(quotient.matrix()[:, : quotient.size], quotient.weights)
            yield quotient.building_work + quotient.size**2 / 300
            subgroup.automorphisms = yield from find_automorphisms(graph, most_work=50_000)
        yield groups.drawing_work(subgroup.automorphisms, 1)
        return groups.random_elements(subgroup.automorphisms, self._random)

    def _larger(self, parent: _Subgroup) -> Job[Quotient | None]:
        element = next((yield from self._normalizing(parent)))
        order = groups.cycles(element)[1]
        if not (orders := groups.orders_of_powers(order)):
            return None
        return parent.quotient.folded(groups.power(element, order // int(self._random.choice(orders))))

    def _walk(self, subgroup: _Subgroup, found: list[Ints]) -> Job[None]:
        """Tabu searches, from scratch or from the best. In dense graphs many short ones do better."""
        quotient, random = subgroup.quotient, self._random
        size, matrix = quotient.size, quotient.matrix()
        moves = total = _FIRST_MOVES * size
        if subgroup.walks:
            moves, total = (
                int(size * np.exp(random.uniform(*np.log(_LATER_MOVES)))),
                _LATER_MOVES[1] * size // 2,
            )
        starts = np.zeros((max(1, total // moves), size), dtype=bool)
        starts[random.random(len(starts)) < 0.3] = subgroup.best
        prices, seed = quotient.weights.astype(np.float64), int(random.integers(1 << 31))
        sets = heavy_sets(
            matrix, pack(matrix[:, :size]), prices > 0, prices, pack(starts), moves + 1, 1, seed
        )
        chosen = unpack(sets[0], size)
        yield quotient.building_work + 700 * len(starts) * moves / moves_for(1000, size)
        value, subgroup.walks = int(quotient.weights @ chosen), subgroup.walks + 1
        if value >= subgroup.value:
            is_better, subgroup.value, subgroup.best = value > subgroup.value, value, chosen
            self._admit(subgroup)
            if is_better and subgroup in self._elite[:_MEAN_RANK]:
                found.append(quotient.colors(chosen))

    def _admit(self, subgroup: _Subgroup) -> None:
        """Of subgroups that look alike, only the best stays."""
        by_look: dict[tuple[int, int], _Subgroup] = {}
        for other in sorted([*self._elite, subgroup], key=lambda each: -each.value):
            by_look.setdefault((other.quotient.size, int(other.quotient.weights.sum())), other)
        self._elite = list(by_look.values())[:_ELITE]
