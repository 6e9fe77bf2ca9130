"""What is wrong with a plan that may have been made or edited by hand."""

from __future__ import annotations

import numbers
from collections.abc import Hashable, Mapping
from dataclasses import replace
from typing import Any

from mkcs_exact.inputs.plan_files import StatedPlan, read_plan
from mkcs_exact.model.breach_lines import breach_lines
from mkcs_exact.model.constraints import Constraints, resolve_constraints
from mkcs_exact.model.graph import Ints
from mkcs_exact.model.instance import Instance
from mkcs_exact.model.spelling import spelling


def examine_plan(
    source: Any, instance: Instance, colors: Any, stated: Mapping[str, Any]
) -> tuple[Constraints, Ints, tuple[str, ...]]:
    """The constraints, the plan's color for each vertex, and a line for each fault."""
    plan = read_plan(source)
    constraints = resolve_constraints(
        instance, _own_colors(plan, instance) if colors is None else colors, **stated
    )
    assignment = plan.on(instance, constraints)
    if assignment.strays and constraints.names is None and constraints.colors_are_interchangeable:
        # Only the number of colors is given, so the plan may call them what it likes.
        used = set(assignment.colors.tolist()) - {-1}
        names: list[Hashable] = [*used, *{spelling(c): c for c in assignment.strays.values()}.values()]
        if len(names) <= constraints.k:
            named = replace(constraints.with_first(len(names)), names=tuple(names))
            assignment = plan.on(instance, named)
            return (
                constraints,
                assignment.colors,
                (*breach_lines(instance, named, assignment.colors), *assignment.notes),
            )
    return (
        constraints,
        assignment.colors,
        (*breach_lines(instance, constraints, assignment.colors), *assignment.notes),
    )


def _own_colors(plan: StatedPlan, instance: Instance) -> Any:
    """Those that a result states or a mapping uses. None leaves them to the vertex table."""
    if plan.k is not None:
        return plan.k if plan.color_names is None else plan.color_names
    if not plan.colorings or instance.allowed:
        return None
    used: list[Any] = [
        color for _, color in plan.colorings[-1].pairs if isinstance(color, Hashable) and color is not None
    ]
    if all(isinstance(color, numbers.Integral) for color in used):
        return int(max(used, default=-1)) + 1
    return list({spelling(color): color for color in used}.values())
