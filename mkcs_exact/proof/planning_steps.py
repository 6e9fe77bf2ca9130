"""The steps for capacities and separations. docs/certificate-format.md says what they mean."""

from __future__ import annotations

from mkcs_exact.model.graph import Ints
from mkcs_exact.proof.steps import Step


def relax(constraint: str) -> Step:
    return {"step": "relax", "constraint": constraint}


def place(vertex: int) -> Step:
    return {"step": "place", "vertex": vertex}


def seats(least: int, price: tuple[int, int]) -> Step:
    return {"step": "seats", "least": least, "price": list(price)}


def separations(moves: list[list[int] | int], lemmas: Ints, expiries: Ints) -> Step:
    return {
        "step": "separations",
        "moves": list(moves),
        "lemmas": lemmas.tolist(),
        "expiries": expiries.tolist(),
    }
