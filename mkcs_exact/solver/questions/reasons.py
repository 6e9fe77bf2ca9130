"""What keeps a vertex out of each color of a plan, and the cheapest way in."""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from dataclasses import replace
from fractions import Fraction
from typing import cast

import numpy as np

from mkcs_exact.model import result as statuses
from mkcs_exact.model.assignment import Assignment
from mkcs_exact.model.constraints import Constraints
from mkcs_exact.model.explanation import Explanation, Reason
from mkcs_exact.model.graph import UNCOLORED, Ints
from mkcs_exact.model.instance import Instance
from mkcs_exact.model.obstacles import blockers
from mkcs_exact.model.options import Options
from mkcs_exact.model.result import Result, plain_number, user_number
from mkcs_exact.solver.questions.changes.question import VALUE_SHARE, colors_that_matter, with_fewest_changes
from mkcs_exact.solver.questions.optimum import find_optimum
from mkcs_exact.solver.questions.run import Callback


def explain_vertex(
    instance: Instance,
    constraints: Constraints,
    plan: Assignment,
    vertex: int,
    options: Options,
    progress: Callback,
) -> Explanation:
    together, labels = constraints.together, instance.labels
    group = np.array([vertex]) if together is None else np.flatnonzero(together == together[vertex])
    others = plan.colors.copy()
    others[group] = UNCOLORED
    reasons = {
        _name(constraints, color): list(_reasons(instance, constraints, others, vertex, group, color))
        for color in colors_that_matter(instance, constraints, plan.colors).tolist()
    }
    asked = Explanation(labels[vertex], _name(constraints, int(plan.colors[vertex])), reasons, instance)
    if asked.color is not None:
        return asked
    required = (
        np.zeros(instance.graph.n, bool) if constraints.required is None else constraints.required.copy()
    )
    required[vertex] = True
    with_all = plan.colors.copy()
    with_all[group] = 0
    enough = Fraction(instance.worth(with_all))
    best, is_best = _best_with(
        instance, replace(constraints, required=required), plan, enough, options, progress
    )
    asked = replace(asked, _was_interrupted=best._is_cut_short)
    if not best.feasible:
        return replace(asked, clash=best.clash, proved=best.clash is not None)
    added = np.flatnonzero((plan.colors == UNCOLORED) & (best._colors != UNCOLORED)).tolist()
    added = [vertex, *(other for other in added if other != vertex and other not in plan.strays)]
    entries = [(labels[v], None, _name(constraints, int(best._colors[v]))) for v in added]
    loss = instance.worth(plan.colors) - instance.worth(best._colors)
    return replace(
        asked,
        moves=[*entries, *(move for move in best.moves or () if move[0] != labels[vertex])],
        cost=user_number(loss, instance.has_whole_weights),
        coloring={label: _name(constraints, color) for label, color in best.coloring.items()},
        proved=is_best and bool(best.changes_proved),
    )


def _name(constraints: Constraints, color: int) -> Hashable:
    return None if color == UNCOLORED else color if constraints.names is None else constraints.names[color]


def _best_with(
    instance: Instance,
    constraints: Constraints,
    plan: Assignment,
    enough: Fraction,
    options: Options,
    progress: Callback,
) -> tuple[Result, bool]:
    """A way in need not improve the plan beyond `enough`. Also return whether its value is proved."""
    first = replace(options, time_limit=options.time_limit and VALUE_SHARE * options.time_limit)
    # A float would round the target.
    aimed = replace(first, target=cast(float, enough))
    best = find_optimum(instance, constraints, aimed, progress, start=plan.colors)
    if best.status == statuses.TARGET_RULED_OUT:
        spent, start = best.seconds, best._colors if best.feasible else plan.colors
        best = find_optimum(instance, constraints, first.after(spent), progress, start=start)
        best = replace(best, seconds=spent + best.seconds)
    changed = with_fewest_changes(best, constraints, options.after(best.seconds), progress, plan, enough)
    return changed, statuses.OPTIMAL in (best.status, changed.status) or instance.worth(
        changed._colors
    ) >= enough


def _reasons(
    instance: Instance, constraints: Constraints, colors: Ints, vertex: int, group: Ints, color: int
) -> Iterator[Reason]:
    graph, labels, separation = instance.graph, instance.labels, constraints.separation
    for member in sorted(group.tolist(), key=lambda member: member != vertex):
        through = {} if member == vertex else {"member": labels[member]}
        if constraints.allowed is not None and not constraints.allowed[member, color]:
            yield {"kind": "not_allowed", **through}
        for mate in np.intersect1d(graph.neighbors(member), group[group > member]).tolist():
            near, far = (mate, member) if mate == vertex else (member, mate)
            yield {"kind": "together", "vertex": labels[far]} | (
                {} if near == vertex else {"member": labels[near]}
            )
        neighbors, arcs = blockers(graph, separation, colors, member, color)
        for neighbor, arc in zip(neighbors.tolist(), arcs.tolist(), strict=True):
            reason = {"kind": "neighbor", "vertex": labels[neighbor], **through}
            reason["color"] = _name(constraints, int(colors[neighbor]))
            if separation is not None:
                reason["separation"] = plain_number(int(separation.distances[arc]) * separation.unit)
            yield reason | _cause(instance, member, neighbor)
    if (capacity := constraints.capacity) is not None and (stated := capacity.stated[color]) is not None:
        load, size = int(capacity.sizes[colors == color].sum()), int(capacity.sizes[group].sum())
        if load + size > capacity.limits[color]:
            amounts = {"size": size * capacity.unit, "load": load * capacity.unit, "capacity": stated}
            yield {"kind": "capacity"} | {key: plain_number(amount) for key, amount in amounts.items()}


def _cause(instance: Instance, first: int, second: int) -> Reason:
    """Why two vertices are adjacent, if the input tells."""
    if instance.groups is not None and (shared := instance.groups.shared(first, second)):
        return {"shared": shared}
    places = instance.places
    if places is None or places.are_regions or not np.isin([first, second], places.vertices).all():
        return {}
    return {"meters" if places.is_geographic else "distance": places.distance(first, second)}
