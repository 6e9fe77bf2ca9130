"""Pairs of Python objects as a graph. The objects are the labels."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from typing import Any

from mkcs_exact.inputs.common import limits
from mkcs_exact.inputs.common.edge_data import in_attributes
from mkcs_exact.inputs.common.numbers import shown
from mkcs_exact.inputs.common.parsed import EDGE_WEIGHTS, Parsed, pairs
from mkcs_exact.model.instance import UNNAMED
from mkcs_exact.support.errors import InputError


def from_edges(edges: list[Any], vertices: Iterable[Hashable] = ()) -> Parsed:
    limits.check_listed_edges(len(edges))
    index = {label: vertex for vertex, label in enumerate(vertices)}
    ends: list[int] = []
    has_data = False
    for place, edge in enumerate(edges):
        try:
            tail, head, *data = edge
            valid = len(data) <= 1 and not isinstance(edge, str | bytes | Mapping)
            # NaN, a missing value, differs from itself.
            valid = valid and all(end is not None and end == end for end in (tail, head))
            ends += index.setdefault(tail, len(index)), index.setdefault(head, len(index))
        except (TypeError, ValueError):
            valid = False
        if not valid:
            raise InputError(
                f"item {place} of the edge list is not a pair of vertices: {shown(edge)};"
                " --format adjlist reads lists of neighbors, and --format groups sets that all conflict"
            )
        has_data = has_data or any(not isinstance(extra, dict) or extra for extra in data)
    warnings = [EDGE_WEIGHTS] * has_data
    twins = (label for label in index if not isinstance(label, str) and str(label) in index)
    if any(isinstance(label, str) for label in index) and (twin := next(twins, None)) is not None:
        warnings.append(
            f"{shown(twin)} and {shown(str(twin))} are two vertices: convert one if they are the same"
        )
    parsed = Parsed(list(index), pairs(ends), warnings)
    if has_data:
        thirds = {place: [*edge][2] for place, edge in enumerate(edges) if len(edge) > 2}
        named = {place: x if isinstance(x, Mapping) else {UNNAMED: x} for place, x in thirds.items()}
        parsed.edge_data = in_attributes(parsed.edges, named)
    return parsed
