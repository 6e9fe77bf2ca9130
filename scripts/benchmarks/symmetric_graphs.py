"""Symmetric graphs, such as `paley-101`, `circulant-500-20`, `toroidal-12` or `permutations-6-5`."""

from __future__ import annotations

import itertools
import re
from collections.abc import Callable

import numpy as np

from mkcs_exact.inputs.loading import load
from mkcs_exact.inputs.named.generated import parse_scheme
from mkcs_exact.model.graph import Graph, Ints


def generate_symmetric(name: str) -> Graph | None:
    """Also the Johnson and Hamming graphs that `mkcs` knows by name. None for another name."""
    if parse_scheme(name):
        return load(name).graph
    for pattern, build in FAMILIES.items():
        if match := re.fullmatch(pattern.replace("N", "([1-9][0-9]*)"), name):
            return build(*map(int, match.groups()))
    return None


def _circulant(n: int, steps: Ints) -> Graph:
    tails = np.repeat(np.arange(n), len(steps))
    return Graph.from_edges(n, np.column_stack([tails, (tails + np.tile(steps, n)) % n]))


def _paley(prime: int) -> Graph:
    return _circulant(prime, np.unique(np.arange(prime) ** 2 % prime))


def _random_circulant(n: int, steps: int) -> Graph:
    return _circulant(n, 1 + np.random.default_rng([n, steps]).permutation(n // 2)[:steps])


def _toroidal_queens(side: int) -> Graph:
    rows, columns = np.divmod(np.arange(side**2), side)
    lines = np.array([rows, columns, rows + columns, rows - columns]) % side
    return Graph.from_edges(side**2, np.argwhere((lines[:, :, None] == lines[:, None]).any(axis=0)))


def _permutations(length: int, distance: int) -> Graph:
    """A stable set is a code whose words differ in `distance` places or more."""
    letters = np.array(list(itertools.permutations(range(length)))).T
    differences = (letters[:, :, None] != letters[:, None]).sum(axis=0, dtype=np.int8)
    return Graph.from_edges(len(differences), np.argwhere(differences < distance))


FAMILIES: dict[str, Callable[..., Graph]] = {
    "paley-N": _paley,
    "circulant-N-N": _random_circulant,
    "toroidal-N": _toroidal_queens,
    "permutations-N-N": _permutations,
}
