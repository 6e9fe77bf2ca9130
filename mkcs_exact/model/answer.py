"""What all answers share: a coloring in the user's own labels, and numbers as the user is told them."""

from __future__ import annotations

import math
from collections.abc import Hashable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

# NumPy and NetworkX load on first use: `mkcs --help` imports this module.
if TYPE_CHECKING:
    from fractions import Fraction

    import networkx as nx

    from mkcs_exact.model.constraints import Constraints
    from mkcs_exact.model.graph import Ints
    from mkcs_exact.model.instance import Instance
    from mkcs_exact.model.progress import Progress
    from mkcs_exact.model.result import Result, Status


class Answer:
    """Internal. A coloring of an instance, as the summary, the files and the picture need it."""

    status: Status
    k: int
    seconds: float
    _instance: Instance
    _colors: Ints
    _history: tuple[Progress, ...]
    color_names: list[Hashable] | None = None
    feasible: bool | None = True
    clash: list[Hashable] | None = None
    run: dict[str, Any] | None = None
    _constraints: Constraints | None = None
    # For `mkcs solve --optima`, those that were listed.
    _optima: tuple[Result, ...] = ()

    @cached_property
    def coloring(self) -> dict[Hashable, int]:
        """The color, from 0 to k − 1, of each colored vertex."""
        return self._by_label(self._instance.labels)

    @cached_property
    def classes(self) -> list[list[Hashable]]:
        """`classes[c]` is the stable set of color c. With names or lists, there are k of them."""
        classes: list[list[Hashable]] = [[] for _ in range(self._color_count)]
        for label, color in self._labeled_colors(self._instance.labels):
            if color >= 0:
                classes[color].append(label)
        return classes

    @cached_property
    def removed(self) -> list[Hashable]:
        """The vertices that are left uncolored."""
        return [label for label, color in self._labeled_colors(self._instance.labels) if color < 0]

    @cached_property
    def subgraph(self) -> nx.Graph:
        """A new graph induced by the colored vertices, each with the attribute "color"."""
        import networkx as nx

        labels = self._instance.labels
        edges = self._instance.graph.edges()
        kept_edges = edges[(self._colors[edges] >= 0).all(axis=1)]
        subgraph = nx.Graph()
        subgraph.add_nodes_from((label, {"color": color}) for label, color in self._by_label(labels).items())
        subgraph.add_edges_from((labels[u], labels[v]) for u, v in kept_edges.tolist())
        return subgraph

    def to_dict(self) -> dict[str, Any]:
        raise NotImplementedError

    def _repr_html_(self) -> str:
        from mkcs_exact.model.notebook import as_html

        return as_html(self)

    def _color_name(self, color: int) -> Hashable:
        return color if self.color_names is None else self.color_names[color]

    def _shown_classes(self) -> dict[int, list[Hashable]]:
        """For each color in use, and before them for -1, its vertices as people know them."""
        classes: dict[int, list[Hashable]] = {}
        for label, color in self._labeled_colors(self._instance.shown_labels):
            classes.setdefault(color, []).append(label)
        return dict(sorted(classes.items()))

    def _loads(self) -> dict[int, tuple[float, float | None]]:
        """Each color's load and capacity, if there are sizes or capacities."""
        sizes, capacity = self._instance.sizes, self._constraints.capacity if self._constraints else None
        if sizes is None and capacity is None:
            return {}
        loads: dict[int, int | Fraction] = dict.fromkeys(range(self._color_count), 0)
        for vertex, color in enumerate(self._colors.tolist()):
            if color >= 0:
                loads[color] += 1 if sizes is None else sizes[vertex]
        limits = {} if capacity is None else dict(enumerate(capacity.stated))
        return {
            color: (plain_number(load), None if (limit := limits.get(color)) is None else plain_number(limit))
            for color, load in loads.items()
        }

    def _shown_loads(self) -> dict[int, str]:
        loads = self._loads().items()
        return {color: f"{load}" if limit is None else f"{load} of {limit}" for color, (load, limit) in loads}

    @property
    def _colors_used(self) -> int:
        return len(set(self._colors.tolist()) - {-1})

    @property
    def _color_count(self) -> int:
        constraints = self._constraints
        are_distinct = constraints is not None and (
            constraints.names is not None or not constraints.colors_are_interchangeable
        )
        return self.k if are_distinct else int(self._colors.max(initial=-1)) + 1

    def _labeled_colors(self, labels: Sequence[Hashable]) -> zip[tuple[Hashable, int]]:
        return zip(labels, self._colors.tolist(), strict=True)

    def _by_label(self, labels: Sequence[Hashable]) -> dict[Hashable, int]:
        return {label: color for label, color in self._labeled_colors(labels) if color >= 0}


def user_number(exact: int | Fraction, is_whole: bool, direction: int = 0) -> float:
    """An int if the weights are whole. Else a float, whose decimal form errs only in `direction`, if any."""
    if is_whole and exact.denominator == 1:
        return int(exact)
    from fractions import Fraction

    near = float(exact)
    return (
        math.nextafter(near, direction * math.inf) if direction * (Fraction(repr(near)) - exact) < 0 else near
    )


def plain_number(exact: int | Fraction) -> float:
    return user_number(exact, is_whole=True)


def counted(number: int, singular: str, plural: str | None = None) -> str:
    return f"{number} {singular if number == 1 else plural or singular + 's'}"
