"""Limited discrepancy search for a full coloring, guided by belief propagation.

A variable gives a vertex a color. Of each group of variables at most one is true, or exactly one. The search
sets the likeliest variable first, and may go against the beliefs only within an allowance. It completes tight
instances such as Latin squares, on which clause learning and local search stall.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mkcs_exact.model.graph import Floats, Ints, Mask
from mkcs_exact.support.jit import float_kernel, inlined

Small = NDArray[np.int32]

STEPS_PER_WORK = 250
FREE, TRUE, FALSE = 0, 1, -1
PAUSED, SOLVED, EXHAUSTED = range(3)
# The places in `Search.counts`.
_DEPTH, _TRAIL, _HAS_FAILED, STEPS, _COUNTS = range(5)
_SWEEPS, _FIRST_SWEEPS = 4, 50
# A variable's own voice is not quite taken out of a message, which keeps the beliefs from freezing.
_OWN_PART = 0.9
_MOST_SAVED_MESSAGES = 4_000_000


class Search(NamedTuple):
    """Group g is `members[starts[g]:starts[g + 1]]`, and `groups` lists those of each variable likewise."""

    starts: Ints
    members: Small
    is_exact: Mask
    group_starts: Ints
    groups: Small
    priors: Floats
    values: Small
    # For each group, how many members are not false.
    left: Small
    trail: Small
    # For each place in `members`. `saved` has them as they were at every few depths.
    messages: NDArray[np.float32]
    saved: NDArray[np.float32]
    # For each depth: the trail's length before it, the allowance left, and the price of the other branch.
    levels: Floats
    counts: Ints


def new_search(starts: Ints, members: Ints, is_exact: Mask, most_true: int) -> Search:
    """Each variable must be in an exact group, and no group may be empty."""
    owners = np.repeat(np.arange(len(is_exact)), np.diff(starts))
    group_starts = np.concatenate([[0], np.bincount(members).cumsum()])
    count, copies = len(group_starts) - 1, min(most_true + 1, 1 + _MOST_SAVED_MESSAGES // (1 + len(members)))
    return Search(
        starts,
        members.astype(np.int32),
        is_exact,
        group_starts,
        owners[np.argsort(members, kind="stable")].astype(np.int32),
        np.ones(count),
        np.zeros(count, np.int32),
        np.zeros(len(is_exact), np.int32),
        np.zeros(count, np.int32),
        np.ones(len(members), np.float32),
        np.ones((copies, len(members)), np.float32),
        np.zeros((most_true + 1, 3)),
        np.zeros(_COUNTS, np.int64),
    )


def restart(search: Search, priors: Floats, allowance: float) -> None:
    search.priors[:], search.values[:], search.left[:] = priors, FREE, np.diff(search.starts)
    search.messages[:], search.counts[:STEPS], search.levels[0, 1] = 1, 0, allowance


@inlined
def _set(search: Search, variable: int, value: int) -> None:
    search.values[variable], search.trail[search.counts[_TRAIL]] = value, variable
    search.counts[_TRAIL] += 1
    if value == FALSE:
        for group in search.groups[search.group_starts[variable] : search.group_starts[variable + 1]]:
            search.left[group] -= 1


@inlined
def _undo(search: Search, length: int) -> None:
    for variable in search.trail[length : search.counts[_TRAIL]]:
        if search.values[variable] == FALSE:
            for group in search.groups[search.group_starts[variable] : search.group_starts[variable + 1]]:
                search.left[group] += 1
        search.values[variable] = FREE
    search.counts[_TRAIL] = length


@inlined
def _propagate(search: Search, head: int) -> bool:
    """Follow up the trail from `head`. Return False at a contradiction."""
    while head < search.counts[_TRAIL]:
        variable = search.trail[head]
        head += 1
        is_true = search.values[variable] == TRUE
        for group in search.groups[search.group_starts[variable] : search.group_starts[variable + 1]]:
            if is_true or (search.is_exact[group] and search.left[group] < 2):
                for other in search.members[search.starts[group] : search.starts[group + 1]]:
                    if search.values[other] == FREE:
                        _set(search, np.int64(other), np.int64(FALSE if is_true else TRUE))
                if search.left[group] != 1:
                    return False
    return True


@inlined
def _likeliest(search: Search, sweeps: int, odds: Floats, cavities: Floats, live: Small) -> int:
    """Update the messages and `odds`. Return the likeliest free variable, or -1 if none is free."""
    places, variables, ends, slacks = live[0], live[1], live[2], live[3]
    messages, size, count = search.messages, 0, 0
    for variable in range(len(odds)):
        odds[variable] = search.priors[variable]
    for group in range(len(search.left)):
        if search.left[group] > 1:
            for place in range(search.starts[group], search.starts[group + 1]):
                places[size], variables[size] = place, search.members[np.uint64(place)]
                size += search.values[np.uint32(variables[size])] == FREE
            slacks[count], ends[count + 1] = not search.is_exact[group], size
            count += 1
    for at in range(size):
        odds[variables[at]] = max(1e-100, min(1e100, odds[variables[at]] * messages[places[at]]))
    for _ in range(sweeps):
        for group in range(count):
            total, span = slacks[group] + 1e-100, range(np.uint32(ends[group]), np.uint32(ends[group + 1]))
            for at in span:
                cavities[at] = odds[np.uint32(variables[at])] / messages[np.uint32(places[at])]
                total += cavities[at]
            for at in span:
                message = max(1e-6, min(1e6, 1 / (total - _OWN_PART * cavities[at])))
                messages[np.uint32(places[at])] = message
                odds[np.uint32(variables[at])] = cavities[at] * message
    search.counts[STEPS] += len(messages) // 2 + sweeps * size
    best = -1
    for variable in range(len(odds)):
        if search.values[variable] == FREE and (best < 0 or odds[variable] > odds[best]):
            best = variable
    return best


@float_kernel
def advance(search: Search, steps: int) -> int:
    """Search until `counts[STEPS]` reaches `steps`. When it is solved, `values` has the solution."""
    counts, levels, messages = search.counts, search.levels, search.messages
    odds, cavities = np.empty(len(search.values)), np.empty(len(messages))
    live = np.zeros((4, len(messages) + 1), np.int32)
    if counts[_TRAIL] == 0 and not counts[_HAS_FAILED]:
        for group in range(len(search.left)):
            first = np.int64(search.members[search.starts[group]])
            if search.is_exact[group] and search.left[group] == 1 and search.values[first] == FREE:
                _set(search, first, np.int64(TRUE))
        counts[_HAS_FAILED] = not _propagate(search, np.int64(0))
    stride = -(-len(levels) // len(search.saved))
    while counts[STEPS] < steps:
        depth = counts[_DEPTH]
        if counts[_HAS_FAILED]:
            if depth == 0:
                return EXHAUSTED
            counts[_DEPTH] = depth = depth - 1
            levels[depth, 1] -= levels[depth, 2]
            if levels[depth, 1] < 0:
                continue
            head, value = np.int64(levels[depth, 0]), FALSE
            variable = np.int64(search.trail[head])
            _undo(search, head)
            for place in range(len(messages)):
                messages[place] = search.saved[depth // stride, place]
        else:
            head, value = counts[_TRAIL], TRUE
            variable = _likeliest(search, _SWEEPS if depth else _FIRST_SWEEPS, odds, cavities, live)
            if variable < 0:
                return SOLVED
            for place in range(len(messages) if depth % stride == 0 else 0):
                search.saved[depth // stride, place] = messages[place]
            levels[depth, 0], levels[depth, 2] = head, 1 + np.log(max(1.0, odds[variable]))
            counts[_DEPTH], levels[depth + 1, 1] = depth + 1, levels[depth, 1]
        _set(search, variable, np.int64(value))
        counts[_HAS_FAILED] = not _propagate(search, head)
    return PAUSED
