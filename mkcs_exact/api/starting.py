"""A user's plan as a start, with the warning that is due."""

from __future__ import annotations

from mkcs_exact.inputs.plan_files import StatedPlan
from mkcs_exact.model.assignment import Assignment
from mkcs_exact.model.breach_lines import breach_lines
from mkcs_exact.model.constraints import Constraints
from mkcs_exact.model.instance import Instance

_MOST_BREACHES_SHOWN = 5


def start_from(
    plan: StatedPlan, instance: Instance, constraints: Constraints, title: str = "the start is repaired"
) -> tuple[Assignment, str | None]:
    start = plan.on(instance, constraints, renumber=True)
    lines = breach_lines(instance, constraints, start.colors)
    faults = [*start.notes, *(line for _, line in zip(range(_MOST_BREACHES_SHOWN), lines, strict=False))]
    if more := sum(1 for _ in lines):
        faults.append(f"and {more:,} more")
    return start, f"{title}: {'; '.join(faults)}" if faults else None
