"""The figures that the paper prints, for `mkcs reproduce`."""

from __future__ import annotations

import csv
from dataclasses import dataclass
from importlib import resources


@dataclass(frozen=True)
class Cell:
    """`value` and `seconds` are the paper's own text, and empty where it has none."""

    graph: str
    complement: bool
    k: int
    relaxation: str
    value: str
    seconds: str


def cells(table: str) -> list[Cell]:
    """The cells of the "general" or the "symmetric" graphs, in the paper's order."""
    text = resources.files("mkcs_exact.relax").joinpath("published.tsv").read_text(encoding="utf-8")
    rows = csv.reader((line for line in text.splitlines() if not line.startswith("#")), delimiter="\t")
    found = []
    for kind, graph, side, k, *entries in rows:
        for entry in entries if kind == table else ():
            relaxation, _, figures = entry.partition("=")
            value, _, seconds = figures.partition("/")
            found.append(Cell(graph, side == "complement", int(k), relaxation, value, seconds))
    return found
