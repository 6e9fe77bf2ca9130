"""The paper's integer programs with the user's constraints, written as LP or MPS files by HiGHS."""

from __future__ import annotations

import contextlib
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO, NamedTuple

import highspy
import numpy as np
from scipy import sparse

from mkcs_exact.model.constraints import Constraints
from mkcs_exact.model.graph import Floats, Graph, Ints
from mkcs_exact.model.instance import Instance
from mkcs_exact.support.errors import InputError
from mkcs_exact.support.highs import QuietHighs

MAX_NONZEROS = 40_000_000


class _Rows(NamedTuple):
    """The variable of vertex v and color r is column v · width + r."""

    matrix: sparse.sparray
    lower: Floats | float
    upper: Floats | float
    names: list[str]


@contextlib.contextmanager
def integer_program(
    instance: Instance, constraints: Constraints, with_slack: bool, suffix: str
) -> Iterator[BinaryIO]:
    """A file with  max Σ c_v x_v_r  with  x_u_r + x_v_r ≤ 1 on edges  and  Σ_r x_v_r ≤ 1, in binaries.

    With slack, color k + 1 stands for "uncolored", and each vertex takes exactly one color.
    """
    highs = QuietHighs()
    if highs.passModel(_model(instance, constraints, with_slack)) == highspy.HighsStatus.kError:
        raise InputError("the numbers are too large or too fine for an integer program: round them")
    # HiGHS writes only to a path, and picks the format by its suffix.
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, f"model.{suffix}")
        if highs.writeModel(str(path)) == highspy.HighsStatus.kError or not _is_complete(path):
            raise InputError(f"cannot write the model to the temporary folder {folder}")
        with path.open("rb") as written:
            yield written


def _is_complete(path: Path) -> bool:
    """HiGHS does not notice a full disk."""
    with path.open("rb") as file:
        file.seek(max(0, path.stat().st_size - 16))
        return file.read().split()[-1:] in ([b"end"], [b"ENDATA"])


def _model(instance: Instance, constraints: Constraints, with_slack: bool) -> highspy.HighsLp:
    graph, k = instance.graph, constraints.k
    n, width = graph.n, k + with_slack
    _check_size(n * width + 2 * graph.edge_count * k)
    is_color = np.arange(width) < k
    required = np.zeros(n, dtype=bool) if constraints.required is None else constraints.required
    may_take = np.ones((n, width), dtype=bool)
    if constraints.allowed is not None:
        may_take[:, :k] = constraints.allowed
    may_take[required, k:] = False
    one_color = sparse.kron(sparse.eye_array(n), np.ones((1, width)))
    blocks = [
        _Rows(one_color, np.where(required | with_slack, 1, -np.inf), 1, [f"v_{v}" for v in range(1, n + 1)]),
        *_conflicts(graph, constraints, width),
        *_groups_and_capacities(constraints, n, width),
    ]
    matrix = sparse.vstack([block.matrix for block in blocks], format="csc")
    matrix.eliminate_zeros()
    model = highspy.HighsLp()
    model.model_name_ = "mkcs"
    model.sense_ = highspy.ObjSense.kMaximize
    model.num_row_, model.num_col_ = matrix.shape
    model.col_cost_ = np.outer(np.array(instance.weights, dtype=np.float64), is_color).ravel()
    model.col_lower_, model.col_upper_ = np.zeros(n * width), may_take.ravel().astype(np.float64)
    model.integrality_ = [highspy.HighsVarType.kInteger] * (n * width)
    model.row_lower_ = np.concatenate([np.full(len(rows.names), rows.lower, float) for rows in blocks])
    model.row_upper_ = np.concatenate([np.full(len(rows.names), rows.upper, float) for rows in blocks])
    model.a_matrix_.start_ = matrix.indptr
    model.a_matrix_.index_ = matrix.indices
    model.a_matrix_.value_ = matrix.data
    model.col_names_ = [f"x_{v}_{r}" for v in range(1, n + 1) for r in range(1, width + 1)]
    model.row_names_ = [name for rows in blocks for name in rows.names]
    return model


def _check_size(nonzeros: int) -> None:
    if nonzeros > MAX_NONZEROS:
        raise InputError(f"the program has {nonzeros:,} nonzeros or more, and the limit is {MAX_NONZEROS:,}")


def _conflicts(graph: Graph, constraints: Constraints, width: int) -> Iterator[_Rows]:
    """The ends of an edge cannot both lie in a window of colors that are nearer than its distance."""
    edges, separation, nonzeros = graph.edges(), constraints.separation, 0
    positions = np.arange(constraints.k) if separation is None else separation.positions
    distances = np.ones(len(edges), dtype=np.int64) if separation is None else separation.of_edges(graph)
    order = np.argsort(positions)
    for distance in np.unique(distances).tolist():
        ends = np.searchsorted(positions[order], positions[order] + distance)
        # A window that ends where the one before it does lies inside that one.
        firsts = np.flatnonzero(np.diff(ends, prepend=0))
        own, lengths = edges[distances == distance], ends[firsts] - firsts
        _check_size(nonzeros := nonzeros + 2 * len(own) * int(lengths.sum()))
        colors = np.concatenate([order[first : ends[first]] for first in firsts])
        windows = sparse.csr_array(
            (np.ones(len(colors)), colors, np.append(0, lengths.cumsum())), shape=(len(firsts), width)
        )
        lowest = (order[firsts] + 1).tolist()
        names = [f"c_{u}_{v}_{r}" for u, v in (own + 1).tolist() for r in lowest]
        yield _Rows(sparse.kron(_pair_rows(own, graph.n, 1), windows, format="csr"), -np.inf, 1, names)


def _groups_and_capacities(constraints: Constraints, n: int, width: int) -> Iterator[_Rows]:
    k = constraints.k
    each_color = sparse.eye_array(k, width, format="csr")
    if (leaders := constraints.together) is not None:
        pairs = np.column_stack([leaders, np.arange(n)])[leaders != np.arange(n)]
        names = [f"t_{u}_{v}_{r}" for u, v in (pairs + 1).tolist() for r in range(1, k + 1)]
        yield _Rows(sparse.kron(_pair_rows(pairs, n, -1), each_color, format="csr"), 0, 0, names)
    if (capacity := constraints.capacity) is not None and capacity.binds:
        # In whole numbers, which a solver's tolerance cannot stretch as easily.
        colors = np.flatnonzero(capacity.limits < capacity.sizes.sum())
        loads = sparse.kron(capacity.sizes[None, :].astype(np.float64), each_color[colors], format="csr")
        names = [f"cap_{r}" for r in (colors + 1).tolist()]
        yield _Rows(loads, -np.inf, capacity.limits[colors].astype(np.float64), names)


def _pair_rows(pairs: Ints, n: int, sign: int) -> sparse.csr_array:
    """For each pair (u, v), a row with 1 at u and `sign` at v."""
    entries = np.tile([1.0, sign], len(pairs)), pairs.ravel(), 2 * np.arange(len(pairs) + 1)
    return sparse.csr_array(entries, shape=(len(pairs), n))
