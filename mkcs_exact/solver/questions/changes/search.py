"""A search outward from the clashes, since a few moves are usually enough.

Only the vertices of a region choose their colors. If those outside may step aside without having to find a
color, the fewest changes are a lower bound. If they keep their colors, a solution is a real one. The region
grows by those that stepped aside, until the two meet.
"""

from __future__ import annotations

import contextlib
from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np

from mkcs_exact.model.graph import UNCOLORED, Ints, Mask
from mkcs_exact.model.problem import Problem
from mkcs_exact.solver.methods.cpsat.model import Stopped
from mkcs_exact.solver.questions.changes.model import ChangeModel

_GROWTH = 0.5
_BY_CORES = {"optimize_with_core": True, "linearization_level": 0}
_LIGHT = {"cp_model_presolve": False, "cp_model_probing_level": 0, "symmetry_level": 0}


class ChangeSearch:
    """`stays[v, c]` of the start's `colored` vertices keep their color if v gets the color c.

    `worth` gives a coloring's exact value, as far as it counts. A coloring of some worth has at least the
    weight that `least_weight` gives, and may fall short in spite of it, since weights can be rounded.
    """

    def __init__(
        self,
        problem: Problem,
        choices: Mask,
        stays: Ints,
        colored: int,
        worth: Callable[[Ints], Fraction],
        least_weight: Callable[[Fraction], int],
        first: Ints,
    ) -> None:
        self._problem, self._choices, self._stays, self._colored = problem, choices, stays * choices, colored
        self._worth, self._least_weight = worth, least_weight
        self.colors, self.worth, self.changes = first, worth(first), self._changes(first)
        self.lower_bound = colored - int(self._stays.max(axis=1, initial=0).sum())
        self._too_light: list[Ints] = []

    def offer(self, colors: Ints) -> None:
        problem = self._problem
        if not problem.is_proper(colors) or (colors[problem.required_mask] == UNCOLORED).any():
            return
        worth, changes = self._worth(colors), self._changes(colors)
        if (worth, -changes) > (self.worth, -self.changes):
            self.colors, self.worth, self.changes = colors, worth, changes
        elif worth < self.worth and problem.graph.value(colors) >= self._least_weight(self.worth):
            self._too_light.append(np.flatnonzero((colors == UNCOLORED) & (problem.graph.weights > 0)))

    def run(self, stop: Callable[[], bool], seed: int) -> None:
        if self.lower_bound >= self.changes:
            return
        homes = self._stays > 0
        region, setbacks = self._unsettled(homes), 0
        with contextlib.suppress(Stopped):
            while self.lower_bound < self.changes and not stop():
                settings = _LIGHT | {"random_seed": seed % 2**31, "max_deterministic_time": 2.0**setbacks}
                stepped_aside, is_done = self._relax(homes, region, stop, settings | _BY_CORES)
                if is_done:
                    region = self._grown(homes, region | stepped_aside)
                setbacks += not is_done
                choices = self._near_choices(homes, region, most_blockers=1 + setbacks)
                # Cores find a few moves at once, but nothing at all if many are needed.
                if self.lower_bound < self.changes:
                    self._restrict(homes, region, choices, stop, settings | _BY_CORES)
                if 2 * self.lower_bound < self.changes:
                    kept = np.flatnonzero(self.colors != UNCOLORED)
                    choices[kept, self.colors[kept]] = True
                    self._restrict(homes, region, choices, stop, settings)

    def _relax(
        self, homes: Mask, region: Mask, stop: Callable[[], bool], settings: dict[str, Any]
    ) -> tuple[Mask, bool]:
        choices, loose = np.where(region[:, None], self._choices, homes), ~region & homes.any(axis=1)
        model, found = ChangeModel(self._problem, self._stays, choices, region, loose, stop), []

        def offer(colors: Ints) -> None:
            found.append(colors)
            self.offer(colors)

        bound, is_done = self._solve(model, offer, settings)
        self.lower_bound = max(self.lower_bound, bound)
        return loose & (found[-1] == UNCOLORED) if found else np.zeros_like(loose), is_done

    def _near_choices(self, homes: Mask, region: Mask, most_blockers: int) -> Mask:
        """A neighbor of the region may also take a color for which few others must move."""
        choices = np.where(region[:, None], self._choices, homes)
        near = np.unique(self._problem.graph.neighbors_of(np.flatnonzero(region))[0]).astype(np.int64)
        choices[near] |= self._choices[near] & (self._blocker_counts(homes, near) <= most_blockers)
        return choices

    def _restrict(
        self, homes: Mask, region: Mask, choices: Mask, stop: Callable[[], bool], settings: dict[str, Any]
    ) -> None:
        free = region | (choices != homes).any(axis=1)
        model = ChangeModel(self._problem, self._stays, choices, free, np.zeros_like(free), stop)
        self._solve(model, self.offer, settings)

    def _solve(
        self, model: ChangeModel, offer: Callable[[Ints], None], settings: dict[str, Any]
    ) -> tuple[int, bool]:
        model.keep_weight(self._least_weight(self.worth))
        for dropped in self._too_light:
            model.keep_one_of(dropped)
        sure = self._colored - model.saved_at_most
        loss, is_done = model.solve(self.changes - sure, offer, settings)
        return sure + loss, is_done

    def _changes(self, colors: Ints) -> int:
        kept = np.flatnonzero(colors != UNCOLORED)
        return self._colored - int(self._stays[kept, colors[kept]].sum())

    def _unsettled(self, homes: Mask) -> Mask:
        """The vertices that have no color to stay in, or several, or that clash in it."""
        graph, separation, counts = self._problem.graph, self._problem.separation, homes.sum(axis=1)
        colors = np.where(counts == 1, homes.argmax(axis=1), UNCOLORED)
        tails = np.repeat(np.arange(graph.n), graph.degrees)
        if separation is None:
            clashes = (colors[tails] == colors[graph.adjacent]) & (colors[tails] != UNCOLORED)
        else:
            clashes = separation.too_close(graph, colors)
        region = (counts != 1) & self._choices.any(axis=1)
        region[tails[clashes]] = True
        return region

    def _blocker_counts(self, homes: Mask, vertices: Ints) -> Ints:
        """For each of the vertices and each color, the neighbors that have it in the start."""
        graph, k = self._problem.graph, self._problem.k
        heads, _ = graph.neighbors_of(vertices)
        cells = np.repeat(np.arange(len(vertices)), graph.degrees[vertices]) * k + homes.argmax(axis=1)[heads]
        return np.bincount(cells[homes.any(axis=1)[heads]], minlength=len(vertices) * k).reshape(-1, k)

    def _grown(self, homes: Mask, region: Mask) -> Mask:
        """Larger by a fixed share, so that the rounds are few. Those that block a color alone come first."""
        graph, inside = self._problem.graph, np.flatnonzero(region)
        heads, _ = graph.neighbors_of(inside)
        rows = np.repeat(np.arange(len(inside)), graph.degrees[inside])
        counts = self._blocker_counts(homes, inside)[rows, homes.argmax(axis=1)[heads]]
        scores = np.bincount(heads, np.maximum(counts, 1) ** -3.0, graph.n)
        outside = np.flatnonzero(~region & homes.any(axis=1))
        grown = region.copy()
        grown[outside[np.argsort(-scores[outside], kind="stable")[: 1 + int(_GROWTH * len(inside))]]] = True
        return grown
