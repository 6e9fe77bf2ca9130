"""Arrays of affine expressions with integer coefficients, in which the relaxations are written."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mkcs_exact.model.graph import Floats, Ints

ABSENT = -1
Indices = NDArray[np.int32]


@dataclass(frozen=True, eq=False)
class Affine:
    """`constant + Σ coefficient · x[variables]` over the terms, entry by entry; x[ABSENT] is 0."""

    constant: Ints
    terms: tuple[tuple[int, Indices], ...]

    # Makes `array - affine` call __rsub__ instead of looping over the array.
    __array_ufunc__ = None

    @classmethod
    def of(cls, variables: Indices) -> Affine:
        return cls(np.broadcast_to(np.int64(0), variables.shape), ((1, variables),))

    def __getitem__(self, where: Any) -> Affine:
        return Affine(self.constant[where], tuple((a, variables[where]) for a, variables in self.terms))

    def __add__(self, other: Affine | ArrayLike) -> Affine:
        if isinstance(other, Affine):
            return Affine(self.constant + other.constant, self.terms + other.terms)
        return Affine(self.constant + np.asarray(other, dtype=np.int64), self.terms)

    def __rmul__(self, factor: int) -> Affine:
        terms = tuple((factor * a, variables) for a, variables in self.terms if factor)
        return Affine(factor * self.constant, terms)

    def __sub__(self, other: Affine | int | Ints) -> Affine:
        return self + (-1) * other

    def __rsub__(self, other: int | Ints) -> Affine:
        return (-1) * self + other

    def diagonal(self) -> Affine:
        return self[np.diag_indices(len(self.constant))]

    def at(self, x: Floats) -> Floats:
        padded = np.append(x, 0.0)
        return sum((a * padded[variables] for a, variables in self.terms), self.constant.astype(np.float64))

    def coefficients(self) -> tuple[Ints, Indices, Floats]:
        """Rows, variables and values, with a row for each entry of a vector, or each row sum of a matrix."""
        parts = [(np.zeros(0, dtype=np.int64), np.zeros(0, dtype=np.int32), np.zeros(0))]
        for coefficient, variables in self.terms:
            present = variables != ABSENT
            rows = np.nonzero(present)[0]
            parts.append((rows, variables[present], np.full(len(rows), float(coefficient))))
        rows, variables, values = map(np.concatenate, zip(*parts, strict=True))
        return rows, variables, values


def bordered(corner: int, border: Affine, inner: Affine) -> Affine:
    """The matrix [[corner, borderᵀ], [border, inner]]."""
    size = len(border.constant) + 1

    def embed(fill: Any, edge: ArrayLike, middle: ArrayLike) -> NDArray[Any]:
        matrix = np.full((size, size), fill)
        matrix[0, 1:] = matrix[1:, 0] = edge
        matrix[1:, 1:] = middle
        return matrix

    absent = np.int32(ABSENT)
    terms = [(a, embed(absent, variables, absent)) for a, variables in border.terms]
    terms += [(a, embed(absent, absent, variables)) for a, variables in inner.terms]
    return Affine(embed(np.int64(corner), border.constant, inner.constant), tuple(terms))
