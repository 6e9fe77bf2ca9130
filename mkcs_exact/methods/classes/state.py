"""What a node of class branching keeps for itself, stage by stage."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from mkcs_exact.bits.rows import Rows
from mkcs_exact.graph import Floats, Graph, Ints, Mask
from mkcs_exact.node import Arrays, Node, NodeState

Stage = TypeVar("Stage", bound="Heritage")


@dataclass(frozen=True, eq=False, kw_only=True)
class Heritage(NodeState):
    """What every descendant needs. A new node has no more than this."""

    # Prices to start from.
    guess: NDArray[np.float32] | None = None
    # For each ancestor that chose a class: its prices, and that class.
    cap_prices: Ints | None = None
    cap_sets: Rows | None = None
    # One of the parent's. If it had none, the node looks for none.
    automorphisms: Ints | None = None

    def into(self, stage: type[Stage], **own: Any) -> Stage:
        return stage(**{name: getattr(self, name) for name in Heritage.__dataclass_fields__} | own)

    def first_prices(self, graph: Graph) -> Floats:
        return (graph.weights if self.guess is None else self.guess).astype(np.float64)


@dataclass(frozen=True, eq=False, kw_only=True)
class Listing(Heritage):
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


@dataclass(frozen=True, eq=False, kw_only=True)
class Group(Heritage):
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


@dataclass(frozen=True, eq=False, kw_only=True)
class LastColor(Heritage):
    """A paused search of what is left after fixing by slack."""

    universe: Mask
    stack: Rows


def heritage_of(node: Node) -> Heritage:
    return node.state if isinstance(node.state, Heritage) else Heritage()


def restore(arrays: Arrays) -> NodeState:
    if "generators" in arrays:
        # Version 1 of the checkpoint leaves out an empty list of sets.
        no_sets = np.zeros((0, -(-len(arrays["prices"]) // 64)), dtype=np.int64)
        return Listing.from_arrays({"sets": no_sets, **arrays})
    return (Group if "sets" in arrays else LastColor if "universe" in arrays else Heritage).from_arrays(
        arrays
    )
