"""Functions of the eigenvalues of a matrix that a group keeps, without building it.

The matrix has a row and a column 0 beside those of the vertices. It is held as one vector: the corner, an
entry of row 0 for each orbit, and an entry for each orbital. No bound rests on this module's accuracy.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from mkcs_exact.algorithms.symmetry import groups
from mkcs_exact.algorithms.symmetry.jobs import Job
from mkcs_exact.algorithms.symmetry.orbitals import Orbitals
from mkcs_exact.model.graph import Floats, Ints

Function = Callable[[Floats], Floats]
# Below this work for one function, a search for translations would not repay itself.
_CHEAP = 500
_DRAWS = 200
_MOST_ENTRIES = 2**23


def _eigen_work(order: np.ndarray | int) -> float:
    return float(np.sum(20 + order * (order / 12 + order * order / 6000)))


def _of_matrix(function: Function, matrix: np.ndarray) -> np.ndarray:
    """Also for a stack of Hermitian matrices."""
    if matrix.shape[-1] == 1:
        return function(matrix.real)
    values, vectors = np.linalg.eigh(matrix)
    return vectors * function(values)[..., None, :] @ vectors.conj().swapaxes(-1, -2)


class Module(NamedTuple):
    """The vectors that are constant on the orbits of a root's stabilizer, its *cells*, of these `lengths`.

    The matrix maps them to each other. In an orthonormal basis, its entry at `places[i]` gains `factors[i]`
    times the entry of the orbital `sources[i]`.
    """

    cells: Ints
    lengths: Floats
    places: Ints
    sources: Ints
    factors: Floats

    @classmethod
    def at(cls, orbitals: Orbitals, root: int) -> Module:
        cells, count = orbitals.starting_at(root), orbitals.count
        order, lengths = len(cells), np.sqrt(orbitals.valencies[cells])
        columns = (orbitals.table[root].astype(np.int64) - cells[0]) * count
        keys, counts = [], []
        for row, head in enumerate(orbitals.heads[cells].tolist()):
            distinct, repeats = np.unique(columns + orbitals.table[head], return_counts=True)
            keys.append(distinct + row * order * count)
            counts.append(repeats)
        places, sources = np.divmod(np.concatenate(keys), count)
        factors = np.concatenate(counts) * lengths[places // order] / lengths[places % order]
        return cls(cells, lengths, places, sources, factors)

    def matrix(self, by_orbital: Floats) -> Floats:
        order = len(self.cells)
        entries = np.bincount(self.places, self.factors * by_orbital[self.sources], order**2)
        return np.asarray(entries, np.float64).reshape(order, order)


class Stabilizers:
    """A root's column lies in its module, and so does that of any function of the matrix.

    With one orbit, this is the regular *-representation of de Klerk, Pasechnik and Schrijver.
    """

    def __init__(self, orbitals: Orbitals, modules: list[Module]) -> None:
        self.orbitals, self._modules = orbitals, modules
        self.work = self.work_for(orbitals)

    @staticmethod
    def work_for(orbitals: Orbitals) -> float:
        orders = np.bincount(orbitals.orbit_of[orbitals.tails])
        entries = int((orders * np.minimum(orders**2, orbitals.graph.n)).sum())
        return np.inf if entries > _MOST_ENTRIES else _eigen_work(orders) + entries / 200

    def apply(self, function: Function, vector: Floats) -> Floats:
        orbitals, first = self.orbitals, 1 + len(self._modules)
        result = np.empty_like(vector)
        for orbit, (cells, lengths, *_) in enumerate(self._modules):
            matrix = np.empty((len(cells) + 1, len(cells) + 1))
            matrix[1:, 1:] = self._modules[orbit].matrix(vector[first:])
            matrix[0, 1:] = matrix[1:, 0] = vector[1 + orbitals.orbit_of[orbitals.heads[cells]]] * lengths
            matrix[0, 0] = vector[0]
            image = _of_matrix(function, matrix)
            column = image[1 + orbitals.diagonal[orbit] - cells[0]]
            result[0], result[1 + orbit], result[first + cells] = image[0, 0], column[0], column[1:] / lengths
        result[first:] = (result[first:] + result[first + orbitals.transposes]) / 2
        return result


class Translations:
    """An abelian subgroup without fixed points splits the matrix into a small one for each frequency.

    `grid[i]` has the vertices of its orbit i, with an axis for each of its generators.
    """

    def __init__(self, orbitals: Orbitals, grid: Ints) -> None:
        self.orbitals = orbitals
        bases = grid.reshape(len(grid), -1)[:, 0]
        self._first = 1 + len(orbitals.roots)
        self._sources = np.moveaxis(orbitals.table[bases][:, grid], (0, 1), (-2, -1)).astype(np.int64)
        self._repeats = np.bincount(self._sources.ravel())
        self._orbits = orbitals.orbit_of[bases]
        self.work = self.work_for(grid)

    @staticmethod
    def work_for(grid: Ints) -> float:
        if len(grid) * grid.size > _MOST_ENTRIES:
            return np.inf
        blocks = 0 if len(grid) == 1 else grid[0].size * 1.5 * (_eigen_work(len(grid)) - 19)
        return 60 + blocks + len(grid) * grid.size * (3 + grid.ndim) / 100

    def apply(self, function: Function, vector: Floats) -> Floats:
        *shape, order, _ = self._sources.shape
        axes, length = tuple(range(len(shape))), np.sqrt(np.prod(shape))
        blocks = np.fft.rfftn(vector[self._first :][self._sources], axes=axes)
        # Row 0 meets only the frequency 0.
        bordered, zero = np.empty((order + 1, order + 1)), (0,) * len(shape)
        bordered[0, 0], bordered[1:, 1:] = vector[0], blocks[zero].real
        bordered[0, 1:] = bordered[1:, 0] = vector[1 + self._orbits] * length
        blocks, bordered = _of_matrix(function, blocks), _of_matrix(function, bordered)
        blocks[zero] = bordered[1:, 1:]
        entries = (
            np.bincount(self._sources.ravel(), np.fft.irfftn(blocks, shape, axes).ravel()) / self._repeats
        )
        border = np.bincount(self._orbits, bordered[0, 1:] / length) / np.bincount(self._orbits)
        return np.concatenate([bordered[0, :1], border, entries])


Spectrum = Stabilizers | Translations


def cheapest_spectrum(
    orbitals: Orbitals, most_work: float, random: np.random.Generator
) -> Job[Spectrum | None]:
    """None if one function would cost more than `most_work`, or little less than without the group."""
    most_work = min(most_work, _CHEAP + _eigen_work(orbitals.graph.n) / 4)
    work = Stabilizers.work_for(orbitals)
    if work > min(_CHEAP, most_work):
        grid = yield from _translation_grid(orbitals.generators, random)
        if grid.ndim > 1 and Translations.work_for(grid) < min(work, most_work):
            return Translations(orbitals, grid)
    if work > most_work:
        return None
    modules = []
    for root in orbitals.roots.tolist():
        modules.append(Module.at(orbitals, root))
        yield len(modules[-1].cells) * (20 + orbitals.graph.n / 100)
    return Stabilizers(orbitals, modules)


def _translation_grid(generators: Ints, random: np.random.Generator) -> Job[Ints]:
    """From random elements whose cycles have one length, the longest first."""
    n = generators.shape[1]
    elements, candidates = groups.random_elements(generators, random), []
    for _ in range(_DRAWS):
        images = next(elements)
        lengths = np.bincount(groups.orbits(images[None]))
        if 1 < lengths.max() == lengths[lengths > 0].min():
            candidates.append((int(lengths.max()), images))
        yield 30 + n / 50
    chosen: list[Ints] = []
    orders: list[int] = []
    for order, images in sorted(candidates, key=lambda candidate: -candidate[0]):
        if all(np.array_equal(images[other], other[images]) for other in chosen):
            orbits = groups.class_count(groups.orbits(np.array([*chosen, images])))
            if orbits * order * np.prod(orders, dtype=np.int64) == n:
                chosen.append(images)
                orders.append(order)
    grid = np.unique(groups.orbits(np.array(chosen, dtype=np.int64).reshape(-1, n)))
    for order, images in zip(orders, chosen, strict=True):
        layers = [grid]
        while len(layers) < order:
            layers.append(images[layers[-1]])
        grid = np.stack(layers, axis=-1)
    yield len(candidates) * (20 + n / 50) + sum(orders)
    return grid
