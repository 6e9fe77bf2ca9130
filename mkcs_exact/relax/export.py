"""The paper's models as files for other solvers."""

from __future__ import annotations

import json
import shutil
from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import BinaryIO

import numpy as np

from mkcs_exact.model.constraints import Constraints
from mkcs_exact.model.graph import Graph
from mkcs_exact.model.instance import Instance
from mkcs_exact.model.labels import distinct_names
from mkcs_exact.relax.budget import Budget
from mkcs_exact.relax.compute import check_applies
from mkcs_exact.relax.names import CUT_ROUNDS, DEFAULT_SOLVER, PARTITION
from mkcs_exact.relax.product import product, separated_product
from mkcs_exact.support.errors import InputError

_COMMENT_MARKS = {"lp": "\\", "mps": "*", "dimacs": "c"}
# Some readers limit a line's length, even a comment's.
_LONGEST_COMMENT = 250


def write_model(
    file: BinaryIO, instance: Instance, constraints: Constraints, model: str, file_format: str
) -> None:
    """The weights are written in the user's units. A model that cannot state a constraint is refused."""
    if not instance.graph.n:
        raise InputError("the graph has no vertices, so there is no model to write")
    if file_format == "dimacs":
        _refuse_unstated(constraints, model, "allowed", "separation")
        _write_product(file, instance, constraints)
    elif file_format == "sdpa":
        _refuse_unstated(constraints, model)
        _write_relaxation(file, instance.graph, instance.weight_unit, constraints.k, model)
    else:
        from mkcs_exact.relax.integer_program import integer_program

        with integer_program(instance, constraints, model == "ip-slack", file_format) as program:
            slack = [f"color {constraints.k + 1} means uncolored"] * (model == "ip-slack")
            key = ["x_V_R = 1 gives vertex V the color R", *slack, *_key(instance, constraints)]
            _write_comments(file, file_format, key)
            shutil.copyfileobj(program, file)


def _refuse_unstated(constraints: Constraints, model: str, *stated: str) -> None:
    kinds = {
        "allowed": "allowed colors",
        "required": "required vertices",
        "capacity": "a capacity",
        "separation": "a separation",
        "together": "groups that stay together",
    }
    lost = [
        words
        for kind, words in kinds.items()
        if kind not in stated and getattr(constraints, kind) is not None
    ]
    if lost:
        raise InputError(f"the model {model} cannot state {' or '.join(lost)}; --model ip can")


def _key(instance: Instance, constraints: Constraints) -> Iterator[str]:
    """The user's names as JSON strings, which are ASCII and have no line break."""
    colors = range(constraints.k) if constraints.names is None else constraints.names
    for kind, names in (("color", colors), ("vertex", distinct_names(instance.labels))):
        for number, name in enumerate(names, start=1):
            yield f"{kind} {number} is {json.dumps(str(name))}"


def _write_comments(file: BinaryIO, file_format: str, lines: Iterable[str]) -> None:
    for line in lines:
        text = line if len(line) <= _LONGEST_COMMENT else f"{line[: _LONGEST_COMMENT - 3]}..."
        file.write(f"{_COMMENT_MARKS[file_format]} {text}\n".encode("ascii"))


def _write_product(file: BinaryIO, instance: Instance, constraints: Constraints) -> None:
    """Without the choices that are not allowed, so that the others are numbered anew."""
    graph, k, separation = instance.graph, constraints.k, constraints.separation
    whole = product(graph, k) if separation is None else separated_product(graph, separation)
    choices = np.arange(whole.n)
    key = [f"K_{k} x G: vertex (r - 1) * {graph.n} + v stands for vertex v with color r"]
    if constraints.allowed is not None:
        choices = np.flatnonzero(constraints.allowed.T)
        whole = whole.subgraph(choices)
        pairs = enumerate(zip(*np.divmod(choices, graph.n), strict=True), start=1)
        key = [f"{number} stands for vertex {v + 1} with color {r + 1}" for number, (r, v) in pairs]
    _write_comments(file, "dimacs", [*key, *_key(instance, constraints)])
    file.write(f"p edge {whole.n} {whole.edge_count}\n".encode("ascii"))
    if instance.is_weighted:
        weights = [np.format_float_positional(float(weight), trim="-") for weight in instance.weights]
        vertices = enumerate((choices % graph.n).tolist(), start=1)
        file.writelines(f"n {number} {weights[vertex]}\n".encode() for number, vertex in vertices)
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
