"""The solvers by name. A solver's module is imported only in the process that runs it."""

from __future__ import annotations

import functools
import importlib
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from scripts.benchmarks.answer import Run, Task

OURS = "mkcs"
BASELINE = "1.0.0"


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


def _both_releases(ending: str, function: str, settings: dict[str, Any], **traits: Any) -> dict[str, Solver]:
    is_library = function.startswith("ours.")
    return {
        OURS + ending: Solver(
            function, settings, takes_lists=is_library, finds_chromatic_number=is_library, **traits
        ),
        BASELINE + ending: Solver(function, settings, **traits),
    }


SINGLE_STRATEGIES = {
    f"{OURS}-1-{strategy}": Solver("ours.prepare", {"strategy": strategy, "workers": 1}, takes_lists=True)
    for strategy in ("classes", "sdp", "cpsat")
}
SOLVERS = {
    **_both_releases("", "ours.prepare", {}),
    **_both_releases("-1", "ours.prepare", {"workers": 1}),
    **_both_releases("-2", "ours.prepare", {"workers": 2}),
    **_both_releases("-dask-2", "ours.prepare_on_dask", {"workers": 2}),
    **_both_releases("-command", "commands.prepare", {}),
    **_both_releases("-first-run", "commands.prepare_first_run", {}, warms_up=False),
    **SINGLE_STRATEGIES,
    f"{OURS}-certified": Solver("ours.prepare_certified", stages=2, takes_lists=True),
    f"{OURS}-heuristic": Solver("ours.prepare_heuristic"),
    "cpsat": Solver("peer_cpsat.prepare", takes_lists=True),
    "cpsat-script": Solver("commands.prepare_cpsat_script"),
    "highs": Solver("peer_highs.prepare"),
    "scip": Solver("peer_scip.prepare"),
    "gcol": Solver("peer_gcol.prepare"),
}
