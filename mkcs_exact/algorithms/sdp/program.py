"""One standard form for every relaxation: what the solvers, the exact bound and the export all read."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from mkcs_exact.model.graph import Floats, Ints, Mask

if TYPE_CHECKING:
    from scipy import sparse


@dataclass(frozen=True, eq=False)
class Cone:
    """One semidefinite constraint. Its matrix is packed, upper triangle by rows, from `start` on.

    `labels` and `weight` only steer the scaling: rows with one label are scaled alike in all cones.
    """

    start: int
    labels: Ints
    weight: float

    @property
    def size(self) -> int:
        return len(self.labels)

    @property
    def span(self) -> slice:
        return slice(self.start, self.start + self.size * (self.size + 1) // 2)

    @cached_property
    def triangle(self) -> Mask:
        return np.triu(np.ones((self.size, self.size), dtype=bool))

    @cached_property
    def diagonal(self) -> Ints:
        """Where the diagonal lies in a packed vector."""
        rows = np.arange(self.size)
        return self.start + rows * self.size - rows * (rows - 1) // 2

    def unpack(self, packed: NDArray[Any]) -> NDArray[Any]:
        return packed.take(self.places, mode="wrap")

    @cached_property
    def places(self) -> Ints:
        """Where each entry of the matrix lies in a packed vector."""
        places = np.empty((self.size, self.size), dtype=np.int64)
        places[self.triangle] = places.T[self.triangle] = np.arange(self.span.start, self.span.stop)
        return places


@dataclass(frozen=True, eq=False)
class Program:
    """max offset + objective·x  subject to

        cone_constant + cone_matrix x   is positive semidefinite in each cone,
        row_constant + row_matrix x     is 0 in the first `equalities` rows and 0 or more in the others,
        lower ≤ x ≤ upper.

    Every number is an integer. A limit marked as implied follows from the other constraints.
    The columns of `cone_matrix` are orthogonal once the cones are weighted, which ADMM relies on.
    """

    objective: Ints
    offset: int
    lower: Floats
    upper: Floats
    lower_implied: Mask
    upper_implied: Mask
    cones: tuple[Cone, ...]
    cone_constant: Floats
    cone_matrix: sparse.csr_array
    row_constant: Floats
    row_matrix: sparse.csr_array
    equalities: int

    @cached_property
    def copies(self) -> Floats:
        """How often each packed entry occurs in its matrix."""
        copies = np.full(len(self.cone_constant), 2.0)
        for cone in self.cones:
            copies[cone.diagonal] = 1.0
        return copies

    @cached_property
    def unit(self) -> float:
        """A typical objective coefficient. The solvers divide the objective by it."""
        sizes = np.abs(self.objective[self.objective != 0])
        return float(sizes.mean()) if len(sizes) else 1.0

    def matrices(self, x: Floats) -> Floats:
        """The cones' matrices at x, packed."""
        return self.cone_constant + self.cone_matrix @ x

    def slopes(self, duals: Floats, multipliers: Floats) -> Floats:
        """What the dual matrices and the rows' multipliers add to each variable's objective coefficient."""
        cones, rows = self._transposes
        return cones @ (self.copies * duals) + rows @ multipliers

    @cached_property
    def _transposes(self) -> tuple[sparse.csc_array, sparse.csc_array]:
        # On a small node, SciPy takes longer to make these views than to multiply by them.
        return self.cone_matrix.T, self.row_matrix.T

    def intercept(self, duals: Floats, multipliers: Floats) -> float:
        """What they add to the objective's constant."""
        return float(self.cone_constant @ (self.copies * duals) + self.row_constant @ multipliers)

    def origin(self) -> Iterate:
        return Iterate(
            np.zeros(len(self.lower)), np.zeros(len(self.copies)), np.zeros(len(self.row_constant))
        )

    def with_rows(self, constant: Floats, matrix: sparse.csr_array) -> Program:
        """The program with further inequalities."""
        from scipy import sparse

        return replace(
            self,
            row_constant=np.concatenate([self.row_constant, constant]),
            row_matrix=sparse.vstack([self.row_matrix, matrix], format="csr"),
        )


@dataclass(frozen=True, eq=False)
class Iterate:
    """A primal and dual guess in the program's own units, from which either solver can start."""

    x: Floats
    duals: Floats
    multipliers: Floats
