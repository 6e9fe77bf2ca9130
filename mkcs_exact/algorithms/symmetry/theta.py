"""θ³ on the matrices that a group keeps, by ADMM, and the exact bound that its dual proves.

A solution's average over the group is a solution, so nothing is lost. Matrices are held as in spectra.py.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from mkcs_exact.algorithms.sdp.anderson import Anderson
from mkcs_exact.algorithms.symmetry.jobs import Job
from mkcs_exact.algorithms.symmetry.orbitals import FACTOR_BITS, Orbitals
from mkcs_exact.algorithms.symmetry.spectra import Spectrum, cheapest_spectrum
from mkcs_exact.model.graph import Floats, Ints
from mkcs_exact.proof import steps

ROUND = 20
_FIRST_STEP, _OVER_RELAXATION = 0.1, 1.5
_MEMORY = 10
# The scaling is renewed when it is off by this factor, and looked at when the iterations have grown by that.
_IMBALANCE, _TUNING_GROWTH = 1.5, 1.4
_MARGIN, _TOLERANCE = 1e-13, 1e-6
# Keeps the rows of light vertices from shrinking to nothing.
_FLOOR = 0.1


class Effort(NamedTuple):
    """The most of each at which θ³ is worth trying."""

    orbits: int
    iteration_work: int
    iterations: int


class Dual(NamedTuple):
    """The matrix `factor @ factor.T / scale` proves `bound`, once it is averaged over the group."""

    bound: Fraction
    scale: int
    factor: Ints
    generators: Ints

    def step(self) -> steps.Step:
        return steps.orbit_theta(self.generators, self.scale, self.factor)


class ReducedTheta:
    """Maximize Σ c_v z_v with [[k, zᵀ], [z, Z]] ⪰ 0, diag Z = z ≤ 1, Z ≥ 0, and Z = 0 on the edges.

    `estimate` is about the bound that the best dual so far proves, and `error` how far off the optimum is.
    """

    _state: Floats

    def __init__(self, spectrum: Spectrum, k: int) -> None:
        orbitals = spectrum.orbitals
        self.orbitals, self._spectrum, self._k = orbitals, spectrum, k
        graph, count = orbitals.graph, len(orbitals.roots)
        self.unit = float(graph.weights.mean())
        self._weights = graph.weights[orbitals.roots] / self.unit
        self._border, self._diagonal = 1 + np.arange(count), 1 + count + orbitals.diagonal
        self._pivots = np.append(0, self._diagonal)
        tails, heads = orbitals.orbit_of[orbitals.tails], orbitals.orbit_of[orbitals.heads]
        self._rows = np.concatenate([np.zeros(1 + count, np.int64), 1 + tails])
        self._columns = np.concatenate([np.arange(1 + count), 1 + heads])
        sizes = orbitals.orbit_sizes
        self._lengths = np.sqrt(np.concatenate([[1], 2 * sizes, sizes[tails] * orbitals.valencies]))
        self._is_free = np.append(np.zeros(1 + count, dtype=bool), ~orbitals.are_edges)
        self._is_free[self._diagonal] = False
        self._anderson = Anderson(len(self._rows), np.float64, _MEMORY)
        self.iterations = self._next_tuning = 0
        self.estimate, self.error = float(graph.total_weight), math.inf
        self._best = self._dual = self._primal = np.zeros(len(self._rows))
        self._last_tuned = self._primal, self._dual
        self._rescale(min(1, k / math.sqrt(1 + graph.degrees.mean())), _FIRST_STEP)

    def advance(self) -> Job[None]:
        """One round of iterations."""
        for _ in range(ROUND):
            negative = self._spectrum.apply(lambda values: np.minimum(values, 0), self._state)
            positive = self._state - negative
            nearest = self._project(positive - negative)
            residual = _OVER_RELAXATION * (nearest - positive) * self._lengths
            self._state = self._anderson.next_point(self._state * self._lengths, residual) / self._lengths
            yield 120 + 1.5 * self._spectrum.work + len(residual) / 20
        self.iterations += ROUND
        self._primal, self._dual = nearest / self._factors, -negative * self._factors
        objective = float(self.orbitals.orbit_sizes @ (self._weights * self._primal[self._diagonal]))
        lagrangian = objective + float((self._dual * self._primal) @ self._lengths**2)
        self._repair()
        self.error = max(abs(self.estimate - self.unit * value) for value in (objective, lagrangian))
        if self.iterations >= self._next_tuning:
            self._next_tuning = int(_TUNING_GROWTH * self.iterations)
            self._tune()

    def prove(self) -> Job[Dual]:
        """The best dual's square root is a factor of it, in which a root's column can stand for its orbit."""
        orbitals, first = self.orbitals, len(self._pivots)
        entries = self._spectrum.apply(lambda values: np.sqrt(np.maximum(values, 0)), self._best)
        columns = np.empty((first, 1 + orbitals.graph.n))
        columns[:, 0], columns[0, 1:] = entries[:first], entries[self._border][orbitals.orbit_of]
        columns[1:, 1:] = entries[first:][orbitals.table[orbitals.roots]]
        columns[1:] *= np.sqrt(orbitals.orbit_sizes)[:, None]
        room = 2.0 ** (FACTOR_BITS - 1) / max(1.0, float(np.abs(columns).max()))
        scale = max(1, int(room**2 / self.unit))
        factor = np.rint(min(room, math.sqrt(scale * self.unit)) * columns.T).astype(np.int64)
        return Dual((yield from self._exact_bound(factor, scale)), scale, factor, orbitals.generators)

    def _exact_bound(self, factor: Ints, scale: int) -> Job[Fraction]:
        """The formula of the step `orbit_theta`."""
        orbitals = self.orbitals
        sums = np.zeros(orbitals.count, dtype=object)
        for root, column in zip([0, *orbitals.roots.tolist()], factor[1:].T, strict=True):
            sums += yield from orbitals.product_sums(root, column[orbitals.heads])
        corner = factor[0].astype(object)
        gains = scale * orbitals.graph.weights.astype(object) + 2 * (factor[1:].astype(object) @ corner)
        np.add.at(sums, orbitals.diagonal[orbitals.orbit_of], gains)
        yield factor.size / 10
        return Fraction(self._k * (corner @ corner) + np.maximum(sums[~orbitals.are_edges], 0).sum(), scale)

    def _project(self, point: Floats) -> Floats:
        """On the linear constraints, pulled by the objective."""
        border, diagonal = self._factors[self._border], self._factors[self._diagonal]
        pull = 2 * border * point[self._border] + diagonal * point[self._diagonal] + self._weights
        z = np.clip(pull / (2 * border**2 + diagonal**2), 0, 1)
        nearest = np.maximum(point, 0) * self._is_free
        nearest[0] = self._k * self._factors[0]
        nearest[self._border], nearest[self._diagonal] = z * border, z * diagonal
        return nearest

    def _repair(self) -> None:
        """A positive entry at a pair would count n² times, so it goes, and the diagonal makes up for it."""
        scaled = self._dual / self._factors
        scaled -= np.maximum(scaled, 0) * self._is_free
        lowest = [0.0]

        def note_lowest(values: Floats) -> Floats:
            lowest.append(float(values.min()))
            return values

        self._spectrum.apply(note_lowest, scaled)
        scaled[self._pivots] += _MARGIN * np.abs(scaled).max() - min(lowest)
        dual = scaled * self._factors
        slopes = dual[self._diagonal] + 2 * dual[self._border]
        # The bound is piecewise linear in a factor on the dual, so it is least at a kink.
        stretches = np.append(-self._weights[slopes < 0] / slopes[slopes < 0], 0)
        surplus = np.maximum(0, self._weights + np.outer(stretches, slopes)) @ self.orbitals.orbit_sizes
        bounds = self.unit * (stretches * self._k * dual[0] + surplus)
        if bounds.min() < self.estimate:
            self.estimate, self._best = float(bounds.min()), stretches[bounds.argmin()] * dual

    def _tune(self) -> None:
        """The step follows how far the dual has moved, against the primal (Applegate et al., PDLP)."""
        sizes, (primal, dual) = self.orbitals.orbit_sizes, self._last_tuned
        self._last_tuned = self._primal, self._dual
        moves = (self._primal - primal) * self._factors, (self._dual - dual) / self._factors
        primal_move, dual_move = (float(np.linalg.norm(move * self._lengths)) + 1e-12 for move in moves)
        change = math.sqrt(min(100, max(0.01, dual_move / primal_move)))
        z = min(1, max(float(sizes @ self._primal[self._diagonal]), self._k) / sizes.sum())
        if max(abs(math.log(z / self._z)), abs(math.log(change))) > math.log(_IMBALANCE):
            self._rescale(z, self._step * change)

    def _rescale(self, z: float, step: float) -> None:
        """If z is the mean of the primal's diagonal, that of the dual is then proportional to it."""
        self._z, self._step = z, step
        class_size = z * self.orbitals.graph.n / self._k
        rows = (step * np.append(class_size / self._k, (self._weights + _FLOOR) / z)) ** 0.25
        self._factors = rows[self._rows] * rows[self._columns]
        self._state = self._primal * self._factors - self._dual / self._factors
        self._anderson.reset()


def falling_bounds(
    orbitals: Orbitals,
    k: int,
    effort: Effort,
    enough: int,
    note: Callable[[Dual], None],
    random: np.random.Generator,
) -> Job[None]:
    """Solve until the whole part of θ³ is known, or clearly above `enough`. Gains are noted on the way."""
    if not (spectrum := (yield from cheapest_spectrum(orbitals, effort.iteration_work, random))):
        return
    theta, proved, due, is_over = ReducedTheta(spectrum, k), enough + 1, 5 * ROUND, False
    while not is_over:
        yield from theta.advance()
        whole, least = int(theta.estimate), theta.estimate - 2 * theta.error
        is_over = least >= min(whole, enough + 1) or theta.error < _TOLERANCE * theta.estimate
        is_over |= theta.iterations >= effort.iterations
        if whole < proved and (is_over or theta.iterations >= due):
            note((yield from theta.prove()))
            proved, due = whole, 2 * theta.iterations
