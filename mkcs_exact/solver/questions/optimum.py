"""α_k of a user's instance under the user's constraints."""

from __future__ import annotations

import contextlib
import itertools
import os
import shutil
from collections import Counter
from dataclasses import replace
from fractions import Fraction

import numpy as np

from mkcs_exact.model import result as statuses
from mkcs_exact.model.constraints import Constraints
from mkcs_exact.model.graph import Ints
from mkcs_exact.model.instance import Instance
from mkcs_exact.model.options import ALL, Options
from mkcs_exact.model.progress import Progress
from mkcs_exact.model.result import Result, user_number
from mkcs_exact.solver.questions.formulation import Formulation
from mkcs_exact.solver.questions.run import Callback, Run
from mkcs_exact.solver.questions.start import repaired
from mkcs_exact.solver.search.task import SECOND
from mkcs_exact.support.atomic import check_writable, write_atomically
from mkcs_exact.support.errors import InputError

_LEAST_CLASH_WORK = 3 * SECOND
# A clash is worth a moment past the time limit.
_CLASH_GRACE_SECONDS = 0.3


def find_optimum(
    instance: Instance,
    constraints: Constraints,
    options: Options,
    progress: Callback = None,
    previous: Result | None = None,
    start: Ints | None = None,
) -> Result:
    """`previous` is an answer for the same instance with fewer colors. `start` may break any constraint."""
    if options.target == ALL and not instance.graph.weights.all():
        return _by_counting(instance, constraints, options, progress, start)
    if options.certificate is not None:
        check_writable(options.certificate)
    form, target = Formulation(instance, constraints), _exact_target(instance, options.target)
    run = Run(form, options, target)
    if previous is not None and previous.k > 0 and previous.feasible:
        _start_from(run, previous)
    if start is not None:
        start = _begin_with(run, start)
    run.carry_out(progress)
    # An abandoned run may still write to its status.
    own_bound, own_colors, stats = run.upper_bound, run.colors, Counter(run.stats)
    colors, bound = form.colors(own_colors), form.in_user_units(own_bound)
    if start is not None and instance.worth(start) > instance.worth(colors):
        colors = start  # It lost by the rounding of the weights alone.
    own_value, floor = form.problem.value(own_colors), form.problem.required_weight
    if own_value > 0 and not form.whole.is_proper(colors):
        raise AssertionError("the coloring breaks a constraint")
    clash = None
    if own_bound < floor:
        status, bound, clash = statuses.INFEASIBLE, Fraction(0), _clash(run, stats)
    elif own_value == own_bound:
        bound = _past_rounding(run, colors, bound, stats)
        status = statuses.OPTIMAL if instance.worth(colors) == bound else statuses.ROUNDED
    elif run.is_decided:
        status = (
            statuses.TARGET_RULED_OUT if target is not None and bound < target else statuses.TARGET_REACHED
        )
    elif run.is_close:
        status = statuses.GAP_REACHED
    else:
        status = statuses.TIME_LIMIT
    if status == statuses.ROUNDED and run.is_close:
        status = statuses.GAP_REACHED
    if run.interrupted and status in (statuses.TIME_LIMIT, statuses.ROUNDED):
        status = statuses.INTERRUPTED
    result = Result.from_colors(
        instance,
        constraints.k,
        colors,
        status=status,
        upper_bound=bound,
        seconds=run.seconds,
        nodes=stats.pop("nodes", 0),
        stats={"sdp_solves": 0} | stats,
        history=[form.progress(moment) for moment in run.history],
        constraints=constraints,
    )
    if clash is not None:
        result = replace(result, clash=[instance.labels[vertex] for vertex in clash.tolist()])
    return result if target is None else _with_target(result, target, bound)


def _exact_target(instance: Instance, target: float | str | None) -> Fraction | None:
    if target != ALL:
        return None if target is None else Fraction(str(target))
    return Fraction(instance.total_weight)


def _by_counting(
    instance: Instance, constraints: Constraints, options: Options, progress: Callback, start: Ints | None
) -> Result:
    """The target all, where the total weight can be reached without the vertices that weigh nothing."""
    if options.certificate is not None:
        raise InputError("with weights of 0, the target all has no certificate: require every vertex instead")
    lightest = list(itertools.accumulate(sorted(instance.weights), initial=0))
    is_whole = instance.has_whole_weights

    def heaviest(count: float) -> int | Fraction:
        return lightest[-1] - lightest[instance.graph.n - int(count)]

    def weighed(own: Progress) -> Progress:
        value = user_number(lightest[int(own.value)], is_whole)
        return replace(own, value=value, upper_bound=user_number(heaviest(own.upper_bound), is_whole))

    plain = Instance(instance.graph.with_weights(None), instance.labels)
    report = None if progress is None else lambda own: progress(weighed(own))
    counted = find_optimum(plain, constraints, replace(options, gap=None), report, start=start)
    colors = counted._colors
    if start is not None:
        form = Formulation(plain, constraints)
        start = form.colors(repaired(form, start))
        if form.whole.value(start) > 0 and instance.worth(start) > instance.worth(colors):
            colors = start
    bound, status = heaviest(counted.upper_bound), counted.status
    if counted.target_reached is not None and status != statuses.INFEASIBLE:
        is_optimal = counted.feasible and instance.worth(colors) == bound
        status = statuses.OPTIMAL if is_optimal else statuses.TARGET_RULED_OUT
    result = Result.from_colors(
        instance,
        constraints.k,
        colors,
        status=status,
        upper_bound=bound,
        seconds=counted.seconds,
        nodes=counted.nodes,
        stats=counted.stats,
        history=[*map(weighed, counted._history)],
        constraints=constraints,
    )
    target = user_number(lightest[-1], is_whole)
    return replace(result, clash=counted.clash, target=target, target_reached=counted.target_reached)


def _with_target(result: Result, target: Fraction, bound: Fraction) -> Result:
    reached = None
    if result.feasible and result._instance.worth(result._colors) >= target:
        reached = True
    elif result.feasible is False or bound < target:
        reached = False
    status = result.status
    if status == statuses.TARGET_REACHED and not reached:  # Only rounded weights get here.
        status = statuses.ROUNDED
    return replace(
        result, status=status, target=user_number(target, target.denominator == 1), target_reached=reached
    )


def _start_from(run: Run, previous: Result) -> None:
    form, bound = run.form, None
    if (
        not form.problem.has_constraints
        and previous._constraints is not None
        and previous._constraints.colors_are_interchangeable
    ):
        # The heaviest classes of an optimum hold at least their share of its weight.
        most = form.in_own_units(Fraction(str(previous.upper_bound)))
        bound = most * form.problem.k // previous.k if form.instance.exact_weights is None else None
    run.improve(form.own_colors(previous._colors), bound)
    run.seeded = True


def _begin_with(run: Run, start: Ints) -> Ints | None:
    """Return the start as it is repaired, or None if it still lacks a required vertex."""
    own = repaired(run.form, start)
    run.improve(own)
    run.seeded |= run.value > 0
    return run.form.colors(own) if run.form.problem.value(own) > 0 else None


def _clash(run: Run, stats: Counter[str]) -> Ints:
    from mkcs_exact.algorithms.sat.clash import small_clash
    from mkcs_exact.solver.questions.clash import planning_clash

    problem, limit = run.form.problem, run.options.time_limit
    end = np.inf if limit is None else max(limit, run.seconds) + _CLASH_GRACE_SECONDS
    work = max(_LEAST_CLASH_WORK, sum(count for name, count in stats.items() if name.startswith("work_")))
    shrink = planning_clash if problem.is_planning else small_clash
    try:
        return run.form.required_members(shrink(problem, work, lambda: run.seconds > end))
    except KeyboardInterrupt:
        return run.form.required_members(np.flatnonzero(problem.required_mask))


def _past_rounding(run: Run, colors: Ints, bound: Fraction, stats: Counter[str]) -> Fraction:
    """The bound, after a second run has tried to show that the optimum of the rounded weights is exact."""
    form, options = run.form, run.options
    worth = Fraction(form.instance.worth(colors))
    if worth == bound or run.interrupted:
        return bound
    draft = None if options.certificate is None else f"{os.fspath(options.certificate)}.{os.getpid()}.exact"
    options = replace(options.after(run.seconds), certificate=draft, checkpoint=None, target=None)
    second = Run(Formulation(form.instance, form.constraints, favorite=colors), options)
    try:
        is_beaten = second.beat(second.form.own_colors(colors))
        stats.update({name: count for name, count in second.stats.items() if name != "unwritten_files"})
        run.interrupted = second.interrupted
        if is_beaten is not False or "unwritten_files" in second.stats:
            return bound
        if draft is not None and run.options.certificate is not None:
            with open(draft, "rb") as source, write_atomically(run.options.certificate) as file:
                shutil.copyfileobj(source, file)
        return worth
    finally:
        with contextlib.suppress(OSError):
            os.remove(draft or "")
