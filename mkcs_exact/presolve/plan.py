"""A plan turns the answers for reduced graphs into the answer for one graph."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from mkcs_exact.graph import UNCOLORED, Graph, Ints

Step = dict[str, Any]


class Plan(ABC):
    @abstractmethod
    def bounds(self) -> tuple[int, int]:
        """A value that `colors` reaches, and an upper bound on α_k."""

    @abstractmethod
    def colors(self) -> Ints: ...

    @abstractmethod
    def proof(self) -> Iterator[Step]:
        """The graph proof of the upper bound, as in a certificate."""

    def open_pieces(self) -> Iterator[Plan]:
        """The irreducible graphs on which the search should go on."""
        return iter(())

    def offer(self, colors: Ints) -> None:  # noqa: B027 (a plan may ignore it)
        """Take a known coloring as a start."""

    @property
    def solved(self) -> bool:
        lower, upper = self.bounds()
        return lower >= upper


Reduce = Callable[[Graph, int], Plan]


class Trivial(Plan):
    """No colors, or a color for every vertex."""

    def __init__(self, graph: Graph, k: int) -> None:
        self._colors = np.arange(graph.n) if k else np.full(graph.n, UNCOLORED)
        self._value = graph.value(self._colors)
        self._k = k

    def bounds(self) -> tuple[int, int]:
        return self._value, self._value

    def colors(self) -> Ints:
        return self._colors

    def proof(self) -> Iterator[Step]:
        if self._k:
            yield {"step": "split", "parts": []}
        else:
            yield from ({"step": "tree", "bound": 0}, {"step": "search"})


def group_by(labels: Ints) -> list[Ints]:
    """The ascending vertices of each label from 0 up. Those with a negative label are in no group."""
    order = np.argsort(labels, kind="stable")[np.count_nonzero(labels < 0) :]
    return np.split(order, np.flatnonzero(np.diff(labels[order])) + 1) if len(order) else []
