"""From an answer and the start that it came from to an answer that changes less."""

from __future__ import annotations

import itertools
import time
from dataclasses import replace
from fractions import Fraction

import numpy as np

from mkcs_exact.algorithms.heuristics.fitting import fit_in_order
from mkcs_exact.model import result as statuses
from mkcs_exact.model.assignment import Assignment
from mkcs_exact.model.constraints import Constraints
from mkcs_exact.model.graph import UNCOLORED, Ints
from mkcs_exact.model.instance import Instance
from mkcs_exact.model.options import ALL, Options
from mkcs_exact.model.problem import Problem
from mkcs_exact.model.progress import Progress
from mkcs_exact.model.result import Result, user_number
from mkcs_exact.solver.questions.changes.search import ChangeSearch
from mkcs_exact.solver.questions.formulation import Formulation
from mkcs_exact.solver.questions.optimum import find_optimum
from mkcs_exact.solver.questions.run import Callback
from mkcs_exact.solver.questions.start import repaired
from mkcs_exact.support.errors import InputError

# Of a time limit. The rest is for the changes.
VALUE_SHARE = 2 / 3
_MOST_CHOICES = 50_000_000
_REPORT_SECONDS = 0.1


def find_fewest_changes(
    instance: Instance,
    constraints: Constraints,
    options: Options,
    progress: Callback,
    previous: Result | None,
    start: Assignment,
) -> Result:
    colors_that_matter(instance, constraints, start.colors)  # It may refuse, which is better done first.
    first = replace(options, time_limit=options.time_limit and VALUE_SHARE * options.time_limit)
    result = find_optimum(instance, constraints, first, progress, previous, start.colors)
    if options.target == ALL and result.target_reached:
        constraints = replace(constraints, required=np.ones(instance.graph.n, dtype=bool))
    return with_fewest_changes(result, constraints, options.after(result.seconds), progress, start)


def with_fewest_changes(
    result: Result,
    constraints: Constraints,
    options: Options,
    progress: Callback,
    start: Assignment,
    enough: Fraction | None = None,
) -> Result:
    """A value above `enough` counts no more than that, so no vertex is brought in for it."""
    if not result.feasible:
        return result
    clock = _Clock(result, options, progress)
    change = _Change(Formulation(result._instance, constraints), start, result._colors, enough)
    interrupted = result.status == statuses.INTERRUPTED
    is_optimal = (
        result.status == statuses.OPTIMAL and result._instance.exact_weights is None and enough is None
    )
    try:
        change.search.run(lambda: interrupted or clock.is_over(change.search), options.seed, is_optimal)
    except KeyboardInterrupt:
        interrupted = True
    colors = change.best()
    if constraints.required is not None and (colors[constraints.required] == UNCOLORED).any():
        raise AssertionError("the changed coloring lacks a required vertex")
    if not change.form.whole.is_proper(colors):
        raise AssertionError("the changed coloring breaks a constraint")
    return replace(
        _with_colors(result, colors),
        seconds=clock.seconds,
        _start=start,
        _least_changes=change.search.lower_bound,
        _was_interrupted=interrupted,
    )


class _Clock:
    def __init__(self, result: Result, options: Options, progress: Callback) -> None:
        self._result, self._progress = result, progress
        self._started, self._next_report = time.monotonic() - result.seconds, 0.0
        self._limit = result.seconds + (np.inf if options.time_limit is None else options.time_limit)

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._started

    def is_over(self, search: ChangeSearch) -> bool:
        seconds, result = self.seconds, self._result
        if self._progress is not None and seconds >= self._next_report:
            self._next_report = seconds + _REPORT_SECONDS
            method = f"changes: {search.lower_bound} to {search.changes}"
            self._progress(Progress(seconds, result.nodes, result.value, result.upper_bound, method))
        return seconds >= self._limit


class _Change:
    """The search's own problem has a vertex for each group, and only the colors of the palette."""

    def __init__(self, form: Formulation, start: Assignment, colors: Ints, enough: Fraction | None) -> None:
        self.form, self._enough, groups = form, enough, form.groups
        self._palette = colors_that_matter(
            form.instance, form.constraints, start.colors, int(colors.max(initial=0))
        )
        self._problem = problem = replace(form.merged, k=len(self._palette))
        had = np.flatnonzero(start.colors != UNCOLORED)
        stays: np.ndarray = np.zeros((problem.graph.n, problem.k), dtype=np.int32)
        self._stays = stays
        np.add.at(stays, (groups.group_of[had], np.searchsorted(self._palette, start.colors[had])), 1)
        matters = ((problem.graph.weights > 0) | stays.any(axis=1)) & ~groups.is_hopeless
        self._choices = problem.choices() & matters[:, None]
        first, colored = self._renamed(colors), len(had) + len(start.strays)
        self.search = ChangeSearch(
            problem, self._choices, stays, colored, self._worth, form.in_own_units, first
        )
        self.search.offer(self._renamed(form.colors(repaired(form, start.colors))))

    def best(self) -> Ints:
        problem, colors = self._problem, self.search.colors.copy()
        if self._enough is None:
            weightless = (problem.graph.weights == 0) & ~self.form.groups.is_hopeless & (colors == UNCOLORED)
            if weightless.any():
                fit_in_order(problem, np.flatnonzero(weightless), colors)
        else:
            spare = (colors != UNCOLORED) & ~self._stays.any(axis=1) & ~problem.required_mask
            surplus = self.form.instance.worth(self._on_instance(colors)) - self.search.worth
            weights = np.zeros(problem.graph.n, dtype=object)
            np.add.at(weights, self.form.groups.group_of, np.array(self.form.instance.weights, dtype=object))
            for vertex in np.flatnonzero(spare).tolist():
                if weights[vertex] <= surplus:
                    colors[vertex], surplus = UNCOLORED, surplus - weights[vertex]
        return self._on_instance(colors)

    def _on_instance(self, own: Ints) -> Ints:
        return np.append(self._palette, UNCOLORED)[own][self.form.groups.group_of]

    def _worth(self, own: Ints) -> Fraction:
        worth = Fraction(self.form.instance.worth(self._on_instance(own)))
        return worth if self._enough is None else min(worth, self._enough)

    def _renamed(self, colors: Ints) -> Ints:
        """An instance's coloring as one of the search, with its classes put where they change least."""
        own = colors[self.form.groups.leaders]
        own[~self._choices.any(axis=1)] = UNCOLORED
        kept = np.flatnonzero(own != UNCOLORED)
        if self._problem.separation is None and len(kept):
            classes = np.unique(own[kept], return_inverse=True)[1]
            own[kept] = _best_names(self._problem, self._stays[kept], self._choices[kept], kept, classes)[
                classes
            ]
        return own


def _best_names(problem: Problem, stays: Ints, choices: np.ndarray, vertices: Ints, classes: Ints) -> Ints:
    from scipy.optimize import linear_sum_assignment

    order = np.argsort(classes, kind="stable")
    firsts = np.flatnonzero(np.diff(classes[order], prepend=-1))
    fits = np.logical_and.reduceat(choices[order], firsts)
    if (capacity := problem.capacity) is not None:
        fits &= np.add.reduceat(capacity.sizes[vertices[order]], firsts)[:, None] <= capacity.limits
    return linear_sum_assignment(np.where(fits, -np.add.reduceat(stays[order], firsts), np.inf))[1]


def colors_that_matter(instance: Instance, constraints: Constraints, start: Ints, highest: int = 0) -> Ints:
    """Of colors that are all alike, the start's, and enough others to give any vertex a free one."""
    graph, palette = instance.graph, np.unique(start[start != UNCOLORED])
    if constraints.colors_are_interchangeable and constraints.capacity is None:
        degree = graph.n if constraints.together is not None else int(graph.degrees.max(initial=0))
        others = itertools.filterfalse(set(palette.tolist()).__contains__, range(constraints.k))
        palette = np.union1d(
            palette, np.fromiter(itertools.islice(others, max(degree, highest) + 1), np.int64)
        )
    else:
        palette = np.arange(constraints.k)
    if graph.n * len(palette) > _MOST_CHOICES:
        raise InputError(f"for the fewest changes, vertices times colors may be {_MOST_CHOICES:,} at most")
    return palette


def _with_colors(result: Result, colors: Ints) -> Result:
    """A run that was stopped early may have been outdone."""
    instance, status, reached = result._instance, result.status, result.target_reached
    worth = instance.worth(colors)
    if worth == instance.worth(result._colors):
        return replace(result, _colors=colors)
    is_optimal = worth == Fraction(str(result.upper_bound))
    if reached is None and result.target is not None and worth >= Fraction(str(result.target)):
        status, reached = statuses.TARGET_REACHED, True
    value = user_number(worth, instance.has_whole_weights, 0 if is_optimal else -1)
    if is_optimal or status == statuses.OPTIMAL:  # Less than the optimum can be enough.
        status = statuses.OPTIMAL if is_optimal else statuses.TARGET_REACHED
    return replace(result, _colors=colors, value=value, status=status, target_reached=reached)
