"""A program in the sparse SDPA format:  min c·x  with  Σ x_i F_i − F_0 ⪰ 0."""

from __future__ import annotations

from fractions import Fraction
from typing import BinaryIO

import numpy as np
from scipy import sparse

from mkcs_exact.algorithms.sdp.program import Program


def write_sdpa(file: BinaryIO, program: Program, unit: Fraction, comment: str) -> None:
    """The file's minimum is the negative of the program's maximum, times `unit`.

    The format has neither equations nor a constant in the objective. An equation becomes two rows of
    the last, diagonal block, and the constant a last variable that is pushed against its limit.
    """
    count = len(program.objective)
    identity = sparse.eye_array(count, format="csr")
    floors, ceilings = np.flatnonzero(~program.lower_implied), np.flatnonzero(~program.upper_implied)
    equations = slice(program.equalities)
    parts = [
        (program.cone_constant, program.cone_matrix),
        (program.row_constant, program.row_matrix),
        (-program.row_constant[equations], -program.row_matrix[equations]),
        (-program.lower[floors], identity[floors]),
        (program.upper[ceilings], -identity[ceilings]),
    ]
    constant = np.concatenate([constant for constant, _ in parts])
    matrix = sparse.vstack([matrix for _, matrix in parts])
    costs = -program.objective
    if program.offset:
        constant, costs = np.append(constant, program.offset), np.append(costs, 1)
        matrix = sparse.block_diag([matrix, sparse.eye_array(1)])
    linear = np.arange(len(constant) - len(program.cone_constant))
    places = [np.nonzero(cone.triangle) for cone in program.cones] + [(linear, linear)]
    where = 1 + np.vstack([np.column_stack([np.full(len(i), b), i, j]) for b, (i, j) in enumerate(places)])
    entries = sparse.hstack([sparse.csc_array(-constant[:, None]), matrix], format="csc").tocoo()
    sizes = [cone.size for cone in program.cones] + [-len(linear)]
    objective = " ".join(str(cost if unit == 1 else float(cost * unit)) for cost in costs.tolist())
    header = [f"* {comment}", len(costs), len(sizes), " ".join(map(str, sizes)), objective]
    file.write("".join(f"{line}\n" for line in header).encode("ascii"))
    np.savetxt(
        file, np.column_stack([entries.col, where[entries.row], entries.data.astype(np.int64)]), fmt="%d"
    )
