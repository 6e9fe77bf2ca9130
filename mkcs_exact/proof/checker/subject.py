"""What a file is checked against: the user's graph, with its labels, weights and rules."""

from __future__ import annotations

from typing import Any

import numpy as np

from mkcs_exact.model.constraints import resolve_constraints
from mkcs_exact.model.graph import UNCOLORED, Ints
from mkcs_exact.model.instance import Instance
from mkcs_exact.model.labels import distinct_names
from mkcs_exact.model.problem import Problem
from mkcs_exact.model.spelling import UnfitColors
from mkcs_exact.proof.checker.steps import Refusal, integer_array, listed, require

# Colors are held in 64 bits, however large k is.
LAST_COLOR = 2**62


class Subject:
    def __init__(self, instance: Instance, allowed: Any, required: Any) -> None:
        self.instance, self.graph = instance, instance.graph
        self._names, self._allowed, self._required = distinct_names(instance.labels), allowed, required
        self.last_problem: Problem | None = None
        self.color_names: list[str] | None = None

    def problem(self, k: int, color_names: Any) -> Problem:
        """The user's rules for the colors of the file. Some of its weights may be 0."""
        if color_names is not None:
            require(
                set(map(type, listed(color_names, "color_names", k))) <= {str}, "color_names must be text"
            )
        try:
            colors = k if color_names is None else color_names
            constraints = resolve_constraints(self.instance, colors, self._allowed, self._required)
        except UnfitColors as error:
            raise Refusal(f"the colors of the file do not fit: {error}") from None
        self.last_problem, self.color_names = (
            Problem(self.graph, k, constraints.allowed, constraints.required),
            color_names,
        )
        return self.last_problem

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
        """`colors`, if they keep the problem's rules."""
        k, colored = problem.k, np.flatnonzero(colors != UNCOLORED)
        require(
            int(colors.max(initial=UNCOLORED)) < k, f"the coloring uses a color outside 0..k-1, with k = {k}"
        )
        if problem.allowed is not None:
            self._refuse_any(
                colored[~problem.allowed[colored, colors[colored]]], "has a color that it may not take"
            )
        self._refuse_any(
            np.flatnonzero(problem.required_mask & (colors == UNCOLORED)), "is required, but has no color"
        )
        return colors

    def color_count(self, colors: Ints) -> int:
        """Of a coloring that the chromatic number is claimed for."""
        has_lists = bool(self.instance.allowed) or (self._allowed is not None and len(self._allowed) > 0)
        require(not has_lists, "the file is about the chromatic number, which knows no allowed colors")
        self._refuse_any(np.flatnonzero(colors == UNCOLORED), "has no color")
        return len(np.unique(colors))

    def _refuse_any(self, vertices: Ints, fault: str) -> None:
        if len(vertices):
            raise Refusal(f"the vertex {self._names[vertices[0]]!r} {fault}")
