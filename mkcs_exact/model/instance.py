"""A graph together with what its user calls it and its vertices, and the rules that came with it."""

from __future__ import annotations

import re
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction

import numpy as np

from mkcs_exact.model.graph import UNCOLORED, Floats, Graph, Ints
from mkcs_exact.model.origin import Groups, Layout, OwnTable, Places
from mkcs_exact.model.origin import Timeline as Timeline
from mkcs_exact.support.errors import InputError

# Edges as they are listed, with any repeats and loops, and the number that each has.
EdgeValues = tuple[Ints, Sequence[int | Fraction]]
UNNAMED = ""
_MOST_WORDS_IN_A_COLOR = 12


@dataclass(frozen=True)
class ColorList:
    """The colors that a table allows a vertex, and where it says so, such as "stations.csv, row 7".

    `names` are those of the cell `text`, as far as the table alone tells them apart.
    """

    names: tuple[str, ...]
    place: str
    text: str = ""

    def among(self, is_color: Callable[[str], bool]) -> tuple[str, ...]:
        """The names if the colors are known. The longest ones win, and may have spaces or commas."""
        words = [word.span() for word in re.finditer(r"[^\s,;|]+", self.text)]
        # Item i has the first name of a reading of the words from i on, and the word after that name.
        readings: dict[int, tuple[str, int]] = {len(words): ("", 0)}
        for first in reversed(range(len(words))):
            for after in range(first + 1, min(first + _MOST_WORDS_IN_A_COLOR, len(words)) + 1):
                if after in readings and is_color(name := self.text[words[first][0] : words[after - 1][1]]):
                    readings[first] = name, after
        if not words or 0 not in readings:
            return self.names
        names, place = [], 0
        while place < len(words):
            name, place = readings[place]
            names.append(name)
        return tuple(names)


@dataclass(frozen=True, eq=False)
class Instance:
    """Vertex v of `graph` is `labels[v]` to the user.

    `graph.weights` are whole numbers of `weight_unit`. Weights too fine for that are rounded up, and
    then `exact_weights` holds the true ones. `allowed`, `required`, `sizes` and `together` go by vertex
    number. `display_names` are what a drawing program shows in place of the labels that it made up.

    `vertex_data`, `edge_data` and `own_table` are read only when they are called, so that a run that does
    not need them is neither slowed nor stopped by them.
    """

    graph: Graph
    labels: Sequence[Hashable]
    name: str = ""
    format: str = ""
    warnings: tuple[str, ...] = ()
    positions: Floats | None = None
    weight_unit: Fraction = Fraction(1)
    exact_weights: Sequence[Fraction] | None = None
    allowed: Mapping[int, ColorList] = field(default_factory=dict)
    required: frozenset[int] = frozenset()
    display_names: Sequence[str] | None = None
    timeline: Timeline | None = None
    layout: Layout | None = None
    vertex_layout: Layout | None = None
    sizes: Sequence[int | Fraction] | None = None
    together: tuple[tuple[int, ...], ...] = ()
    groups: Groups | None = None
    places: Places | None = None
    vertex_data: Mapping[str, Callable[[], Sequence[int | Fraction]]] = field(default_factory=dict)
    edge_data: Mapping[str, Callable[[], EdgeValues]] = field(default_factory=dict)
    own_table: Callable[[], OwnTable] | None = None

    @property
    def shown_labels(self) -> Sequence[Hashable]:
        """What people know the vertices by."""
        return self.labels if self.display_names is None else self.display_names

    @property
    def has_whole_weights(self) -> bool:
        """A unit of 1 does not tell: large weights are rounded up to whole numbers."""
        return self.weight_unit == 1 and self.exact_weights is None

    @property
    def is_weighted(self) -> bool:
        """Whether any vertex has a weight other than 1."""
        return not self.has_whole_weights or bool((self.graph.weights != 1).any())

    @property
    def weights(self) -> Sequence[int | Fraction]:
        """The exact weight of each vertex, in the user's units."""
        if self.exact_weights is not None:
            return self.exact_weights
        counts = self.graph.weights.tolist()
        return counts if self.weight_unit == 1 else [count * self.weight_unit for count in counts]

    @property
    def total_weight(self) -> int | Fraction:
        return (
            self.graph.total_weight * self.weight_unit
            if self.exact_weights is None
            else sum(self.exact_weights)
        )

    def worth(self, colors: Ints) -> int | Fraction:
        """The exact weight of the colored vertices, in the user's units: an int if all weights are whole."""
        if self.exact_weights is not None:
            kept = zip(self.exact_weights, colors.tolist(), strict=True)
            return sum((weight for weight, color in kept if color != UNCOLORED), Fraction(0))
        value = self.graph.value(colors)
        return value if self.weight_unit == 1 else value * self.weight_unit

    def edge_column(self, name: str) -> str:
        """The key in `edge_data` that a user means. Numbers that a file does not name go by any name."""
        spelled = {" ".join(key.casefold().split()): key for key in self.edge_data}
        for key in (name, spelled.get(" ".join(name.casefold().split())), UNNAMED):
            if key is not None and key in self.edge_data:
                return key
        known = f"they have {', '.join(map(repr, [*self.edge_data][:8]))}" if spelled else "they have none"
        raise InputError(f"the edges have no column or attribute {name!r}: {known}")

    def edge_values(self, name: str) -> list[int | Fraction]:
        """A number for each row of `graph.edges()`: the largest that is listed for it, or else 1."""
        listed, values = self.edge_data[self.edge_column(name)]()
        n, edges = self.graph.n, self.graph.edges()
        places = np.searchsorted(edges[:, 0] * n + edges[:, 1], listed.min(axis=1) * n + listed.max(axis=1))
        largest: dict[int, int | Fraction] = {}
        for place, value, (u, v) in zip(places.tolist(), values, listed.tolist(), strict=True):
            if u != v:
                largest[place] = max(value, largest.get(place, value))
        return [largest.get(place, 1) for place in range(len(edges))]
