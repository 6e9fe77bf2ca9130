"""From a user's instance and constraints to a Problem, whose weights are positive and whole, and back."""

from __future__ import annotations

import math
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from mkcs_exact.model.constraints import Constraints
from mkcs_exact.model.graph import UNCOLORED, Graph, Ints
from mkcs_exact.model.instance import Instance
from mkcs_exact.model.labels import distinct_names
from mkcs_exact.model.problem import Problem
from mkcs_exact.model.progress import Progress
from mkcs_exact.model.result import user_number
from mkcs_exact.solver.questions.groups import Groups


class Formulation:
    """`whole` is on all the vertices, and knows no groups. In `merged`, each group is one vertex.

    `problem` is on those of `merged` that weigh something or are required. Its vertex i is `vertices[i]` in
    the instance, with the rest of that vertex's group.

    A required vertex that weighs nothing is given the weight 1, which adds the same to every valid coloring.
    Weights that are too fine are rounded up, but down for the vertices that `favorite` colors. No coloring
    then gains less on the favorite than it does in truth, so if it is optimal here, it is optimal.
    """

    def __init__(self, instance: Instance, constraints: Constraints, favorite: Ints | None = None) -> None:
        self.instance, self.constraints = instance, constraints
        graph, weights = instance.graph, instance.graph.weights
        self._favorite, self._rounded_off = favorite, Fraction(0)
        if favorite is not None:
            weights, colored = weights.copy(), np.flatnonzero(favorite != UNCOLORED)
            exact = instance.weights
            weights[colored] = [exact[vertex] // instance.weight_unit for vertex in colored.tolist()]
            self._rounded_off = instance.worth(favorite) - int(weights[colored].sum()) * instance.weight_unit
        self._is_padded = (weights == 0) & (constraints.required is not None and constraints.required)
        self._padding = int(self._is_padded.sum())
        self.whole = constraints.without_groups(Graph(graph.start, graph.adjacent, weights + self._is_padded))
        self.groups = Groups(self.whole, constraints.together)
        self.merged = merged = self.groups.merged
        self._kept = np.flatnonzero(merged.graph.weights)
        self.vertices = self.groups.leaders[self._kept]
        self.problem = merged if len(self._kept) == merged.graph.n else merged.on(self._kept)

    @classmethod
    def of(cls, problem: Problem) -> Formulation:
        """For a search on a problem that the solver has made itself. Its weights may be 0."""
        stated = problem.allowed, problem.required, problem.capacity, problem.separation
        return cls(Instance(problem.graph, range(problem.graph.n)), Constraints(problem.k, None, *stated))

    @cached_property
    def place_of(self) -> Ints:
        """For each vertex of the instance, the one that stands for it in `problem`, or -1."""
        places = np.full(self.merged.graph.n, -1)
        places[self._kept] = np.arange(len(self._kept))
        return places[self.groups.group_of]

    def colors(self, own: Ints) -> Ints:
        """A coloring of `problem` on all the vertices. Those that weigh nothing take a color that is free."""
        if self.problem is self.merged:
            return own[self.groups.group_of]
        from mkcs_exact.algorithms.heuristics.greedy import color_in_order

        colors = np.full(self.merged.graph.n, UNCOLORED)
        colors[self._kept] = own
        weightless = np.flatnonzero((self.merged.graph.weights == 0) & ~self.groups.is_hopeless)
        color_in_order(self.merged, weightless, colors)
        return colors[self.groups.group_of]

    def own_colors(self, colors: Ints) -> Ints:
        """A proper coloring of `problem` that keeps what it can of any coloring of the instance."""
        from mkcs_exact.algorithms.heuristics.fitting import trimmed

        wishes, colored = (
            np.full(self.problem.graph.n, UNCOLORED),
            (colors != UNCOLORED) & (self.place_of >= 0),
        )
        places, firsts = np.unique(self.place_of[colored], return_index=True)
        wishes[places] = colors[colored][firsts]
        return wishes if self.problem.is_proper(wishes) else trimmed(self.problem, wishes)

    def required_members(self, own: Ints) -> Ints:
        """For required vertices of `problem`, one required vertex of the instance for each."""
        required = np.flatnonzero(self.whole.required_mask & np.isin(self.place_of, own))
        return np.sort(required[np.unique(self.place_of[required], return_index=True)[1]])

    def in_user_units(self, value: int) -> Fraction:
        """For a bound on `problem`, one on the instance."""
        return max(0, value - self._padding) * self.instance.weight_unit + self._rounded_off

    def in_own_units(self, value: Fraction) -> int:
        """A coloring that is worth `value` has at least this in `problem`."""
        return math.ceil(value / self.instance.weight_unit) + self._padding

    def progress(self, own: Progress) -> Progress:
        is_whole = self.instance.has_whole_weights
        value, upper_bound = (
            user_number(self.in_user_units(int(x)), is_whole) for x in (own.value, own.upper_bound)
        )
        return replace(own, value=value, upper_bound=upper_bound)

    def heading(self, own: Ints) -> dict[str, Any]:
        """What a certificate's header says of the vertices, their weights and the coloring `own`."""
        colors = self.colors(own) if self._favorite is None else self._favorite
        value = self.whole.value(colors)
        heading = {
            "weighted": self.instance.is_weighted,
            "scale": self.instance.weight_unit.denominator,
            "rounds_down": self._favorite is not None,
            "labels": distinct_names(self.instance.labels),
            "colors": colors.tolist() if value >= self.whole.required_weight else None,
            "value": value,
        }
        if self.constraints.together is not None:
            heading["together"] = True
        return (
            heading
            if self.constraints.names is None
            else heading | {"color_names": list(map(str, self.constraints.names))}
        )
