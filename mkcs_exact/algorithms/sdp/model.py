"""Collects variables and constraints, and turns them into a Program."""

from __future__ import annotations

import numpy as np
from scipy import sparse

from mkcs_exact.algorithms.sdp.affine import ABSENT, Affine
from mkcs_exact.algorithms.sdp.program import Cone, Program
from mkcs_exact.model.graph import Ints, Mask


class Model:
    def __init__(self) -> None:
        self._count = 0
        self._signed: list[Mask] = []
        self._off_diagonal: list[Mask] = []
        self._cones: list[Cone] = []
        self._packed: list[Affine] = []
        self._equalities: list[Affine] = []
        self._inequalities: list[Affine] = []

    def symmetric(self, zero: Mask, nonnegative: bool = True) -> Affine:
        """A symmetric matrix of variables, 0 where `zero` is set, with a diagonal between 0 and 1.

        The caller's constraints must imply that no other entry exceeds 1 in size.
        """
        rows, columns = np.nonzero(np.triu(~zero))
        variables = np.full(zero.shape, ABSENT, dtype=np.int32)
        variables[rows, columns] = variables[columns, rows] = self._count + np.arange(len(rows))
        self._count += len(rows)
        self._off_diagonal.append(rows != columns)
        self._signed.append((rows != columns) & (not nonnegative))
        return Affine.of(variables)

    def semidefinite(self, matrix: Affine, labels: Ints, weight: float = 1.0) -> None:
        cone = Cone(self._cones[-1].span.stop if self._cones else 0, labels, weight)
        self._cones.append(cone)
        self._packed.append(matrix[cone.triangle])

    def zero(self, vector: Affine) -> None:
        """Each entry of a vector, or each row sum of a matrix, is 0."""
        self._equalities.append(vector)

    def nonnegative(self, vector: Affine) -> None:
        """Each entry of a vector, or each row sum of a matrix, is 0 or more."""
        self._inequalities.append(vector)

    def maximize(self, *parts: tuple[Ints, Affine], offset: int = 0) -> Program:
        """The program whose objective is `offset` plus the inner product of each pair."""
        objective = np.zeros(self._count, dtype=np.int64)
        for costs, expression in parts:
            offset += int((costs * expression.constant).sum())
            for coefficient, variables in expression.terms:
                present = variables != ABSENT
                np.add.at(objective, variables[present], coefficient * costs[present])
        signed = np.concatenate(self._signed)
        cone_constant, cone_matrix = stack(self._packed, self._count)
        row_constant, row_matrix = stack(self._equalities + self._inequalities, self._count)
        return Program(
            objective=objective,
            offset=offset,
            lower=np.where(signed, -1.0, 0.0),
            upper=np.ones(self._count),
            lower_implied=signed,
            upper_implied=np.concatenate(self._off_diagonal),
            cones=tuple(self._cones),
            cone_constant=cone_constant,
            cone_matrix=cone_matrix,
            row_constant=row_constant,
            row_matrix=row_matrix,
            equalities=sum(len(vector.constant) for vector in self._equalities),
        )


def stack(vectors: list[Affine], variable_count: int) -> tuple[np.ndarray, sparse.csr_array]:
    """The constants and the coefficient rows of the vectors, one below the other."""
    constants = [v.constant if v.constant.ndim == 1 else v.constant.sum(axis=1) for v in vectors]
    starts = np.cumsum([0, *map(len, constants)])
    parts = [(np.zeros(0, dtype=np.int64), np.zeros(0, dtype=np.int32), np.zeros(0))]
    for start, vector in zip(starts, vectors, strict=False):
        rows, variables, values = vector.coefficients()
        parts.append((start + rows, variables, values))
    rows, variables, values = map(np.concatenate, zip(*parts, strict=True))
    matrix = sparse.csr_array(
        (values, (rows.astype(np.int32), variables)), shape=(starts[-1], variable_count)
    )
    matrix.eliminate_zeros()
    return np.concatenate([np.zeros(0), *constants]), matrix
