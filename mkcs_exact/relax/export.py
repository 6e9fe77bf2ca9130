"""The paper's models as files for other solvers."""

from __future__ import annotations

from typing import BinaryIO

import numpy as np

from mkcs_exact.errors import InputError
from mkcs_exact.graph import Graph
from mkcs_exact.relax.budget import Budget
from mkcs_exact.relax.compute import check_applies
from mkcs_exact.relax.names import CUT_ROUNDS, DEFAULT_SOLVER, PARTITION
from mkcs_exact.relax.product import product
from mkcs_exact.sdp.root import build, solve_relaxation
from mkcs_exact.sdp.sdpa import write_sdpa


def write_model(file: BinaryIO, graph: Graph, k: int, model: str, file_format: str) -> None:
    if not graph.n:
        raise InputError("the graph has no vertices, so there is no model to write")
    if file_format == "dimacs":
        _write_product(file, graph, k)
    elif file_format == "sdpa":
        _write_relaxation(file, graph, k, model)
    else:
        from mkcs_exact.relax.integer_program import write_integer_program

        write_integer_program(file, graph, k, model == "ip-slack", file_format)


def _write_product(file: BinaryIO, graph: Graph, k: int) -> None:
    whole = product(graph, k)
    comment = f"K_{k} x G: vertex (r - 1) * {graph.n} + v stands for vertex v with color r"
    file.write(f"c {comment}\np edge {whole.n} {whole.edge_count}\n".encode("ascii"))
    if whole.total_weight != whole.n:
        np.savetxt(file, np.column_stack([np.arange(whole.n) + 1, whole.weights]), fmt="n %d %d")
    np.savetxt(file, whole.edges() + 1, fmt="e %d %d")


def _write_relaxation(file: BinaryIO, graph: Graph, k: int, relaxation: str) -> None:
    check_applies(relaxation, graph, k)
    if k > graph.n:
        raise InputError(f"a relaxation needs k to be at most the number of vertices, {graph.n}")
    if relaxation in PARTITION and graph.n < 2:
        raise InputError(f"{relaxation} needs two vertices or more")
    if relaxation == "theta1-bqp":
        # The cuts are found by solving.
        effort = Budget(DEFAULT_SOLVER, None, CUT_ROUNDS).effort()
        program = solve_relaxation(relaxation, graph, k, effort).program
    else:
        program = build(relaxation, graph, k)
    meaning = "the bound" if relaxation == "equipartition" else "minus the bound"
    write_sdpa(file, program, f"{relaxation} with k = {k}: the minimum is {meaning}")
