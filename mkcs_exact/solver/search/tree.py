"""The open nodes of one method on one problem, and the bound that they give."""

from __future__ import annotations

import heapq
from collections.abc import Iterable
from dataclasses import dataclass

from mkcs_exact.model.node import Node
from mkcs_exact.solver.search.gathering import Gathering

MEMORY_CAP = 300 << 20


@dataclass
class Memory:
    """The bytes in the waiting nodes of all the trees of a run."""

    used: int = 0


class Tree:
    """Best bound first, and newest first among equals. Past the memory cap, depth first."""

    def __init__(self, root_id: int, nodes: Iterable[Node], memory: Memory | None = None) -> None:
        self.root_id = root_id
        self.work = 0
        self._memory = memory or Memory()
        self._heap: list[tuple[int, int, Node]] = []
        # Each node comes with the greatest bound up to its place.
        self._stack: list[tuple[int, Node]] = []
        # Nodes stay here until their task reports back, so the bound holds at every moment.
        self._lent: dict[int, list[Node]] = {}
        self._lent_bounds: dict[int, int] = {}
        self._parked = Gathering()
        self._pushes = 0
        self._pruned_at = 0
        self._push(nodes)

    @property
    def waiting(self) -> int:
        return len(self._heap) + len(self._stack)

    @property
    def running(self) -> int:
        """The tasks that hold its nodes."""
        return len(self._lent)

    @property
    def bound(self) -> int:
        """No coloring is better than both this and the incumbent."""
        return max(
            -self._heap[0][0] if self._heap else 0,
            self._stack[-1][0] if self._stack else 0,
            max(self._lent_bounds.values(), default=0),
            self._parked.bound,
        )

    def nodes(self) -> list[Node]:
        """All open nodes, in an order that rebuilds the tree."""
        return [*self._parked, *self._waiting_nodes()] + [
            node for nodes in self._lent.values() for node in nodes
        ]

    def lend(self, serial: int, most: int) -> list[Node]:
        """Hand nodes to a task, the most promising last."""
        if self._stack:
            nodes = [self._stack.pop()[1]]
        else:
            nodes = [heapq.heappop(self._heap)[2] for _ in range(min(most, len(self._heap)))][::-1]
        self._memory.used -= sum(node.nbytes for node in nodes)
        self._lent[serial] = nodes
        self._lent_bounds[serial] = max(node.bound for node in nodes)
        return nodes

    def take_back(self, serial: int, successors: list[Node] | None) -> None:
        """Replace a task's nodes by their successors, or put them back if the task was lost."""
        self._push(self._lent[serial] if successors is None else successors)
        del self._lent[serial], self._lent_bounds[serial]

    def prune(self, value: int) -> None:
        """Forget the waiting nodes that cannot beat the incumbent's `value`."""
        if value > self._pruned_at:
            self._pruned_at = value
            nodes = [*self._parked, *self._waiting_nodes()]
            self.abandon()
            self._push(nodes)

    def abandon(self) -> None:
        """Free the waiting nodes. The tree's bound means nothing afterward."""
        self._memory.used -= sum(node.nbytes for node in self._waiting_nodes())
        self._heap, self._stack, self._parked = [], [], Gathering()

    def _waiting_nodes(self) -> list[Node]:
        return [node for _, _, node in sorted(self._heap, reverse=True)] + [node for _, node in self._stack]

    def _push(self, nodes: Iterable[Node]) -> None:
        for arrival in nodes:
            node = self._parked.admit(arrival) if arrival.bound > self._pruned_at else None
            if node is None:
                continue
            self._memory.used += node.nbytes
            self._pushes += 1
            if self._memory.used > MEMORY_CAP:
                self._stack.append((max(node.bound, self._stack[-1][0] if self._stack else 0), node))
            else:
                heapq.heappush(self._heap, (-node.bound, -self._pushes, node))
