"""A vertex with more colors than neighbors can be colored last, whatever its neighbors take."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from mkcs_exact.model.graph import Ints
from mkcs_exact.support.jit import plain_kernel

_PEELED, _UNSEEN = -1, -2


@plain_kernel
def peel_and_label(start: Ints, adjacent: NDArray[np.int32], options: Ints) -> tuple[Ints, Ints]:
    """The peeled vertices in order, and the component of each other vertex. Theirs is negative."""
    n = len(start) - 1
    degrees, labels, queue = np.empty(n, np.int64), np.empty(n, np.int64), np.empty(n, np.int64)
    head = tail = 0
    for vertex in range(n):
        degrees[vertex] = start[vertex + 1] - start[vertex]
        labels[vertex] = _UNSEEN
        if degrees[vertex] < options[vertex]:
            queue[tail] = vertex
            tail += 1
    while head < tail:
        labels[queue[head]] = _PEELED
        for other in adjacent[start[queue[head]] : start[queue[head] + 1]]:
            degrees[other] -= 1
            if degrees[other] == options[other] - 1:
                queue[tail] = other
                tail += 1
        head += 1
    peeled = tail
    components = 0
    for root in range(n):
        if labels[root] == _UNSEEN:
            labels[root] = components
            queue[tail] = root
            tail += 1
            while head < tail:
                for other in adjacent[start[queue[head]] : start[queue[head] + 1]]:
                    if labels[other] == _UNSEEN:
                        labels[other] = components
                        queue[tail] = other
                        tail += 1
                head += 1
            components += 1
    return queue[:peeled], labels
