"""What the search asks of a method."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from typing import ClassVar

from mkcs_exact.model.node import Arrays, Node, NodeState
from mkcs_exact.model.problem import Constraint, Problem
from mkcs_exact.solver.search.piece_view import Effort, PieceView
from mkcs_exact.solver.search.task import Settings, Task

__all__ = ["Effort", "Method", "PieceView"]


class Method(ABC):
    """A way to search a problem with 1 ≤ k. Each worker has its own, so it may keep caches such as an LP.

    `pools` are arrays that all methods and threads of the piece share, and that a checkpoint keeps. They
    only guide the search: no bound may rest on them. Replace an entry, never write to it.
    """

    # Checkpoints store the name.
    name: ClassVar[str]
    # The kinds of constraints under which it is right. It is never given a problem with another.
    handles: ClassVar[Constraint] = Constraint.NONE
    # A heuristic proves nothing. It is judged by what it adds to the incumbent.
    is_heuristic: ClassVar[bool] = False
    # Whether several workers gain from running copies of a heuristic's node at once.
    replicates: ClassVar[bool] = False
    # Whether a turn can be a millisecond long, so that a small piece needs no other thread.
    pauses_quickly: ClassVar[bool] = False

    def __init__(self, problem: Problem, settings: Settings, pools: Arrays) -> None:
        self.problem = problem
        self.graph = problem.graph
        self.settings = settings
        self.pools = pools

    @classmethod
    def supports(cls, problem: Problem, settings: Settings) -> bool:
        return problem.constraints in cls.handles and cls.fits(problem, settings)

    @staticmethod
    @abstractmethod
    def fits(problem: Problem, settings: Settings) -> bool:
        """Whether the method can hold a problem of this size and shape, under these settings."""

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
    def trial_work(cls, problem: Problem) -> float:
        """The work after which its estimate and its pace mean something. The cheapest trial comes first."""
        return 5000 + 2 * cls.setup_work(problem)

    @classmethod
    def work_left(cls, view: PieceView) -> float:
        """An estimate of the work that it needs to prove the incumbent optimal. It may be infinite.

        It is asked after the first turn, and again when its work has grown or the incumbent has improved.
        """
        return math.inf if cls.is_heuristic else view.work_left_by_trend(cls.name)

    @classmethod
    def can_help(cls, view: PieceView) -> bool:
        """False while it lacks something that it needs, or could only show what is known already."""
        return True

    @staticmethod
    def restore(arrays: Arrays) -> NodeState:
        """A node's state, from what a checkpoint of any version has stored of it."""
        return NodeState()

    @staticmethod  # noqa: B027 (a method may have no kernel of its own)
    def warm_up() -> None:
        """Call each of the method's kernels once, so that they are compiled."""
