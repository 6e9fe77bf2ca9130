"""What a checkpoint holds, and its form as JSON and arrays."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mkcs_exact.graph import Ints
from mkcs_exact.node import Node


@dataclass
class SavedTree:
    root_id: int
    work: int
    nodes: list[Node]


@dataclass
class SavedPiece:
    colors: Ints
    improved_at: int
    forecasts: dict[str, float]
    columns: Ints | None
    trees: dict[str, SavedTree]


@dataclass
class State:
    """`problem` is the fingerprint of the graph, its weights and k. Pieces are under their own."""

    problem: str
    k: int
    certify: bool
    presolve: bool
    colors: Ints
    upper_bound: int
    serial: int = 0
    stats: dict[str, int] = field(default_factory=dict)
    pieces: dict[str, SavedPiece] = field(default_factory=dict)


def _convert(
    state: dict[str, Any], array: Callable[[Any], Any], fields: Callable[[Any], Any]
) -> dict[str, Any]:
    """The state as nested dicts, with `array` applied wherever an array or its number belongs."""

    def node(item: dict[str, Any]) -> dict[str, Any]:
        arrays = {name: array(item[name]) for name in ("colors", "undecided", "required")}
        return item | arrays | {"notes": {name: array(note) for name, note in item["notes"].items()}}

    def tree(item: dict[str, Any]) -> dict[str, Any]:
        return item | {"nodes": [node(fields(each)) for each in item["nodes"]]}

    def piece(item: dict[str, Any]) -> dict[str, Any]:
        return item | {
            "colors": array(item["colors"]),
            "columns": None if item["columns"] is None else array(item["columns"]),
            "trees": {name: tree(fields(each)) for name, each in item["trees"].items()},
        }

    pieces = {key: piece(fields(each)) for key, each in state["pieces"].items()}
    return state | {"colors": array(state["colors"]), "pieces": pieces}


def flatten(state: State) -> tuple[dict[str, Any], list[NDArray[Any]]]:
    """A JSON object that refers to arrays by number, and those arrays. One that nodes share comes once."""
    numbers: dict[int, int] = {}
    arrays: list[NDArray[Any]] = []

    def number(item: ArrayLike) -> int:
        if id(item) not in numbers:
            numbers[id(item)] = len(arrays)
            arrays.append(np.asarray(item))
        return numbers[id(item)]

    flat = _convert(vars(state), number, vars)
    return flat | {"arrays": [(array.dtype.str, array.shape) for array in arrays]}, arrays


def rebuild(flat: dict[str, Any], data: bytes) -> State:
    """The inverse of `flatten`, with the arrays' bytes one after another in `data`."""
    arrays, offset = [], 0
    for name, shape in flat.pop("arrays"):
        layout = np.dtype(name)
        if layout.kind not in "biuf":
            raise ValueError("not an array of numbers")
        stored = np.frombuffer(data, layout, math.prod(shape), offset)
        arrays.append(stored.astype(layout.newbyteorder("=")).reshape(shape))
        offset += stored.nbytes
    state = _convert(flat, arrays.__getitem__, dict)
    for key, piece in state["pieces"].items():
        for name, tree in piece["trees"].items():
            piece["trees"][name] = SavedTree(**tree | {"nodes": [Node(**node) for node in tree["nodes"]]})
        state["pieces"][key] = SavedPiece(**piece)
    return State(**state)
