"""A graph together with what its user calls it and its vertices, and the rules that came with it."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction

from mkcs_exact.model.graph import UNCOLORED, Floats, Graph, Ints


@dataclass(frozen=True)
class ColorList:
    """The colors that a table allows a vertex, and where it says so, such as "stations.csv, row 7"."""

    names: tuple[str, ...]
    place: str


@dataclass(frozen=True, eq=False)
class Timeline:
    """Interval i, from `starts[i]` to `ends[i]`, belongs to `vertices[i]`.

    `scale` is "number", or says what the seconds count from: "clock" from midnight, "week" from Monday,
    "date" from the start of 1970, and "year" likewise for dates that came without their year.
    """

    vertices: Ints
    starts: Floats
    ends: Floats
    scale: str


@dataclass(frozen=True)
class Layout:
    """How a table was understood. `used` gives the role of each column that was read."""

    used: Mapping[int, str]
    headings: Sequence[str]
    left_out: Sequence[int]
    sheet: str | None = None

    def title(self, column: int) -> str:
        return (self.headings[column] if column < len(self.headings) else "") or str(column + 1)


@dataclass(frozen=True, eq=False)
class Instance:
    """Vertex v of `graph` is `labels[v]` to the user.

    `graph.weights` are whole numbers of `weight_unit`. Weights too fine for that are rounded up, and
    then `exact_weights` holds the true ones. `allowed` and `required` go by vertex number.
    `display_names` are what a drawing program shows in place of the labels that it made up.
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
