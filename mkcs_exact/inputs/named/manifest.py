"""The published benchmark graphs that are known by name."""

from __future__ import annotations

import csv
import functools
from dataclasses import dataclass
from importlib import resources


@dataclass(frozen=True)
class Benchmark:
    name: str
    vertices: int
    edges: int
    source: str
    file: str
    sha256: str
    url: str


@functools.cache
def benchmarks() -> tuple[Benchmark, ...]:
    lines = resources.files(__package__).joinpath("manifest.tsv").read_text(encoding="utf-8").splitlines()
    rows = list(csv.reader(lines, delimiter="\t"))[1:]
    return tuple(Benchmark(name, int(vertices), int(edges), *rest) for name, vertices, edges, *rest in rows)


def find(name: str) -> Benchmark | None:
    """The benchmark with this name or file name, in any case."""
    wanted = name.strip().lower()
    return next((each for each in benchmarks() if wanted in (each.name.lower(), each.file.lower())), None)


def similar_names(name: str) -> list[str]:
    import difflib

    names = {each.name.lower(): each.name for each in benchmarks()} | {"petersen": "petersen"}
    return [names[close] for close in difflib.get_close_matches(name.lower()[:100], names, cutoff=0.7)]
