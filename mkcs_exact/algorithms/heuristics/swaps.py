"""Iterated local search for a heaviest stable set, after Andrade, Resende and Werneck (2012), with weights.

A round forces a vertex into the set. Then a vertex that outweighs its neighbors in the set takes their place,
and so do neighbors of one member that outweigh it together. A round that loses is most often taken back.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mkcs_exact.algorithms.stable.tabu import scrambled
from mkcs_exact.model.graph import UNCOLORED, Graph, Ints, Mask
from mkcs_exact.support.jit import inlined, kernel, subroutine

STEPS_PER_WORK = 350
# The columns of `Swaps.rivals`: the neighbors in the set, their weight, and the sum of their numbers.
_COUNT, _WEIGHT, _NUMBERS = range(3)
# The places in `Swaps.counts`.
VALUE, BEST_VALUE, STEPS, _ROUNDS, _WAITING, _FLIPPED, _STRAYED, _STAMP, _RANDOM = range(9)
# Of so many random vertices, the one that left the set longest ago is forced in.
_SAMPLE = 4
_MOST_STARTS = 16


class Swaps(NamedTuple):
    start: Ints
    adjacent: NDArray[np.int32]
    weights: Ints
    is_inside: Mask
    best: Mask
    rivals: Ints
    left_at: Ints
    # The vertices at which a swap may gain, those flipped in this round, and those flipped since `best`.
    waiting: Ints
    is_waiting: Mask
    flipped: Ints
    strayed: Ints
    has_strayed: Mask
    options: Ints
    marks: Ints
    counts: Ints


def begin(graph: Graph, colors: Ints, seed: int) -> Swaps:
    n, counts = graph.n, np.zeros(_RANDOM + 1, np.int64)
    counts[_RANDOM] = seed
    flags, lists = np.zeros((4, n), dtype=bool), np.zeros((6, n), np.int64)
    swaps = Swaps(
        graph.start, graph.adjacent, graph.weights, flags[0], flags[1], np.zeros((n, 3), np.int64),
        lists[0], lists[1], flags[2], lists[2], lists[3], flags[3], lists[4], lists[5], counts,
    )  # fmt: skip
    move_to(swaps, colors)
    return swaps


@inlined
def _random_below(counts: Ints, limit: int) -> int:
    counts[_RANDOM] = scrambled(counts[_RANDOM])
    return (counts[_RANDOM] >> 33 & 0x7FFFFFFF) * limit >> 31


@inlined
def _wake(swaps: Swaps, vertex: int) -> None:
    if not swaps.is_waiting[np.uint64(vertex)]:
        swaps.is_waiting[np.uint64(vertex)], swaps.waiting[swaps.counts[_WAITING]] = True, vertex
        swaps.counts[_WAITING] += 1


@inlined
def _flip_quietly(swaps: Swaps, vertex: int) -> None:
    sign = -1 if swaps.is_inside[vertex] else 1
    weight = sign * swaps.weights[vertex]
    swaps.is_inside[vertex] = sign > 0
    # Unsigned, so that Numba does not test for a negative index.
    for arc in range(np.uint64(swaps.start[vertex]), np.uint64(swaps.start[vertex + 1])):
        other = np.uint32(swaps.adjacent[arc])
        swaps.rivals[other, _COUNT] += sign
        swaps.rivals[other, _WEIGHT] += weight
        swaps.rivals[other, _NUMBERS] += sign * vertex
    swaps.counts[VALUE] += weight
    swaps.counts[STEPS] += 10 + 2 * (swaps.start[vertex + 1] - swaps.start[vertex])


@inlined
def _flip(swaps: Swaps, vertex: int) -> None:
    counts = swaps.counts
    _flip_quietly(swaps, vertex)
    if counts[_FLIPPED] < len(swaps.flipped):
        swaps.flipped[counts[_FLIPPED]] = vertex
    counts[_FLIPPED] += 1
    if not swaps.has_strayed[vertex]:
        swaps.has_strayed[vertex], swaps.strayed[counts[_STRAYED]] = True, vertex
        counts[_STRAYED] += 1


@inlined
def _force_in(swaps: Swaps, vertex: int) -> None:
    rivals, arc = swaps.rivals, swaps.start[vertex]
    _flip(swaps, vertex)
    _wake(swaps, vertex)
    while rivals[vertex, _COUNT]:
        evicted = rivals[vertex, _NUMBERS]
        if rivals[vertex, _COUNT] > 1:
            while not swaps.is_inside[np.uint32(swaps.adjacent[arc])]:
                arc += 1
            evicted = np.int64(swaps.adjacent[arc])
        _flip(swaps, evicted)
        swaps.left_at[evicted] = swaps.counts[_ROUNDS]
        for own in range(np.uint64(swaps.start[evicted]), np.uint64(swaps.start[evicted + 1])):
            other = np.uint32(swaps.adjacent[own])
            if rivals[other, _WEIGHT] < swaps.weights[other]:
                _wake(swaps, np.int64(other))
            elif rivals[other, _COUNT] == 1:
                _wake(swaps, rivals[other, _NUMBERS])
        if swaps.weights[evicted] > swaps.weights[vertex]:
            _wake(swaps, evicted)


@inlined
def _find_heirs(swaps: Swaps, member: int) -> int:
    """Put neighbors that can replace the member at a gain first in `options`, and return how many."""
    options, counts, size, total = swaps.options, swaps.counts, 0, 0
    for arc in range(np.uint64(swaps.start[member]), np.uint64(swaps.start[member + 1])):
        other = np.uint32(swaps.adjacent[arc])
        if swaps.rivals[other, _COUNT] == 1:
            options[size], size, total = other, size + 1, total + swaps.weights[other]
    counts[STEPS] += 5 + swaps.start[member + 1] - swaps.start[member]
    for _ in range(_MOST_STARTS):
        if total <= swaps.weights[member]:
            break
        first = _random_below(counts, size)
        options[0], options[first] = options[first], options[0]
        counts[_STAMP] += 1
        heirs, missing = 0, swaps.weights[member]
        for place in range(size):
            heir = options[place]
            if swaps.marks[heir] != counts[_STAMP]:
                options[place], options[heirs] = options[heirs], heir
                heirs, missing = heirs + 1, missing - swaps.weights[heir]
                if missing < 0:
                    return heirs
                for arc in range(np.uint64(swaps.start[heir]), np.uint64(swaps.start[heir + 1])):
                    swaps.marks[np.uint32(swaps.adjacent[arc])] = counts[_STAMP]
                counts[STEPS] += 5 + swaps.start[heir + 1] - swaps.start[heir]
        size, total = size - 1, total - swaps.weights[options[0]]
        options[0] = options[size]
    return 0


@subroutine
def _descend(swaps: Swaps, forced: int) -> None:
    """Bring in the vertex `forced`, if any, and swap while that gains. Its neighbors come in last of all."""
    heirs: Any
    counts, heirs = swaps.counts, np.int64(forced >= 0)
    swaps.options[0] = forced
    while True:
        for place in range(heirs):
            _force_in(swaps, swaps.options[place])
        heirs = 0
        if not counts[_WAITING]:
            return
        place = _random_below(counts, counts[_WAITING])
        counts[_WAITING] -= 1
        vertex, swaps.waiting[place] = swaps.waiting[place], swaps.waiting[counts[_WAITING]]
        swaps.is_waiting[vertex] = False
        if swaps.is_inside[vertex]:
            heirs = _find_heirs(swaps, vertex) if vertex != forced else 0
        elif swaps.rivals[vertex, _WEIGHT] < swaps.weights[vertex] and not (
            swaps.rivals[vertex, _COUNT] == 1 and swaps.rivals[vertex, _NUMBERS] == forced
        ):
            swaps.options[0], heirs = vertex, 1


@inlined
def _keep_if_best(swaps: Swaps) -> None:
    counts = swaps.counts
    if counts[VALUE] >= counts[BEST_VALUE]:
        for place in range(counts[_STRAYED]):
            vertex = swaps.strayed[place]
            swaps.best[vertex], swaps.has_strayed[vertex] = swaps.is_inside[vertex], False
        counts[BEST_VALUE], counts[_STRAYED] = counts[VALUE], 0


@kernel
def move_to(swaps: Swaps, colors: Ints) -> None:
    """Go on from this stable set."""
    for vertex in range(len(colors)):
        if swaps.is_inside[vertex] != (colors[vertex] != UNCOLORED):
            _flip(swaps, vertex)
    swaps.counts[STEPS] += len(colors)
    _keep_if_best(swaps)


@kernel
def advance(swaps: Swaps, steps: int, temperature: float) -> None:
    """Go on until the steps reach `steps`. A loss of t · `temperature` is kept with the chance e^-t."""
    counts, n = swaps.counts, len(swaps.weights)
    while counts[STEPS] < steps:
        counts[_ROUNDS] += 1
        counts[STEPS] += 40
        forced, before = np.int64(-1), counts[VALUE]
        for _ in range(_SAMPLE):
            vertex = _random_below(counts, n)
            if not swaps.is_inside[vertex] and (forced < 0 or swaps.left_at[vertex] < swaps.left_at[forced]):
                forced = vertex
        if forced < 0:
            continue
        counts[_FLIPPED] = 0
        _descend(swaps, forced)
        _wake(swaps, forced)
        _descend(swaps, np.int64(-1))
        chance = (1 + _random_below(counts, np.int64(1 << 30))) / (1 << 30)
        if (
            counts[VALUE] < before
            and counts[_FLIPPED] <= n
            and counts[VALUE] - before < temperature * np.log(chance)
        ):
            for place in range(counts[_FLIPPED]):
                _flip_quietly(swaps, swaps.flipped[place])
        _keep_if_best(swaps)
