"""A fractional matching in which each vertex has room for its weight, and the crown that it shows.

The matching is a flow on two copies of the graph, from node 2v to node 2u + 1 for each neighbor u of v. Its
amount is kept at the arc from u to v. A node's `room` is what it can still send or take.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from mkcs_exact.model.graph import Ints
from mkcs_exact.support.jit import kernel


@kernel
def is_bipartite(start: Ints, adjacent: NDArray[np.int32]) -> bool:
    n = len(start) - 1
    sides, order = np.zeros(n, np.int8), np.empty(n, np.int64)
    head = tail = 0
    for root in range(n):
        if not sides[root]:
            sides[root], order[tail] = 1, root
            tail += 1
        while head < tail:
            vertex, head = order[head], head + 1
            for arc in range(start[vertex], start[vertex + 1]):
                if sides[adjacent[arc]] == sides[vertex]:
                    return False
                if not sides[adjacent[arc]]:
                    sides[adjacent[arc]], order[tail] = -sides[vertex], adjacent[arc]
                    tail += 1
    return True


@kernel
def opposite_arcs(start: Ints, adjacent: NDArray[np.int32]) -> Ints:
    """Each list of neighbors ascends, so they come up in order."""
    opposite, upcoming = np.empty(len(adjacent), np.int64), start.copy()
    for arc in range(len(adjacent)):
        opposite[arc] = upcoming[adjacent[arc]]
        upcoming[adjacent[arc]] += 1
    return opposite


@kernel
def augment(start: Ints, adjacent: NDArray[np.int32], opposite: Ints, flow: Ints, room: Ints) -> bool:
    """A phase of Dinic's method, with paths of any length. Return whether the flow has grown."""
    nodes = len(room)
    levels, order, arcs = np.full(nodes, -1), np.empty(nodes, np.int64), np.empty(nodes, np.int64)
    head = tail = 0
    for node in range(0, nodes, 2):
        if room[node]:
            levels[node], order[tail] = 0, node
            tail += 1
    sources, has_grown = tail, False
    while head < tail:
        node = order[head]
        arcs[node], head = start[node >> 1], head + 1
        for arc in range(start[node >> 1], start[(node >> 1) + 1]):
            other = 2 * adjacent[arc] + 1 - (node & 1)
            if (not node & 1 or flow[arc]) and levels[other] < 0:
                levels[other], order[tail] = levels[node] + 1, other
                tail += 1
    path = np.empty(nodes, np.int64)
    for source in order[:sources]:
        path[0], depth = source, 0
        while depth >= 0 and room[source]:
            node = path[depth]
            if node & 1 and room[node]:
                amount = min(room[source], room[node])
                for place in range(1, depth, 2):
                    amount = min(amount, flow[arcs[path[place]]])
                for place in range(0, depth, 2):
                    flow[opposite[arcs[path[place]]]] += amount
                for place in range(1, depth, 2):
                    flow[arcs[path[place]]] -= amount
                room[source] -= amount
                room[node] -= amount
                depth, has_grown = 0, True
            elif arcs[node] == start[(node >> 1) + 1]:
                levels[node], depth = -1, depth - 1
            else:
                other = 2 * adjacent[arcs[node]] + 1 - (node & 1)
                if (not node & 1 or flow[arcs[node]]) and levels[other] == depth + 1:
                    depth += 1
                    path[depth] = other
                else:
                    arcs[node] += 1
    return has_grown


@kernel
def rank_choices(
    start: Ints, adjacent: NDArray[np.int32], matched: Ints, has_room: NDArray[np.bool_]
) -> Ints:
    """Tarjan's components of what the choices imply, numbered so that none implies a higher one.

    Node 2v says that v is in the set, and so its neighbors are out. Node 2v + 1 says that it is out: then
    those that it is `matched` with are in, and so is v itself if it has room.
    """
    nodes = 2 * len(has_room)
    ranks, entered, low = np.full(nodes, -1), np.full(nodes, -1), np.empty(nodes, np.int64)
    arcs, path, waiting = np.empty(nodes, np.int64), np.empty(nodes, np.int64), np.empty(nodes, np.int64)
    clock = waiters = components = 0
    for root in range(nodes):
        path[0], depth = root, 0 if entered[root] < 0 else -1
        while depth >= 0:
            node = path[depth]
            if entered[node] < 0:
                entered[node] = low[node] = clock
                arcs[node], waiting[waiters] = start[node >> 1], node
                clock, waiters = clock + 1, waiters + 1
            arc, end = arcs[node], start[(node >> 1) + 1]
            if arc > end:
                depth -= 1
                if low[node] == entered[node]:
                    while ranks[node] < 0:
                        waiters -= 1
                        ranks[waiting[waiters]] = components
                    components += 1
                continue
            is_out = node & 1 == 1
            other = node ^ 1 if arc == end else 2 * adjacent[arc] + 1 - (node & 1)
            is_implied = is_out and has_room[node >> 1] if arc == end else not is_out or matched[arc] > 0
            if is_implied and entered[other] < 0:
                depth += 1
                path[depth] = other
                continue
            if is_implied and ranks[other] < 0:
                low[node] = min(low[node], low[other])
            arcs[node] += 1
    return ranks
