"""What is wrong in a set of rows: failures, contradictions and overruns."""

from __future__ import annotations

from collections.abc import Sequence

from scripts.benchmarks.case import Case
from scripts.benchmarks.rows import Row

OVERRUN_SECONDS = 2.0


def contradictions(case: Case, rows: Sequence[Row]) -> list[str]:
    """Every pair of a lower bound and a smaller upper bound, among the solvers and the known interval."""
    lower = [(row.solver, row.value) for row in rows if row.value is not None]
    upper = [(row.solver, row.upper_bound) for row in rows if row.upper_bound is not None]
    if case.known:
        lower.append(("the reference", case.known[0]))
        upper.append(("the reference", case.known[1]))
    return [
        f"CONTRADICTION on {case.name}: {first} has at least {least}, {second} at most {most}"
        for first, least in lower
        for second, most in upper
        if least > most
    ]


def flags(case: Case, rows: Sequence[Row]) -> list[str]:
    found = contradictions(case, rows)
    for row in rows:
        if row.failure:
            found.append(f"FAILURE of {row.solver} on {case.name}: {row.failure}")
        if row.seconds > row.time_limit + OVERRUN_SECONDS:
            found.append(
                f"OVERRUN of {row.solver} on {case.name}: {row.seconds:.1f} s of {row.time_limit:g} s"
            )
    return found
