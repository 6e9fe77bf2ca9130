"""What a node of class branching keeps for itself, stage by stage."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

from mkcs_exact.algorithms.bits.rows import Rows
from mkcs_exact.model.graph import Floats, Graph, Ints, Mask
from mkcs_exact.model.node import Arrays, Node, NodeState
from mkcs_exact.solver.search.gathering import Part

Stage = TypeVar("Stage", bound="ClassState")


@dataclass(frozen=True, eq=False, kw_only=True)
class ClassState(NodeState):
    """What every descendant needs. A new node has no more than this."""

    # Prices to start from.
    guess: NDArray[np.float32] | None = None
    # For each ancestor that chose a class: its prices, and that class.
    cap_prices: Ints | None = None
    cap_sets: Rows | None = None
    # One of the parent's. If it had none, the node looks for none.
    automorphisms: Ints | None = None
    # Its part of the whole tree, which says how far the proof has come.
    portion: float = 1.0

    def into(self, stage: type[Stage], **own: Any) -> Stage:
        return stage(**{name: getattr(self, name) for name in ClassState.__dataclass_fields__} | own)

    def first_prices(self, graph: Graph) -> Floats:
        return (graph.weights if self.guess is None else self.guess).astype(np.float64)


@dataclass(frozen=True, eq=False, kw_only=True)
class Share(Part):
    """A part of another node's search. `threshold` is that of `target`, for `colors` classes."""

    prices: Ints
    universe: Rows
    threshold: int
    target: int
    colors: int
    # It ends with an empty stack, or with `most` sets.
    most: int
    sets: Rows
    stack: Rows
    spent: int = 0
    work_left: float = 0.0


@dataclass(frozen=True, eq=False, kw_only=True)
class Listing(ClassState, Part):
    prices: Ints
    # Symmetries that keep the prices.
    generators: Ints
    # The price of the heaviest known set.
    heaviest: int
    # The sets listed so far, the paused search, its work, and how often it was begun anew.
    sets: Rows
    stack: Rows | None = None
    spent: int = 0
    restarts: int = 0
    # Whether the listing's step is in the proof, and so its prices are final.
    opened: bool = False
    # How far below its threshold it lists, for the catalog. Within one search it may only shrink.
    depth: int = 0
    # Whether it repeats a search at a greater depth, and whether it had more sets than it can hold.
    deepened: bool = False
    overflowed: bool = False
    # An estimate of its whole search, or 0 before the first. That and the sets are for this target.
    size: float = 0.0
    target: int = 0

    def joined(self, others: list[Part]) -> NodeState:
        shares = cast(list[Share], others)
        return replace(
            self,
            sets=np.concatenate([self.sets, *(share.sets for share in shares)]),
            stack=np.concatenate([share.stack for share in shares]),
            spent=self.spent + sum(share.spent for share in shares),
            parked=False,
            spawned=None,
        )


@dataclass(frozen=True, eq=False, kw_only=True)
class Completing(ClassState):
    """Listed `sets`, and the `catalog` of all maximal sets that cost `floor` or more, heaviest first."""

    prices: Ints
    catalog: Rows
    floor: int
    sets: Rows
    listing_work: int
    # Of the sets that were `tried` with the work `spent`, those that are not settled. Some were `costly`.
    resisting: Rows
    tried: int = 0
    costly: int = 0
    spent: int = 0


@dataclass(frozen=True, eq=False, kw_only=True)
class Group(ClassState, Part):
    """Listed `sets`, heaviest first at the `prices` of their listing."""

    prices: Ints
    sets: Rows
    # The splits before it tries a cut again, and its failed cuts.
    wait: int = 0
    attempts: int = 0
    # The cut that is being checked, with its paused search and the work of that.
    cut_prices: Ints | None = None
    cut_heaviest: int = 0
    stack: Rows | None = None
    spent: int = 0

    def after_failed_cut(self) -> Group:
        return self.into(Group, prices=self.prices, sets=self.sets, attempts=self.attempts + 1)

    def joined(self, others: list[Part]) -> NodeState:
        shares = cast(list[Share], others)
        if any(len(share.sets) for share in shares):
            return self.after_failed_cut()
        return replace(
            self,
            stack=np.concatenate([share.stack for share in shares]),
            spent=self.spent + sum(share.spent for share in shares),
            parked=False,
            spawned=None,
        )


@dataclass(frozen=True, eq=False, kw_only=True)
class LastColor(ClassState):
    """A paused search of what is left after fixing by slack. Its `size` is an estimate, or 0."""

    universe: Mask
    stack: Rows
    spent: int = 0
    size: float = 0.0


def state_of(node: Node) -> ClassState:
    return node.state if isinstance(node.state, ClassState) else ClassState()


def restore(arrays: Arrays) -> NodeState:
    if "generators" in arrays:
        # Version 1 of the checkpoint leaves out an empty list of sets.
        no_sets = np.zeros((0, -(-len(arrays["prices"]) // 64)), dtype=np.int64)
        return Listing.from_arrays({"sets": no_sets, **arrays})
    # The first stage whose telling field is there.
    stages: dict[str, type[NodeState]] = {
        "most": Share,
        "catalog": Completing,
        "sets": Group,
        "universe": LastColor,
    }
    return next((stage for field, stage in stages.items() if field in arrays), ClassState).from_arrays(arrays)
