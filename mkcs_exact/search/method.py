"""What the search asks of a method."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from typing import ClassVar, NamedTuple

from mkcs_exact.node import Arrays, Node, NodeState
from mkcs_exact.problem import Problem
from mkcs_exact.search.task import Settings, Task


class Effort(NamedTuple):
    """What one method has done on a piece. `forecast` is the bound that it expects to prove."""

    work: int
    bound: int
    forecast: float | None


@dataclass(frozen=True)
class Standing:
    """Where the search of one piece stands, as the methods see it when they ask for work."""

    problem: Problem
    value: int
    # The bound of the disjoint cliques, which holds before any method has run.
    first_bound: int
    efforts: Mapping[str, Effort]
    # The work of all methods, now and when the incumbent last improved.
    work: int
    improved_at: int
    # The method whose bound is the piece's, if any has bettered the first.
    prover: str | None
    # The mean weight of a vertex.
    unit: float

    def work_of(self, name: str) -> int:
        return self.efforts[name].work if name in self.efforts else 0

    def bound_of(self, name: str) -> int:
        return min(self.efforts[name].bound, self.first_bound) if name in self.efforts else self.first_bound

    def forecast_of(self, name: str) -> float | None:
        return self.efforts[name].forecast if name in self.efforts else None

    @property
    def nearly_colorable(self) -> bool:
        return self.value > 0.8 * self.unit * self.problem.graph.n


class Method(ABC):
    """A way to search a problem with 1 ≤ k. Each worker has its own, so it may keep caches such as an LP.

    `pools` are arrays that all methods and threads of the piece share, and that a checkpoint keeps. They
    only guide the search: no bound may rest on them. Replace an entry, never write to it.
    """

    # Checkpoints store the name.
    name: ClassVar[str]
    # A heuristic proves nothing, and its share is a part of the largest share of any exact method.
    is_heuristic: ClassVar[bool] = False
    # Whether a turn can be a millisecond long, so that a small piece needs no other thread.
    pauses_quickly: ClassVar[bool] = False

    def __init__(self, problem: Problem, settings: Settings, pools: Arrays) -> None:
        self.problem = problem
        self.graph = problem.graph
        self.settings = settings
        self.pools = pools

    @staticmethod
    @abstractmethod
    def supports(problem: Problem, settings: Settings) -> bool:
        """Whether the method is right for a problem with these rules, and can hold one of this size."""

    @abstractmethod
    def expand(self, node: Node, task: Task) -> list[Node]:
        """The nodes that replace `node`, the most promising last. A paused node returns itself.

        A node may be left out only once its bound is below the target, or it has been branched on.
        Any worker's method, also in a later run, must be able to expand any of them.
        """

    @staticmethod
    def setup_work(problem: Problem) -> float:
        """What the method costs before it is of any use, imports included. It waits until that is due."""
        return 0

    @classmethod
    def promise(cls, standing: Standing) -> float | None:
        """The bound by which the method wants to be judged, or None if it does not aim at a proof."""
        return None if cls.is_heuristic else standing.bound_of(cls.name)

    @classmethod
    def share(cls, standing: Standing, earned: float, proof_in_sight: bool) -> float:
        """Its share of the work, given the share that its promise has `earned`. With 0, it rests."""
        return earned

    @staticmethod
    def restore(arrays: Arrays) -> NodeState:
        """A node's state, from what a checkpoint of any version has stored of it."""
        return NodeState()

    @staticmethod  # noqa: B027 (a method may have no kernel of its own)
    def warm_up() -> None:
        """Call each of the method's kernels once, so that they are compiled."""
