"""A subproblem of the search. It is data only, so it can be checkpointed or sent to a worker."""

from __future__ import annotations

from dataclasses import dataclass, fields, replace
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from mkcs_exact.model.graph import UNCOLORED, Ints, Mask
from mkcs_exact.model.problem import Problem

Arrays = dict[str, NDArray[Any]]


@dataclass(frozen=True, eq=False)
class NodeState:
    """What a node's method keeps for itself, such as a warm start or a paused search.

    Each field is an array, a number or None. Checkpoints store the fields by name.
    """

    def arrays(self) -> Arrays:
        return {name: np.asarray(value) for name, value in vars(self).items() if value is not None}

    @classmethod
    def from_arrays(cls, arrays: Arrays) -> Self:
        known = {field.name: arrays[field.name] for field in fields(cls) if field.name in arrays}
        return cls(**{name: array if array.ndim else array.item() for name, array in known.items()})


NO_STATE = NodeState()


@dataclass(eq=False)
class Node:
    """All the colorings that extend `colors` on `undecided` vertices and color the `required` ones.

    Colors below `closed` take no more vertices, those from there up to `used` are open, and the rest
    are fresh. With allowed colors, all are open from the start. Arrays are shared between nodes: replace
    them, never write to them.
    """

    colors: Ints
    undecided: Mask
    required: Mask
    bound: int
    closed: int = 0
    used: int = 0
    id: int = 0
    state: NodeState = NO_STATE

    @classmethod
    def root(cls, problem: Problem) -> Node:
        graph = problem.graph
        everything = np.ones(graph.n, dtype=bool)
        used = 0 if problem.colors_are_interchangeable else problem.k
        return cls(
            np.full(graph.n, UNCOLORED), everything, problem.required_mask, graph.total_weight, 0, used
        )

    @property
    def nbytes(self) -> int:
        return 500 + 10 * len(self.colors) + sum(array.nbytes for array in self.state.arrays().values())

    def with_state(self, state: NodeState) -> Node:
        return replace(self, state=state)

    def assign(self, vertex: int, color: int) -> Node:
        """Give `vertex` an open color, or the first fresh one."""
        colors = self.colors.copy()
        colors[vertex] = color
        return replace(self.drop(vertex), colors=colors, used=max(self.used, color + 1))

    def drop(self, vertex: int) -> Node:
        undecided = self.undecided.copy()
        undecided[vertex] = False
        return replace(self, undecided=undecided, state=NO_STATE)

    def require(self, vertex: int) -> Node:
        required = self.required.copy()
        required[vertex] = True
        return replace(self, required=required, state=NO_STATE)

    def close(self, members: Mask) -> Node:
        """Give `members` the first fresh color, and close it. No color may be open."""
        colors = np.where(members, self.used, self.colors)
        after = self.used + 1
        undecided = self.undecided & ~members
        return replace(self, colors=colors, undecided=undecided, closed=after, used=after, state=NO_STATE)

    def blocks(self, problem: Problem) -> list[tuple[Ints, int]]:
        """Candidates and multiplicity: a block for each open color, then one for any fresh colors."""
        graph, k, blocks = problem.graph, problem.k, []
        for color in range(self.closed, self.used):
            candidates = self.undecided & (problem.allowed is None or problem.allowed[:, color])
            candidates[graph.adjacent[np.repeat(self.colors == color, graph.degrees)]] = False
            blocks.append((np.flatnonzero(candidates), 1))
        if self.used < k:
            blocks.append((np.flatnonzero(self.undecided), k - self.used))
        return blocks

    def color_children(self, problem: Problem, vertex: int) -> list[Node]:
        """Vertex-color branching. Of unused colors that are interchangeable, only the first is tried."""
        taken = set(self.colors[problem.graph.neighbors(vertex)].tolist())
        colors = list(range(self.closed, min(self.used + 1, problem.k)))
        if problem.allowed is not None:
            # Interchangeable colors come into use in ascending order, and the first has no twin before it.
            ready = np.isin(problem.earlier_twins, [-1, *set(self.colors.tolist())])
            colors = np.flatnonzero(problem.allowed[vertex] & ready).tolist()
        children = [self.assign(vertex, color) for color in colors if color not in taken]
        return children if self.required[vertex] else [*children, self.drop(vertex)]
