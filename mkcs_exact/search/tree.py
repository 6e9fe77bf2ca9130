"""The open nodes of one method on one problem, and the bound that they give."""

from __future__ import annotations

import heapq
from collections.abc import Iterable

from mkcs_exact.node import Node

MEMORY_CAP = 300 << 20


class Tree:
    """Best bound first, and newest first among equals. Past the memory cap, depth first."""

    def __init__(self, root_id: int, nodes: Iterable[Node]) -> None:
        self.root_id = root_id
        self.work = 0
        self._heap: list[tuple[int, int, Node]] = []
        self._stack: list[Node] = []
        # Nodes stay here until their task reports back, so the bound holds at every moment.
        self._lent: dict[int, list[Node]] = {}
        self._bytes = 0
        self._pushes = 0
        self._push(nodes)

    @property
    def waiting(self) -> int:
        return len(self._heap) + len(self._stack)

    @property
    def bound(self) -> int:
        """No coloring is better than both this and the incumbent."""
        leaders = [entry[2] for entry in self._heap[:1]] + self._stack
        return max((node.bound for nodes in (leaders, *self._lent.values()) for node in nodes), default=0)

    def nodes(self) -> list[Node]:
        """All open nodes, in an order that rebuilds the tree."""
        waiting = [entry[2] for entry in sorted(self._heap, reverse=True)] + self._stack
        return waiting + [node for nodes in self._lent.values() for node in nodes]

    def lend(self, serial: int, most: int) -> list[Node]:
        """Hand nodes to a task, the most promising last."""
        if self._stack:
            nodes = [self._stack.pop()]
        else:
            nodes = [heapq.heappop(self._heap)[2] for _ in range(min(most, len(self._heap)))][::-1]
        self._bytes -= sum(node.nbytes for node in nodes)
        self._lent[serial] = nodes
        return nodes

    def take_back(self, serial: int, successors: list[Node] | None) -> None:
        """Replace a task's nodes by their successors, or put them back if the task was lost."""
        nodes = self._lent.pop(serial)
        self._push(nodes if successors is None else successors)

    def _push(self, nodes: Iterable[Node]) -> None:
        for node in nodes:
            self._bytes += node.nbytes
            self._pushes += 1
            if self._bytes > MEMORY_CAP:
                self._stack.append(node)
            else:
                heapq.heappush(self._heap, (-node.bound, -self._pushes, node))
