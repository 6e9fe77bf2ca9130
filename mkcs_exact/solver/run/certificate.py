"""Write a certificate in the format of docs/certificates.md."""

from __future__ import annotations

import contextlib
import gc
import gzip
import itertools
import json
import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any

from mkcs_exact.model.graph import Ints
from mkcs_exact.model.problem import Problem
from mkcs_exact.proof.steps import Step
from mkcs_exact.solver.presolve.plan import Plan
from mkcs_exact.support.atomic import write_atomically

FORMAT_VERSION = 3

# From a coloring of the problem, the fields of the header that speak of the user's graph.
Heading = Callable[[Ints], Mapping[str, Any]]


@contextlib.contextmanager
def _without_collecting() -> Iterator[None]:
    """A step may hold millions of lists, and none of them is in a cycle."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@_without_collecting()
def write_certificate(
    path: str | os.PathLike[str], heading: Heading, problem: Problem, colors: Ints, plan: Plan
) -> None:
    write_lines(path, {"k": problem.k, **heading(colors), "upper_bound": plan.bounds()[1]}, plan.proof())


def write_lines(path: str | os.PathLike[str], claim: Mapping[str, Any], steps: Iterable[Step]) -> None:
    header = {"format": "mkcs-certificate", "format_version": FORMAT_VERSION, **claim}
    with write_atomically(path) as file, gzip.GzipFile("", "wb", 4, file, mtime=0) as packed:
        for line in itertools.chain([header], steps):
            packed.write(json.dumps(line, separators=(",", ":")).encode() + b"\n")
