"""The solvers by name. A solver's module is imported only in the process that runs it."""

from __future__ import annotations

import functools
import importlib
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from scripts.benchmarks.answer import Run, Task

OURS = "mkcs"
# The earlier releases, with their commits.
RELEASES = {"1.1.0": "40a19d0", "1.0.0": "73faa92"}


@dataclass(frozen=True)
class Solver:
    """`function` is MODULE.NAME in this package. Each of a run's `stages` has the whole time limit."""

    function: str
    settings: dict[str, Any] = field(default_factory=dict)
    warms_up: bool = True
    stages: int = 1
    takes_lists: bool = False
    finds_chromatic_number: bool = False

    @property
    def is_command(self) -> bool:
        return self.function.startswith("commands.")

    def load(self) -> Callable[[Task], Run]:
        module, name = self.function.split(".")
        prepare = getattr(importlib.import_module(f"scripts.benchmarks.{module}"), name)
        return functools.partial(prepare, **self.settings)


def release_of(solver: str) -> str | None:
    return next((release for release in RELEASES if solver.startswith(release)), None)


def _all_releases(ending: str, function: str, settings: dict[str, Any], **traits: Any) -> dict[str, Solver]:
    def solver(release: str) -> Solver:
        does_all = function.startswith("ours.") and release != "1.0.0"
        return Solver(function, settings, takes_lists=does_all, finds_chromatic_number=does_all, **traits)

    return {release + ending: solver(release) for release in (OURS, *RELEASES)}


SOLVERS = {
    **_all_releases("", "ours.prepare", {}),
    **_all_releases("-1", "ours.prepare", {"workers": 1}),
    **_all_releases("-2", "ours.prepare", {"workers": 2}),
    **_all_releases("-dask-2", "ours.prepare_on_dask", {"workers": 2}),
    **_all_releases("-command", "commands.prepare", {}),
    **_all_releases("-first-run", "commands.prepare_first_run", {}, warms_up=False),
    **_all_releases("-sdp", "ours.prepare", {"strategy": "sdp", "sdp_solver": "scs"}),
    f"{OURS}-certified": Solver("ours.prepare_certified", stages=2, takes_lists=True),
    f"{OURS}-heuristic": Solver("ours.prepare_heuristic"),
    "cpsat": Solver("peer_cpsat.prepare", takes_lists=True),
    "cpsat-script": Solver("commands.prepare_cpsat_script"),
    "highs": Solver("peer_highs.prepare"),
    "scip": Solver("peer_scip.prepare"),
    "gcol": Solver("peer_gcol.prepare"),
}
