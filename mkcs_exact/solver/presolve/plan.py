"""A plan turns the answers for reduced graphs into the answer for one graph."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from typing import ClassVar, NamedTuple, Self

import numpy as np

from mkcs_exact.model.graph import UNCOLORED, Ints
from mkcs_exact.model.node import Arrays
from mkcs_exact.model.problem import Constraint, Problem
from mkcs_exact.proof import steps
from mkcs_exact.proof.steps import Step

PIECE = "piece"


class PlanRecord(NamedTuple):
    """One rule of a plan, with the choices that it made. A checkpoint holds them in preorder."""

    rule: str
    arrays: Arrays


class Unsolved(Exception):
    """A part that was solved when its plan was made is not solved now."""


class Plan(ABC):
    @abstractmethod
    def bounds(self) -> tuple[int, int]:
        """A value that `colors` reaches, and an upper bound on α_k."""

    @abstractmethod
    def colors(self) -> Ints: ...

    @abstractmethod
    def proof(self) -> Iterator[Step]:
        """The graph proof of the upper bound, as in a certificate."""

    @abstractmethod
    def records(self) -> Iterator[PlanRecord]: ...

    def open_pieces(self) -> Iterator[Plan]:
        """The irreducible graphs on which the search should go on."""
        return iter(())

    def offer(self, colors: Ints) -> None:  # noqa: B027 (a plan may ignore it)
        """Take a known coloring as a start."""

    @property
    def solved(self) -> bool:
        lower, upper = self.bounds()
        return lower >= upper


Reduce = Callable[[Problem], Plan]


class Reducer(NamedTuple):
    """What a rule may ask for: the plan of a part, a try at solving a plan, and whether time is up."""

    reduce: Reduce
    settle: Callable[[Plan], bool]
    stop: Callable[[], bool]
    # The plan that searches a problem as it is.
    piece: Reduce


class Reduction(Plan):
    """A presolve rule. `colors` is its way back, and `proof` begins with its step."""

    name: ClassVar[str]
    # The kinds of constraints under which it is right. It is never given a problem with another.
    handles: ClassVar[Constraint] = Constraint.NONE
    # What it uses up of the allowance for rules that solve a part more than once.
    repeats: ClassVar[int] = 0
    # Whether it goes on until it finds nothing, so that it need not be tried on what it leaves.
    is_exhaustive: ClassVar[bool] = False
    # How many vertices it has done away with, for the log.
    removed = 0

    @classmethod
    def holds(cls, problem: Problem) -> bool:
        return problem.constraints in cls.handles

    @classmethod
    @abstractmethod
    def apply(cls, problem: Problem, reducer: Reducer) -> Self | None:
        """None if the rule finds nothing to reduce."""

    @classmethod
    @abstractmethod
    def rebuild(cls, problem: Problem, arrays: Arrays, reduce: Reduce) -> Self:
        """From the arrays of its record. It must reduce its parts in the order of their records."""


class Trivial(Plan):
    """No colors, or a color for every vertex."""

    name = "trivial"

    def __init__(self, problem: Problem) -> None:
        n, self._k = problem.graph.n, problem.k
        self._colors = np.arange(n) if self._k else np.full(n, UNCOLORED)
        self._value = problem.value(self._colors)

    @staticmethod
    def holds(problem: Problem) -> bool:
        n = problem.graph.n
        return problem.k == 0 or n == 0 or (problem.k >= n and problem.constraints in Constraint.REQUIRED)

    def bounds(self) -> tuple[int, int]:
        return self._value, self._value

    def colors(self) -> Ints:
        return self._colors

    def proof(self) -> Iterator[Step]:
        yield from [steps.split([])] if self._k else [steps.tree(0), steps.search()]

    def records(self) -> Iterator[PlanRecord]:
        yield PlanRecord(self.name, {})


def packed(sets: list[Ints]) -> Arrays:
    """Vertex sets for a record."""
    return {
        "members": np.concatenate([np.zeros(0, np.int64), *sets]),
        "ends": np.cumsum([0, *map(len, sets)]),
    }


def unpacked(arrays: Arrays) -> list[Ints]:
    return np.split(arrays["members"], arrays["ends"][1:])[:-1]


def group_by(labels: Ints) -> list[Ints]:
    """The ascending vertices of each label from 0 up. Those with a negative label are in no group."""
    order = np.argsort(labels, kind="stable")[np.count_nonzero(labels < 0) :]
    return np.split(order, np.flatnonzero(np.diff(labels[order])) + 1) if len(order) else []
