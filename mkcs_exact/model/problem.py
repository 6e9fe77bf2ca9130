"""What is to be solved. Settings and caches live elsewhere."""

from __future__ import annotations

import hashlib
from dataclasses import dataclass
from enum import Flag, auto
from functools import cached_property

import numpy as np

from mkcs_exact.model.capacity import Capacity
from mkcs_exact.model.graph import UNCOLORED, Graph, Ints, Mask
from mkcs_exact.model.separation import Separation


class Constraint(Flag):
    """The kinds of constraints. A method or presolve rule gets only problems whose kinds it `handles`."""

    NONE = 0
    ALLOWED = auto()
    REQUIRED = auto()
    CAPACITY = auto()
    SEPARATION = auto()


EVERY_CONSTRAINT = ~Constraint.NONE


@dataclass(frozen=True, eq=False)
class Problem:
    """Color a heaviest set of vertices with k colors. All weights are positive.

    Vertex v may take the color c only if `allowed[v, c]`, and must be colored if `required[v]`. A constraint
    that binds nobody is None. A valid coloring is worth at least `required_weight`, so with required
    vertices the value 0 stands for "no valid coloring", and a bound below their weight for "infeasible".
    """

    graph: Graph
    k: int
    allowed: Mask | None = None
    required: Mask | None = None
    capacity: Capacity | None = None
    separation: Separation | None = None

    def __post_init__(self) -> None:
        n = self.graph.n
        if self.k < 0 or (self.allowed is not None and self.allowed.shape != (n, self.k)):
            raise ValueError("k must not be negative, and the allowed colors must be an n × k mask")
        if self.required is not None and self.required.shape != (n,):
            raise ValueError("the required vertices must be a mask of length n")
        if self.allowed is not None and self.allowed.all():
            object.__setattr__(self, "allowed", None)
        if self.required is not None and not self.required.any():
            object.__setattr__(self, "required", None)
        if self.capacity is not None and not self.capacity.binds:
            object.__setattr__(self, "capacity", None)
        if self.separation is not None and not self.separation.binds:
            object.__setattr__(self, "separation", None)

    @property
    def is_planning(self) -> bool:
        """Whether it has a capacity or a separation: then not every stable set can be given a color."""
        return self.capacity is not None or self.separation is not None

    @property
    def colors_are_interchangeable(self) -> bool:
        return self.allowed is None and not self.is_planning

    @property
    def constraints(self) -> Constraint:
        """The kinds that bind."""
        kinds = Constraint.NONE if self.allowed is None else Constraint.ALLOWED
        if self.capacity is not None:
            kinds |= Constraint.CAPACITY
        if self.separation is not None:
            kinds |= Constraint.SEPARATION
        return kinds if self.required is None else kinds | Constraint.REQUIRED

    @property
    def has_constraints(self) -> bool:
        return bool(self.constraints)

    @property
    def required_mask(self) -> Mask:
        return np.zeros(self.graph.n, dtype=bool) if self.required is None else self.required

    @property
    def required_weight(self) -> int:
        return 0 if self.required is None else int(self.graph.weights[self.required].sum())

    @cached_property
    def earlier_twins(self) -> Ints:
        """For each color, the last one before it that it can trade places with, or -1."""
        if self.separation is not None:
            return np.full(self.k, -1)
        twins, latest = np.arange(self.k) - 1, dict[bytes, int]()
        for color in range(0 if self.colors_are_interchangeable else self.k):
            key = b"" if self.allowed is None else self.allowed[:, color].tobytes()
            key += b"" if self.capacity is None else self.capacity.limits[color].tobytes()
            twins[color], latest[key] = latest.get(key, -1), color
        return twins

    def color_counts(self) -> Ints:
        """How many colors each vertex may take."""
        return np.full(self.graph.n, self.k) if self.allowed is None else self.allowed.sum(axis=1)

    def choices(self) -> Mask:
        """For each vertex and color, whether the vertex could take it if it were alone."""
        fitting = np.ones((self.graph.n, self.k), bool) if self.capacity is None else self.capacity.fitting()
        return fitting if self.allowed is None else fitting & self.allowed

    def allowed_table(self) -> Mask:
        """`allowed` for a kernel: with interchangeable colors, it has no rows."""
        return np.zeros((0, 0), dtype=bool) if self.allowed is None else np.ascontiguousarray(self.allowed)

    def on(self, vertices: Ints, weights: Ints | None = None) -> Problem:
        """The problem on ascending `vertices`, renumbered, with their own weights or `weights`."""
        graph = self.graph.subgraph(vertices)
        return Problem(
            graph if weights is None else Graph(graph.start, graph.adjacent, weights),
            self.k,
            None if self.allowed is None else self.allowed[vertices],
            None if self.required is None else self.required[vertices],
            self.capacity and self.capacity.on(vertices),
            self.separation and self.separation.on(self.graph, vertices),
        )

    def is_proper(self, colors: Ints) -> bool:
        """Whether it breaks no constraint, though it may leave required vertices out."""
        if not self.graph.is_proper(colors, self.k):
            return False
        if self.capacity is not None and (self.capacity.loads(colors) > self.capacity.limits).any():
            return False
        if self.separation is not None and self.separation.too_close(self.graph, colors).any():
            return False
        colored = np.flatnonzero(colors != UNCOLORED)
        return self.allowed is None or bool(self.allowed[colored, colors[colored]].all())

    def value(self, colors: Ints) -> int:
        """The weight of the colored vertices, or 0 if a required one is not among them."""
        if self.required is not None and (colors[self.required] == UNCOLORED).any():
            return 0
        return self.graph.value(colors)

    def fingerprint(self) -> str:
        """Tells equal problems within a run and its checkpoints. Nothing else is ever looked up by it."""
        graph = self.graph
        digest = hashlib.sha256(f"{self.k},{graph.n}".encode())
        for array, layout in ((graph.start, "<i8"), (graph.adjacent, "<i4"), (graph.weights, "<i8")):
            digest.update(np.ascontiguousarray(array, dtype=layout).data)
        for name, mask in ((b"allowed", self.allowed), (b"required", self.required)):
            if mask is not None:
                digest.update(name + np.packbits(mask).tobytes())
        if (capacity := self.capacity) is not None:
            digest.update(b"capacity" + np.append(capacity.sizes, capacity.limits).astype("<i8").tobytes())
        if (apart := self.separation) is not None:
            digest.update(b"separation" + np.append(apart.positions, apart.distances).astype("<i8").tobytes())
        return digest.hexdigest()
