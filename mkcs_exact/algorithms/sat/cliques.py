"""What cliques tell a SAT solver, which cannot count: too few colors, or just enough."""

from __future__ import annotations

import functools
import operator
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mkcs_exact.model.graph import Mask


class Crowding(NamedTuple):
    """`overfull` is a clique with fewer colors than members, if any. Each of `tight` needs all its colors."""

    overfull: list[int] | None
    tight: list[list[int]]


def crowding(cliques: Sequence[list[int]], lists: Mask) -> Crowding:
    """`lists[v, c]` says whether v may take the color c."""
    counts = lists.sum(axis=1)
    if not counts.all():
        return Crowding([int(np.argmin(counts))], [])
    least = int(counts.min(initial=lists.shape[1]))
    crowded = [clique for clique in cliques if len(clique) >= least]
    packed = np.packbits(lists, axis=1, bitorder="little")
    colors = {v: int.from_bytes(packed[v].tobytes(), "little") for v in set().union(*crowded)}
    tight = []
    for clique in crowded:
        if len(clique) > least and (overfull := _hall_violator(clique, colors)):
            return Crowding(overfull, [])
        if functools.reduce(operator.or_, map(colors.__getitem__, clique)).bit_count() == len(clique):
            tight.append(clique)
    return Crowding(None, tight)


def _hall_violator(clique: list[int], colors: dict[int, int]) -> list[int] | None:
    """Match the members to colors (bits). The search that fails has met one member more than colors."""
    holder: dict[int, int] = {}
    held: dict[int, int] = {}
    taken = 0
    for newcomer in clique:
        reached, seen, wanted_by = [newcomer], 0, {}
        for vertex in reached:
            if free := colors[vertex] & ~taken:
                break
            unseen, seen = colors[vertex] & ~seen, seen | colors[vertex]
            while unseen:
                color = unseen & -unseen
                unseen ^= color
                wanted_by[color] = vertex
                reached.append(holder[color])
        else:
            return reached
        color = free & -free
        taken |= color
        while vertex != newcomer:
            holder[color], held[vertex], color = vertex, color, held[vertex]
            vertex = wanted_by[color]
        holder[color], held[vertex] = vertex, color
    return None
