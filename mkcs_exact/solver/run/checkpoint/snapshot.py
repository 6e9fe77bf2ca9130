"""What a checkpoint holds, and its form as JSON and arrays."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mkcs_exact.model.graph import Ints
from mkcs_exact.model.node import Arrays, Node
from mkcs_exact.solver.methods.registry import restore
from mkcs_exact.solver.presolve.plan import PlanRecord
from mkcs_exact.solver.search.piece_table import SavedPiece, SavedTree

Json = dict[str, Any]
_NODE_ARRAYS = ("colors", "undecided", "required")
# Version 1 stored no plan. These rules, which must stay as they are, lead to its pieces again.
_VERSION_1_RULES = ["split", "twins", "join", "fold"]


@dataclass
class Snapshot:
    """`problem` is the problem's fingerprint, and each piece is under its own.

    `plan` holds the reductions that made the pieces. Until presolve has ended it is None, and a resumed
    run applies the presolve `rules` again.
    """

    problem: str
    k: int
    certify: bool
    rules: list[str]
    colors: Ints
    upper_bound: int
    serial: int = 0
    stats: dict[str, int] = field(default_factory=dict)
    plan: list[PlanRecord] | None = None
    pieces: dict[str, SavedPiece] = field(default_factory=dict)


def flatten(snapshot: Snapshot) -> tuple[Json, list[NDArray[Any]]]:
    """A JSON object that refers to arrays by number, and those arrays. One that nodes share comes once."""
    numbers: dict[int, int] = {}
    arrays: list[NDArray[Any]] = []

    def number(array: NDArray[Any]) -> int:
        if id(array) not in numbers:
            numbers[id(array)] = len(arrays)
            arrays.append(array)
        return numbers[id(array)]

    def numbered(named: Arrays) -> dict[str, int]:
        return {name: number(array) for name, array in named.items()}

    def node(item: Node) -> Json:
        own = numbered({name: getattr(item, name) for name in _NODE_ARRAYS})
        return vars(item) | own | {"state": numbered(item.state.arrays())}

    def piece(item: SavedPiece) -> Json:
        trees = {name: vars(t) | {"nodes": [*map(node, t.nodes)]} for name, t in item.trees.items()}
        return vars(item) | {"colors": number(item.colors), "pools": numbered(item.pools), "trees": trees}

    plan = None if snapshot.plan is None else [[rule, numbered(named)] for rule, named in snapshot.plan]
    pieces = {key: piece(item) for key, item in snapshot.pieces.items()}
    flat = vars(snapshot) | {"colors": number(snapshot.colors), "plan": plan, "pieces": pieces}
    return flat | {"arrays": [(array.dtype.str, array.shape) for array in arrays]}, arrays


def rebuild(flat: Json, data: bytes, version: int) -> Snapshot:
    """The inverse of `flatten`, with the arrays' bytes one after another in `data`."""
    if version == 1:
        _upgrade_version_1(flat)
    arrays = _read_arrays(flat.pop("arrays"), data)

    def named(numbers: dict[str, int]) -> Arrays:
        return {name: arrays[number] for name, number in numbers.items()}

    def node(item: Json, method: str) -> Node:
        item |= {name: arrays[item[name]] for name in _NODE_ARRAYS}
        item["state"] = restore(method, named(item["state"]))
        return Node(**item)

    def piece(item: Json) -> SavedPiece:
        trees = {
            method: SavedTree(**tree | {"nodes": [node(each, method) for each in tree["nodes"]]})
            for method, tree in item["trees"].items()
        }
        item |= {"colors": arrays[item["colors"]], "pools": named(item["pools"]), "trees": trees}
        return SavedPiece(**item)

    plan = flat["plan"] and [PlanRecord(rule, named(numbers)) for rule, numbers in flat["plan"]]
    pieces = {key: piece(item) for key, item in flat["pieces"].items()}
    flat |= {"colors": arrays[flat["colors"]], "plan": plan, "pieces": pieces}
    return Snapshot(**flat)


def _read_arrays(layouts: list[tuple[str, list[int]]], data: bytes) -> list[NDArray[Any]]:
    arrays, offset = [], 0
    for name, shape in layouts:
        layout = np.dtype(name)
        if layout.kind not in "biuf":
            raise ValueError("not an array of numbers")
        stored = np.frombuffer(data, layout, math.prod(shape), offset)
        arrays.append(stored.astype(layout.newbyteorder("=")).reshape(shape))
        offset += stored.nbytes
    return arrays


def _upgrade_version_1(flat: Json) -> None:
    flat |= {"rules": _VERSION_1_RULES if flat.pop("presolve") else [], "plan": None}
    for piece in flat["pieces"].values():
        columns = piece.pop("columns")
        piece["pools"] = {} if columns is None else {"columns": columns}
        for tree in piece["trees"].values():
            for node in tree["nodes"]:
                node["state"] = node.pop("notes")
