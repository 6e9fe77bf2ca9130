"""What a coloring breaks, in the user's own names."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction

from mkcs_exact.model.breaches import find_breaches
from mkcs_exact.model.constraints import Constraints
from mkcs_exact.model.graph import Ints
from mkcs_exact.model.instance import Instance
from mkcs_exact.model.labels import listed, printable
from mkcs_exact.model.result import plain_number


def breach_lines(instance: Instance, constraints: Constraints, colors: Ints) -> Iterator[str]:
    """A line for each clash and each broken constraint."""
    found = find_breaches(instance.graph, constraints, colors)

    def name(vertex: int) -> str:
        return printable(str(instance.shown_labels[vertex]))

    def color(number: int) -> str:
        return printable(str(number if constraints.names is None else constraints.names[number]))

    def amount(count: int, unit: Fraction) -> float:
        return plain_number(count * unit)

    for u, v in found.clashes.tolist():
        yield f"{name(u)} and {name(v)} clash: both have the color {color(colors[u])}"
    if (separation := constraints.separation) is not None:
        for u, v, distance in found.too_close.tolist():
            yield (
                f"{name(u)} and {name(v)} are too close: their colors {color(colors[u])} and"
                f" {color(colors[v])} must be {amount(distance, separation.unit)} apart"
            )
    for v in found.forbidden.tolist():
        yield f"{name(v)} has the color {color(colors[v])}, which it is not allowed"
    for v in found.missing.tolist():
        yield f"{name(v)} is required, but has no color"
    for group in found.split_groups:
        yield f"{listed([name(v) for v in group.tolist()])} must be together, but are not"
    if (capacity := constraints.capacity) is not None:
        for number, load, limit in found.overloads.tolist():
            stated = capacity.stated[number] or limit * capacity.unit
            yield (
                f"the color {color(number)} has a load of {amount(load, capacity.unit)},"
                f" above its capacity of {plain_number(stated)}"
            )
