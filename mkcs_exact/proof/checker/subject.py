"""What a file is checked against: the user's graph, with its labels, weights and constraints."""

from __future__ import annotations

from typing import Any

import numpy as np

from mkcs_exact.model.breaches import find_breaches
from mkcs_exact.model.constraints import Constraints, resolve_constraints
from mkcs_exact.model.graph import UNCOLORED, Ints
from mkcs_exact.model.instance import Instance
from mkcs_exact.model.labels import distinct_names
from mkcs_exact.model.problem import Problem
from mkcs_exact.model.spelling import UnfitColors
from mkcs_exact.proof.checker.steps import Refusal, integer_array, listed, require

# Colors are held in 64 bits, however large k is.
LAST_COLOR = 2**62


class Subject:
    def __init__(
        self,
        instance: Instance,
        allowed: Any = None,
        required: Any = None,
        capacity: Any = None,
        separation: Any = None,
        together: Any = None,
    ) -> None:
        self.instance, self.graph = instance, instance.graph
        self._names = distinct_names(instance.labels)
        self._stated = allowed, required, capacity, separation, together
        self.constraints = Constraints(0)

    def problem(self, k: int, color_names: Any) -> Problem:
        """The user's constraints for the colors of the file, but for the groups. Some weights may be 0."""
        if color_names is not None:
            require(
                set(map(type, listed(color_names, "color_names", k))) <= {str}, "color_names must be text"
            )
        try:
            colors = k if color_names is None else color_names
            self.constraints = resolve_constraints(self.instance, colors, *self._stated)
        except UnfitColors as error:
            raise Refusal(f"the colors of the file do not fit: {error}") from None
        return self.constraints.without_groups(self.graph)

    def vertices_called(self, labels: list[Any]) -> Ints:
        vertices = {name: vertex for vertex, name in enumerate(self._names)}
        require(set(map(type, labels)) <= {str}, "labels must be text")
        require(len(set(labels)) == len(labels), "two vertices have the same label")
        for label in labels:
            if label not in vertices:
                raise Refusal(f"the graph has no vertex {label[:60]!r}")
        return np.array([vertices[label] for label in labels], dtype=np.int64)

    def coloring(self, vertices: Ints, given: Any, name: str = "colors", least: int = UNCOLORED) -> Ints:
        """The coloring in which `vertices` have the colors `given`. No edge has one color twice."""
        graph, colors = self.graph, np.full(self.graph.n, UNCOLORED, dtype=np.int64)
        colors[vertices] = integer_array(given, name, least, LAST_COLOR, len(vertices))
        own = np.repeat(colors, graph.degrees)
        clashes = np.flatnonzero((own == colors[graph.adjacent]) & (own != UNCOLORED))
        if len(clashes):
            tail, head = (
                int(np.searchsorted(graph.start, clashes[0], "right")) - 1,
                graph.adjacent[clashes[0]],
            )
            raise Refusal(
                f"the adjacent vertices {self._names[tail]!r} and {self._names[head]!r} have the same color"
            )
        return colors

    def named_coloring(self, coloring: Any) -> Ints:
        require(isinstance(coloring, dict), "a coloring must map vertices to colors")
        return self.coloring(self.vertices_called(list(coloring)), list(coloring.values()), "coloring", 0)

    def confirmed(self, problem: Problem, colors: Ints) -> Ints:
        """`colors`, if they keep the user's constraints with as many colors as the problem has."""
        k, constraints = problem.k, self.constraints.with_first(problem.k)
        require(
            int(colors.max(initial=UNCOLORED)) < k, f"the coloring uses a color outside 0..k-1, with k = {k}"
        )
        breaches = find_breaches(self.graph, constraints, colors)
        self._refuse_any(breaches.forbidden, "has a color that it may not take")
        self._refuse_any(breaches.missing, "is required, but has no color")
        for u, v, _ in breaches.too_close[:1].tolist():
            raise Refusal(f"the colors of {self._names[u]!r} and {self._names[v]!r} are too near")
        for group in breaches.split_groups[:1]:
            self._refuse_any(group, "is not together with all of its group")
        for color in breaches.overloads[:1, 0].tolist():
            name = color if constraints.names is None else constraints.names[color]
            raise Refusal(f"the color {name!r} is filled beyond its capacity")
        return colors

    def color_count(self, colors: Ints) -> int:
        """Of a coloring that the chromatic number is claimed for."""
        allowed, _, capacity, separation, together = self._stated
        has_lists = bool(self.instance.allowed) or (allowed is not None and len(allowed) > 0)
        require(not has_lists, "the file is about the chromatic number, which knows no allowed colors")
        require(
            capacity is None and separation is None and not together and not self.instance.together,
            "the file is about the chromatic number, which knows no capacity, separation or groups",
        )
        self._refuse_any(np.flatnonzero(colors == UNCOLORED), "has no color")
        return len(np.unique(colors))

    def _refuse_any(self, vertices: Ints, fault: str) -> None:
        if len(vertices):
            raise Refusal(f"the vertex {self._names[vertices[0]]!r} {fault}")
