"""What became of a case."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple

from mkcs_exact.model.result import INFEASIBLE, OPTIMAL, ROUNDED, TIME_LIMIT

ERROR = "error"


class Row(NamedTuple):
    """The fields are the columns of the table. `gap` is (bound − value) / bound."""

    graph: str
    vertices: int | None = None
    edges: int | None = None
    k: int | None = None
    status: str = ERROR
    value: float | None = None
    upper_bound: float | None = None
    gap: float | None = None
    seconds: float | None = None
    nodes: int | None = None
    error: str | None = None

    @classmethod
    def of_result(cls, graph: str, result: Mapping[str, Any]) -> Row:
        """From the JSON of `mkcs solve`."""
        value = result["value"] if result.get("feasible", True) else None
        bound = None if result["status"] == INFEASIBLE else result["upper_bound"]
        gap = None if value is None else float(f"{(bound - value) / (bound or 1):.6g}")
        size, facts = result["graph"], (result["k"], result["status"], value, bound, gap)
        return cls(graph, size["vertices"], size["edges"], *facts, result["seconds"], result["nodes"])

    @property
    def is_proved(self) -> bool:
        return self.status in (OPTIMAL, INFEASIBLE)

    @property
    def is_open(self) -> bool:
        """Whether more time could change it."""
        return self.status in (TIME_LIMIT, ROUNDED)


class Outcome(NamedTuple):
    """The JSON of `mkcs solve` without its colorings, or else an `error`. `messages` went to its stderr."""

    result: dict[str, Any] | None = None
    error: str | None = None
    messages: str = ""
    log: str = ""
