"""Ordered partitions of the vertices, and their refinement by counting neighbors.

A cell is a stretch of the row ORDER, and is named by its first place. What happens to a partition depends
on places alone, never on the vertices' numbers, so an automorphism maps one refinement to another.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from mkcs_exact.model.graph import Graph, Ints
from mkcs_exact.support.jit import kernel, subroutine

Int32s = NDArray[np.int32]
# The rows of a partition: the vertex at a place, a vertex's place, its cell, and a cell's end.
ORDER, PLACE, CELL, END = range(4)
# Those of the scratch, which is all zeros between splits, but for the last two.
_COUNT, _HITS, _COMMON_COUNT, _IS_QUEUED, _TOUCHED, _QUEUE = range(6)
_MULTIPLIER = 0x2545F4914F6CDD1D
STEPS_PER_WORK = 700


def partition_by(kinds: Ints) -> Int32s:
    order = np.argsort(kinds, kind="stable")
    ordered, partition = kinds[order], np.empty((4, len(kinds)), np.int32)
    partition[ORDER], partition[PLACE, order] = order, np.arange(len(kinds))
    partition[CELL, order] = np.searchsorted(ordered, ordered, "left")
    partition[END] = np.searchsorted(ordered, ordered, "right")
    return partition


def largest_cell(partition: Int32s) -> int:
    return int(np.bincount(partition[CELL]).argmax())


def members(partition: Int32s, cell: int) -> Int32s:
    return partition[ORDER, cell : partition[END, cell]]


@subroutine
def _move(partition: Int32s, vertex: int, place: int) -> None:
    other, old = partition[ORDER, place], partition[PLACE, vertex]
    partition[ORDER, old], partition[PLACE, other] = other, old
    partition[ORDER, place], partition[PLACE, vertex] = vertex, place


@subroutine
def _shell_sort(keys: Ints, length: int) -> None:
    gap = length
    while gap > 1:
        gap = max(1, gap * 5 // 12)
        for index in range(gap, length):
            key, at = keys[index], index
            while at >= gap and keys[at - gap] > key:
                keys[at] = keys[at - gap]
                at -= gap
            keys[at] = key


@subroutine
def _list_movers(
    start: Ints, adjacent: Int32s, partition: Int32s, splitter: int, scratch: Int32s, keys: Ints
) -> tuple[int, int]:
    """Sort the splitter's neighbors in the cells that it splits, by cell, count and vertex, 21 bits each.

    Return their number and the steps taken.
    """
    counts, touched = scratch[_COUNT], scratch[_TOUCHED]
    seen = steps = 0
    for place in range(splitter, partition[END, splitter]):
        vertex = partition[ORDER, place]
        steps += start[vertex + 1] - start[vertex]
        for arc in range(start[vertex], start[vertex + 1]):
            # Unsigned, so that Numba does not test for a negative index.
            other = np.uint32(adjacent[np.uint64(arc)])
            touched[np.uint64(seen)] = other
            seen += counts[other] == 0
            counts[other] += 1
    for index in range(seen):
        cell, count = partition[CELL, touched[index]], counts[touched[index]]
        if scratch[_COMMON_COUNT, cell] == 0:
            scratch[_COMMON_COUNT, cell] = count
        scratch[_HITS, cell] += scratch[_COMMON_COUNT, cell] == count
    movers = 0
    for index in range(seen):
        vertex, cell = touched[index], np.int64(partition[CELL, touched[index]])
        if scratch[_HITS, cell] < partition[END, cell] - cell:
            keys[movers] = cell << 42 | np.int64(counts[vertex]) << 21 | vertex
            movers += 1
    for index in range(seen):
        cell = partition[CELL, touched[index]]
        counts[touched[index]] = scratch[_HITS, cell] = scratch[_COMMON_COUNT, cell] = 0
    _shell_sort(keys, movers)
    return movers, 20 + steps + 6 * seen + 50 * movers


@subroutine
def _split_cell(partition: Int32s, keys: Ints, first: int, last: int, trace: int) -> int:
    """Move the vertices of `keys[first:last]` to the end of their cell, in a new cell for each count."""
    cell = keys[first] >> 42
    end = np.int64(partition[END, cell])
    for index in range(first, last):
        place, vertex = end - last + index, keys[index] & (1 << 21) - 1
        if index == first or keys[index] >> 21 != keys[index - 1] >> 21:
            partition[END, cell], cell = place, place
            trace = ((trace ^ trace >> 29 ^ keys[index] >> 21) * _MULTIPLIER + place) * _MULTIPLIER
        _move(partition, vertex, place)
        partition[CELL, vertex] = cell
    partition[END, cell] = end
    return trace


@subroutine
def _enqueue_parts(partition: Int32s, first: int, end: int, scratch: Int32s, tail: int) -> int:
    """Of a cell that is not waiting, the largest part tells nothing that the others do not (Hopcroft)."""
    cell = spared = first
    while cell < end and not scratch[_IS_QUEUED, first]:
        if partition[END, cell] - cell > partition[END, spared] - spared:
            spared = cell
        cell = partition[END, cell]
    cell = first
    while cell < end:
        if cell != spared:
            scratch[_IS_QUEUED, cell], scratch[_QUEUE, tail % scratch.shape[1]] = 1, cell
            tail += 1
        cell = partition[END, cell]
    return tail


@kernel
def _refine(
    start: Ints, adjacent: Int32s, partition: Int32s, vertex: int, script: Ints, replays: bool
) -> tuple[int, int]:
    n = partition.shape[1]
    scratch, keys = np.zeros((6, n + 1), np.int32), np.empty(n, np.int64)
    head = tail = lines = cells = 0
    if vertex >= 0:
        cell = partition[CELL, vertex]
        alone = partition[END, cell] - 1
        _move(partition, vertex, alone)
        partition[CELL, vertex], partition[END, cell], partition[END, alone] = alone, alone, alone + 1
        scratch[_IS_QUEUED, alone], scratch[_QUEUE, 0], tail = 1, alone, 1
    place = n if replays else 0
    while place < n:
        if vertex < 0:
            scratch[_IS_QUEUED, place], scratch[_QUEUE, cells], tail = 1, place, cells + 1
        cells, place = cells + 1, partition[END, place]
    steps = 3 * n
    while lines < len(script) if replays else head < tail and cells < n:
        splitter = script[lines, 0] if replays else np.int64(scratch[_QUEUE, head % (n + 1)])
        scratch[_IS_QUEUED, splitter], head = 0, head + 1
        movers, cost = _list_movers(start, adjacent, partition, splitter, scratch, keys)
        steps += cost
        # A literal 0 would make Numba compile `_split_cell` a second time.
        trace, first = movers, 0 * movers
        for last in range(1, movers + 1):
            cell = keys[first] >> 42
            if last == movers or keys[last] >> 42 != cell:
                end = np.int64(partition[END, cell])
                trace, first = _split_cell(partition, keys, first, last, trace), last
                if not replays:
                    longer = _enqueue_parts(partition, cell, end, scratch, tail)
                    cells, tail = cells + longer - tail, longer
        if replays and trace != script[lines, 1]:
            return -1, steps
        if replays or movers:
            script[lines, 0], script[lines, 1] = splitter, trace
            lines += 1
    return lines, steps


def refine(graph: Graph, partition: Int32s, vertex: int = -1) -> tuple[Ints, float]:
    """Give `vertex` a cell of its own, and refine in place until no cell splits another.

    Return the work and the script, which has a row for each cell that split some: the cell, and a hash of
    what it did. Most cells split nothing, so to replay a script costs far less than to write it.
    """
    script = np.empty((graph.n, 2), np.int64)
    lines, steps = _refine(graph.start, graph.adjacent, partition, vertex, script, False)
    return script[:lines].copy(), 10 + steps / STEPS_PER_WORK


def replay(graph: Graph, partition: Int32s, vertex: int, script: Ints) -> tuple[bool, float]:
    """As `refine`, by the script of another vertex. Return whether it all went alike, and the work."""
    lines, steps = _refine(graph.start, graph.adjacent, partition, vertex, script, True)
    return lines >= 0, 10 + steps / STEPS_PER_WORK


@kernel
def match_cells(one: Int32s, other: Int32s) -> Ints:
    """The permutation that maps each cell of `one` to that of `other`, with the vertices in their order."""
    n = one.shape[1]
    filled, by_place, images = np.zeros((2, n), np.int64), np.empty(n, np.int64), np.empty(n, np.int64)
    for vertex in range(n):
        cell = other[CELL, vertex]
        by_place[cell + filled[0, cell]] = vertex
        filled[0, cell] += 1
    for vertex in range(n):
        cell = one[CELL, vertex]
        images[vertex] = by_place[cell + filled[1, cell]]
        filled[1, cell] += 1
    return images
