"""Johnson and Hamming graphs as unions of classes of their association schemes."""

from __future__ import annotations

from dataclasses import dataclass, replace
from math import comb, log10

from mkcs_exact.support.errors import InputError

MAX_CLASSES = 40
# The bound is reported as a double.
MAX_DIGITS = 300


@dataclass(frozen=True)
class Scheme:
    """Class i holds the pairs at distance i; `eigenvalues[j][i]` is its eigenvalue on eigenspace j.

    Eigenspace 0 is that of the all-ones vector, so `eigenvalues[0]` holds the classes' degrees.
    """

    eigenvalues: tuple[tuple[int, ...], ...]
    edge_classes: frozenset[int]

    @property
    def n(self) -> int:
        return sum(self.eigenvalues[0])

    @property
    def classes(self) -> range:
        return range(1, len(self.eigenvalues))

    @property
    def degree(self) -> int:
        return sum(self.eigenvalues[0][i] for i in self.edge_classes)

    def complement(self) -> Scheme:
        return replace(self, edge_classes=frozenset(self.classes) - self.edge_classes)


def scheme_of(family: str, first: int, second: int, third: int) -> Scheme:
    """The scheme of `johnson:v,d,q`, `hamming:d,q,j` or `hamming-upto:d,q,j`, from valid parameters."""
    if family == "johnson":
        # Taking complements of the sets keeps every distance d − q.
        size = min(second, first - second)
        _check_size(size, first)
        return Scheme(_eberlein(first, size), frozenset({second - third}))
    _check_size(first, second)
    nearest = 1 if family == "hamming-upto" else third
    return Scheme(_krawtchouk(first, second), frozenset(range(nearest, third + 1)))


def _check_size(classes: int, letters: int) -> None:
    if classes > MAX_CLASSES:
        raise InputError(f"the graph's scheme has {classes:,} classes, and the limit is {MAX_CLASSES}")
    if classes * log10(letters) > MAX_DIGITS:
        raise InputError(f"the graph's parameters are too large: {letters}^{classes} exceeds 10^{MAX_DIGITS}")


def _krawtchouk(d: int, q: int) -> tuple[tuple[int, ...], ...]:
    def value(i: int, u: int) -> int:
        return sum((-1) ** j * (q - 1) ** (i - j) * comb(u, j) * comb(d - u, i - j) for j in range(i + 1))

    return tuple(tuple(value(i, u) for i in range(d + 1)) for u in range(d + 1))


def _eberlein(v: int, d: int) -> tuple[tuple[int, ...], ...]:
    def value(i: int, u: int) -> int:
        return sum((-1) ** j * comb(u, j) * comb(d - u, i - j) * comb(v - d - u, i - j) for j in range(i + 1))

    return tuple(tuple(value(i, u) for i in range(d + 1)) for u in range(d + 1))
