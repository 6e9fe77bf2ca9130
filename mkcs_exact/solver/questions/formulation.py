"""From a user's instance and rules to a Problem, whose weights are positive and whole, and back."""

from __future__ import annotations

import math
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np

from mkcs_exact.model.constraints import Constraints
from mkcs_exact.model.graph import UNCOLORED, Graph, Ints
from mkcs_exact.model.instance import Instance
from mkcs_exact.model.labels import distinct_names
from mkcs_exact.model.problem import Problem
from mkcs_exact.model.progress import Progress
from mkcs_exact.model.result import user_number


class Formulation:
    """`problem` is on `vertices`: those that weigh something or are required. `whole` is on all of them.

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
        self.vertices = np.flatnonzero(weights + self._is_padded)
        padded = Graph(graph.start, graph.adjacent, weights + self._is_padded)
        self.whole = Problem(padded, constraints.k, constraints.allowed, constraints.required)
        self.problem = self.whole if len(self.vertices) == graph.n else self.whole.on(self.vertices)

    def colors(self, own: Ints) -> Ints:
        """A coloring of `problem` on all the vertices. Those that weigh nothing take a color that is free."""
        if self.problem is self.whole:
            return own
        from mkcs_exact.algorithms.heuristics.greedy import color_in_order

        colors = np.full(self.whole.graph.n, UNCOLORED)
        colors[self.vertices] = own
        color_in_order(self.whole, np.flatnonzero(self.whole.graph.weights == 0), colors)
        return colors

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
        return (
            heading
            if self.constraints.names is None
            else heading | {"color_names": list(map(str, self.constraints.names))}
        )
