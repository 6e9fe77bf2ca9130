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
from mkcs_exact.solver.questions.changes.regions import Homes, ball, components

# In CP-SAT's deterministic seconds, and in vertices. Both double whenever the effort does not suffice.
_FIRST_EFFORT, _FIRST_BALL = 0.5, 40
# Cores find a few moves at once, but nothing at all if many are needed.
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

    def run(self, stop: Callable[[], bool], seed: int, is_optimal: bool) -> None:
        """`is_optimal` says that no coloring has more weight than the first."""
        if self.lower_bound >= self.changes:
            return
        self._stop, self._rng = stop, np.random.default_rng(seed)
        self._homes = Homes(self._problem, self._stays > 0)
        region, setbacks, most_blockers = self._homes.unsettled(), 0, 1
        with contextlib.suppress(Stopped):
            while self.lower_bound < self.changes and not stop():
                if is_optimal and self._problem.capacity is None:
                    self._close_unchanged_parts()
                region &= self._choices.any(axis=1)
                effort = _FIRST_EFFORT * 2**setbacks
                stepped_aside, is_done = self._relax(region, effort)
                if is_done:
                    region = self._homes.grown(region | stepped_aside)
                if self.lower_bound < self.changes and (is_done or setbacks):
                    most_blockers += self._restrict(region, effort, most_blockers)
                if self.lower_bound < self.changes and not (is_done and self.changes < 2 * self.lower_bound):
                    self._revisit(effort, _FIRST_BALL * 2**setbacks)
                setbacks += not is_done

    def _close_unchanged_parts(self) -> None:
        """In an optimum, each component has its best weight. So one that has no changes can stay as it is."""
        parts = components(self._problem.graph)
        is_closed = ~np.isin(parts, parts[self._changed()])
        self._choices = np.where(is_closed[:, None], self._as_choices(self.colors), self._choices)

    def _relax(self, region: Mask, effort: float) -> tuple[Mask, bool]:
        """Raise the lower bound. Return who stepped aside, and whether the effort sufficed."""
        loose, found = ~region & self._homes.has_one, []

        def offer(colors: Ints) -> None:
            found.append(colors)
            self.offer(colors)

        choices = np.where(region[:, None], self._choices, self._homes.mask)
        bound, is_done = self._solve(choices, region, loose, offer, effort, _BY_CORES)
        self.lower_bound = max(self.lower_bound, bound)
        return loose & (found[-1] == UNCOLORED) if found else np.zeros_like(loose), is_done

    def _restrict(self, region: Mask, effort: float, most_blockers: int) -> bool:
        """The region's neighbors may take colors for which few must move. Return whether that is too few."""
        homes = self._homes.mask
        choices = np.where(region[:, None], self._choices, homes)
        near = np.unique(self._problem.graph.neighbors_of(np.flatnonzero(region))[0]).astype(np.int64)
        choices[near] |= self._choices[near] & (self._homes.blocker_counts(near) <= most_blockers)
        free = region | (choices != homes).any(axis=1)
        before, nobody = self.changes, np.zeros_like(free)
        if self._solve(choices, free, nobody, self.offer, effort, _BY_CORES)[1]:
            return self.changes == before > 2 * self.lower_bound
        choices |= self._as_choices(self.colors)
        self._solve(choices, free | (choices != homes).any(axis=1), nobody, self.offer, 2 * effort)
        return False

    def _revisit(self, effort: float, ball_size: int) -> None:
        """For when many moves are needed: take some back from the best coloring, at large and nearby."""
        nobody, changed = np.zeros(self._problem.graph.n, dtype=bool), self._changed()
        self._solve(self._as_choices(self.colors) | self._homes.mask, changed, nobody, self.offer, effort)
        waiting = self._changed()
        effort *= min(1, ball_size / 2 / (1 + waiting.sum()))
        while self.lower_bound < self.changes and (waiting := waiting & self._changed()).any():
            free = ball(
                self._problem.graph, self._rng.choice(np.flatnonzero(waiting)), ball_size, waiting, self._rng
            )
            choices = np.where(free[:, None], self._choices, self._as_choices(self.colors))
            self._solve(choices, free, nobody, self.offer, effort)
            waiting &= ~free

    def _solve(
        self,
        choices: Mask,
        free: Mask,
        loose: Mask,
        offer: Callable[[Ints], None],
        effort: float,
        search: dict[str, Any] | None = None,
    ) -> tuple[int, bool]:
        """Seek fewer changes than the best has. Return a bound on them, and whether the effort sufficed."""
        model = ChangeModel(self._problem, self._stays, choices, free, loose, self._stop)
        model.keep_weight(self._least_weight(self.worth))
        for dropped in self._too_light:
            model.keep_one_of(dropped)
        settings = _LIGHT | {"random_seed": int(self._rng.integers(2**31)), "max_deterministic_time": effort}
        sure = self._colored - model.saved_at_most
        loss, is_done = model.solve(self.changes - sure, offer, settings | (search or {}))
        return sure + loss, is_done

    def _as_choices(self, colors: Ints) -> Mask:
        return colors[:, None] == np.arange(self._problem.k)

    def _changed(self) -> Mask:
        return np.asarray((self._homes.mask & ~self._as_choices(self.colors)).any(axis=1))

    def _changes(self, colors: Ints) -> int:
        kept = np.flatnonzero(colors != UNCOLORED)
        return self._colored - int(self._stays[kept, colors[kept]].sum())
