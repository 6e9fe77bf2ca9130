"""The moves for one color as a log, and how a stable set passes through them.

A record is its kind, a vertex v and some groups. A group is a head, a count, and so many members.

| kind | a group |
|---|---|
| STRUCTION | a new vertex, and the stable set of neighbors of v that it stands for |
| UNCONFINED | a substitute and what it evicts, of which it forces the first, unless it is the last group |
| TWIN | the vertex that v is merged into |
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from mkcs_exact.model.graph import UNCOLORED, Ints
from mkcs_exact.solver.presolve.rewriting import record_ends, records_of
from mkcs_exact.support.jit import inlined, kernel

STRUCTION, UNCONFINED, TWIN = range(3)


def moves(log: Ints) -> Iterator[list[Any]]:
    for record in records_of(log):
        kind, vertex, groups, place = record[0], record[1], [], 2
        while place < len(record):
            end = place + 2 + record[place + 1]
            groups.append([record[place], *record[place + 2 : end]])
            place = end
        if kind == STRUCTION:
            yield ["struction", vertex, *groups]
        elif kind == UNCONFINED:
            yield ["unconfined", vertex, *(group[:2] for group in groups[:-1]), groups[-1][:1]]
        else:
            yield ["twin", vertex, groups[0][0]]


@inlined
def _next_group(log: Ints, group: int) -> int:
    return group + 2 + log[group + 1]


@inlined
def _color_members(log: Ints, group: int, colors: Ints, color: int) -> None:
    for place in range(group + 2, _next_group(log, group)):
        colors[log[place]] = color


@kernel
def way_back(log: Ints, colors: Ints) -> None:
    """The vertices that are gone must be uncolored."""
    end = len(log)
    while end:
        first = end - log[end - 1]
        kind, vertex, group = log[first], log[first + 1], first + 2
        if kind == TWIN:
            colors[vertex] = colors[log[group]]
        elif kind == STRUCTION:
            while group < end - 1 and colors[log[group]] == UNCOLORED:
                group = _next_group(log, group)
            if group < end - 1:
                colors[log[group]] = UNCOLORED
                _color_members(log, group, colors, np.int64(0))
            else:
                colors[vertex] = 0
        end = first


@inlined
def _enter_struction(log: Ints, first: int, end: int, colors: Ints) -> None:
    largest, group = -1, first
    while group < end:
        is_colored = True
        for place in range(group + 2, _next_group(log, group)):
            is_colored &= colors[log[place]] != UNCOLORED
        if is_colored and (largest < 0 or log[group + 1] > log[largest + 1]):
            largest = group
        group = _next_group(log, group)
    group = first
    while group < end:
        colors[log[group]] = 0 if group == largest else UNCOLORED
        group = _next_group(log, group)


@kernel
def way_in(log: Ints, colors: Ints) -> None:
    ends = np.empty(len(log) // 3 + 1, np.int64)
    for record in range(record_ends(log, ends), 0, -1):
        first, end = ends[record], ends[record - 1] - 1
        kind, vertex = log[first], log[first + 1]
        if kind == TWIN:
            colors[log[first + 2]] = max(colors[log[first + 2]], colors[vertex])
        elif kind == STRUCTION:
            _enter_struction(log, first + 2, end, colors)
        # Each swap evicts a vertex that an earlier group has forced, or the unconfined one.
        while kind == UNCONFINED and colors[vertex] != UNCOLORED:
            group = first + 2
            while _next_group(log, group) < end and colors[log[group + 2]] != UNCOLORED:
                group = _next_group(log, group)
            _color_members(log, group, colors, np.int64(UNCOLORED))
            colors[log[group]] = 0
