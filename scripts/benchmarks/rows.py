"""One measurement, and the JSON Lines file that keeps them as they end."""

from __future__ import annotations

import contextlib
import dataclasses
import json
import os
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path


@dataclass(frozen=True)
class Row:
    """The answer lies between `value` and `upper_bound`. A `failure` has no figures but its memory."""

    case: str
    solver: str
    time_limit: float
    seed: int
    value: int | None = None
    upper_bound: int | None = None
    seconds: float = 0.0
    peak_megabytes: float = 0.0
    warm_megabytes: float = 0.0
    vertices: int = 0
    failure: str = ""
    stats: dict[str, int | float | str] = field(default_factory=dict)

    @property
    def proved(self) -> bool:
        return self.value is not None and self.value == self.upper_bound

    @property
    def gap(self) -> int:
        """0 also for a row that lacks a bound."""
        return 0 if self.value is None or self.upper_bound is None else self.upper_bound - self.value


# The rows of one time limit and seed, by case and solver.
Rows = dict[tuple[str, str], Row]


def all_rows(path: Path) -> Iterator[Row]:
    """A line that a kill cut short is skipped."""
    for line in path.read_text(encoding="utf-8").splitlines() if path.exists() else []:
        with contextlib.suppress(json.JSONDecodeError):
            yield Row(**json.loads(line))


def read_rows(path: Path, time_limit: float, seed: int) -> Rows:
    """The latest row of each case and solver. A proof under a shorter limit counts too."""
    return {
        (row.case, row.solver): row
        for row in all_rows(path)
        if row.seed == seed and (row.time_limit == time_limit or (row.proved and row.time_limit < time_limit))
    }


def append_row(path: Path, row: Row) -> None:
    is_cut = path.exists() and path.read_bytes()[-1:] not in (b"", b"\n")
    with path.open("a", encoding="utf-8") as file:
        file.write("\n" * is_cut + json.dumps(dataclasses.asdict(row)) + "\n")
        file.flush()
        os.fsync(file.fileno())
