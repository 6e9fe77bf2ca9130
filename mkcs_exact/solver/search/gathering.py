"""Nodes that share out one computation, and become one node again when all of them have done their part."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import cast

from mkcs_exact.model.graph import Ints
from mkcs_exact.model.node import Node, NodeState


@dataclass(frozen=True, eq=False, kw_only=True)
class Part(NodeState):
    """A `parked` node is not expanded. It waits for all parts of the node whose id is `whole`.

    That node is itself a part, and all have its bound. `spawned` has the ids of those that a part split off.
    """

    parked: bool = False
    whole: int = 0
    spawned: Ints | None = None

    def joined(self, others: list[Part]) -> NodeState:
        """The state with which the whole goes on."""
        raise NotImplementedError


def is_parked(node: Node) -> bool:
    return isinstance(node.state, Part) and node.state.parked


@dataclass
class _Family:
    missing: set[int]
    arrived: dict[int, Node] = field(default_factory=dict)


class Gathering:
    def __init__(self) -> None:
        self._families: dict[int, _Family] = {}

    def __iter__(self) -> Iterator[Node]:
        return (node for family in self._families.values() for node in family.arrived.values())

    @property
    def bound(self) -> int:
        return max((next(iter(f.arrived.values())).bound for f in self._families.values()), default=0)

    def admit(self, node: Node) -> Node | None:
        """The node itself unless it is parked. The last part to arrive brings the whole back."""
        if not is_parked(node):
            return node
        part = cast(Part, node.state)
        family = self._families.setdefault(part.whole, _Family({part.whole}))
        family.arrived[node.id] = node
        family.missing.discard(node.id)
        if part.spawned is not None:
            family.missing.update(other for other in part.spawned.tolist() if other not in family.arrived)
        if family.missing:
            return None
        del self._families[part.whole]
        whole = family.arrived.pop(part.whole)
        others = [cast(Part, other.state) for other in family.arrived.values()]
        return whole.with_state(cast(Part, whole.state).joined(others))
