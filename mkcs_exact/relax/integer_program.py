"""The paper's integer programs, written as LP or MPS files by HiGHS."""

from __future__ import annotations

import shutil
import tempfile
from pathlib import Path
from typing import BinaryIO

import highspy
import numpy as np
from scipy import sparse

from mkcs_exact.model.instance import Instance
from mkcs_exact.support.errors import InputError
from mkcs_exact.support.highs import QuietHighs

MAX_NONZEROS = 40_000_000


def write_integer_program(file: BinaryIO, instance: Instance, k: int, with_slack: bool, suffix: str) -> None:
    """max Σ c_v x_v_r  with  x_u_r + x_v_r ≤ 1 on edges  and  Σ_r x_v_r ≤ 1, in binary variables.

    With slack, color k + 1 stands for "uncolored", and each vertex takes exactly one color.
    """
    highs = QuietHighs()
    highs.passModel(_model(instance, k, with_slack))
    # HiGHS writes only to a path, and picks the format by its suffix.
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, f"model.{suffix}")
        if highs.writeModel(str(path)) == highspy.HighsStatus.kError or not _is_complete(path):
            raise InputError(f"cannot write the model to the temporary folder {folder}")
        with path.open("rb") as written:
            shutil.copyfileobj(written, file)


def _is_complete(path: Path) -> bool:
    """HiGHS does not notice a full disk."""
    with path.open("rb") as file:
        file.seek(max(0, path.stat().st_size - 16))
        return file.read().split()[-1:] in ([b"end"], [b"ENDATA"])


def _model(instance: Instance, k: int, with_slack: bool) -> highspy.HighsLp:
    graph = instance.graph
    n, m, width = graph.n, graph.edge_count, k + with_slack
    if (nonzeros := n * width + 2 * m * k) > MAX_NONZEROS:
        raise InputError(f"the program has {nonzeros:,} nonzeros, and the limit is {MAX_NONZEROS:,}")
    ends = sparse.csr_array((np.ones(2 * m), graph.edges().ravel(), 2 * np.arange(m + 1)), shape=(m, n))
    one_color = sparse.kron(sparse.eye_array(n), np.ones((1, width)), format="csr")
    conflicts = sparse.kron(ends, sparse.eye_array(k, width), format="csr")
    matrix = sparse.vstack([one_color, conflicts], format="csc")
    model = highspy.HighsLp()
    model.model_name_ = "mkcs"
    model.sense_ = highspy.ObjSense.kMaximize
    model.num_row_, model.num_col_ = matrix.shape
    model.col_cost_ = np.outer(np.array(instance.weights, dtype=np.float64), np.arange(width) < k).ravel()
    model.col_lower_, model.col_upper_ = np.zeros(n * width), np.ones(n * width)
    model.integrality_ = [highspy.HighsVarType.kInteger] * (n * width)
    model.row_lower_ = np.concatenate([np.full(n, 1.0 if with_slack else -np.inf), np.full(m * k, -np.inf)])
    model.row_upper_ = np.ones(n + m * k)
    model.a_matrix_.start_ = matrix.indptr
    model.a_matrix_.index_ = matrix.indices
    model.a_matrix_.value_ = matrix.data
    model.col_names_ = [f"x_{v}_{r}" for v in range(1, n + 1) for r in range(1, width + 1)]
    edge_rows = [f"c_{u}_{v}_{r}" for u, v in (graph.edges() + 1).tolist() for r in range(1, k + 1)]
    model.row_names_ = [f"v_{v}" for v in range(1, n + 1)] + edge_rows
    return model
