"""The paper's models as files for other solvers."""

from __future__ import annotations

from fractions import Fraction
from typing import BinaryIO

import numpy as np

from mkcs_exact.model.graph import Graph
from mkcs_exact.model.instance import Instance
from mkcs_exact.relax.budget import Budget
from mkcs_exact.relax.compute import check_applies
from mkcs_exact.relax.names import CUT_ROUNDS, DEFAULT_SOLVER, PARTITION
from mkcs_exact.relax.product import product
from mkcs_exact.support.errors import InputError


def write_model(file: BinaryIO, instance: Instance, k: int, model: str, file_format: str) -> None:
    """The weights are written in the user's units."""
    if not instance.graph.n:
        raise InputError("the graph has no vertices, so there is no model to write")
    if file_format == "dimacs":
        _write_product(file, instance, k)
    elif file_format == "sdpa":
        _write_relaxation(file, instance.graph, instance.weight_unit, k, model)
    else:
        from mkcs_exact.relax.integer_program import write_integer_program

        write_integer_program(file, instance, k, model == "ip-slack", file_format)


def _write_product(file: BinaryIO, instance: Instance, k: int) -> None:
    whole = product(instance.graph, k)
    comment = f"K_{k} x G: vertex (r - 1) * {instance.graph.n} + v stands for vertex v with color r"
    file.write(f"c {comment}\np edge {whole.n} {whole.edge_count}\n".encode("ascii"))
    if instance.is_weighted:
        weights = [np.format_float_positional(float(weight), trim="-") for weight in instance.weights]
        file.writelines(f"n {vertex} {weight}\n".encode() for vertex, weight in enumerate(weights * k, 1))
    np.savetxt(file, whole.edges() + 1, fmt="e %d %d")


def _write_relaxation(file: BinaryIO, graph: Graph, unit: Fraction, k: int, relaxation: str) -> None:
    from mkcs_exact.algorithms.sdp.root import build, solve_relaxation
    from mkcs_exact.algorithms.sdp.sdpa import write_sdpa

    check_applies(relaxation, graph, k, unit)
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
    write_sdpa(file, program, unit, f"{relaxation} with k = {k}: the minimum is {meaning}")
